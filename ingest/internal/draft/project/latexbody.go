package project

import (
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
	"github.com/citewalk/citewalk/ingest/markup"
)

// bodyMacros reduce the commands of running text to a few. A draft may define them otherwise.
const bodyMacros = `\def\eqref{\ref}\def\cref{\ref}\def\Cref{\ref}\def\autoref{\ref}\def\pageref{\ref}\def\vref{\ref}\def\nameref{\ref}
	\newcommand\item[1][]{\par #1 }\newcommand\hyperref[1][]{}\def\eg{e.g.\xspace}\def\ie{i.e.\xspace}
	\newcommand\SI[3][]{#2 #3}\def\qty{\SI}\def\acknowledgments{\section{Acknowledgments}}\def\acknowledgements{\acknowledgments}
	\def\be{\begin{equation}}\def\ee{\end{equation}}\def\beq{\be}\def\eeq{\ee}\def\bea{\be}\def\eea{\ee}`

const headingCommands = "part chapter section subsection subsubsection paragraph subparagraph newsec subsec bmhead"

// argumentEnd is the command that the reader puts after an argument, to learn where that ends.
const argumentEnd = "argument@end"

var (
	isHeadingCommand = wordSet(headingCommands)
	isNoteCommand    = wordSet("footnote footnotetext endnote sidenote foot")

	// silentArguments says how many arguments of a command are no running text.
	silentArguments = func() map[string]int {
		counts := map[string]int{}
		for i, names := range [...]string{
			`caption subcaption label index todo marginpar thanks date subtitle keyword pacs preprint ccsdesc subjclass email address
			affiliation affil institute bibliographystyle printbibliography pagestyle thispagestyle pagenumbering vspace hspace
			lstinputlisting verbatiminput tikzset lstset hypersetup captionsetup graphicspath parbox scalebox rotatebox colorbox
			epigraph received stepcounter refstepcounter linespread theoremstyle urlstyle markright printAffiliationsAndNotice`,
			`captionof setcounter addtocounter setlength addtolength numberwithin markboth resizebox rule newtheorem inputminted`,
			`addcontentsline definecolor`,
		} {
			for name := range strings.FieldsSeq(names) {
				counts[name] = i + 1
			}
		}
		return counts
	}()

	formulaEnvironment = lazy.Pattern(`^(?:equation|(?:IEEE)?eqnarray|(?:fl|x)?align(?:at)?|gather|multline|displaymath|dmath|empheq)$`)
	// silentEnvironment matches floats, code, front matter and the reference list.
	silentEnvironment = lazy.Pattern(`(?i)figure|tabl[eo]|tabu|tabbing|tblr|picture|tikz|algorithm|listing|code|alltt|verbatim|` +
		`keyword|ccsxml|highlights|graphical|biograph|authorlist|bibliography|biblist|^references$`)
	// blockEnvironment matches those whose text may end without a stop. Others may lie within a sentence or a formula.
	blockEnvironment = lazy.Pattern(`item|enum|description|list|center|flush|quot|minipage|frame|titlepage|proof`)
	// environmentArguments says how many arguments follow \begin{name}.
	environmentArguments = map[string]int{
		"minipage": 1, "multicols": 1, "spacing": 1, "otherlanguage": 1, "adjustwidth": 2, "list": 2, "CJK": 2,
		"array": 1,
	}
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// writeToken adds a token to the body, and reports whether it is text or a command within text.
func (r *latexReader) writeToken(t tex.Token) bool {
	b := &r.body
	switch name := t.Command; {
	case name == "par":
		b.endParagraph()
	case name == "maketitle":
		b.dropTitlePage()
	case name == "ref" && !strings.HasPrefix(r.in.Peek(), `\`):
		r.in.Accept("*")
		r.in.Group()
		b.write(t.Place, crossReferenceText)
		return false
	case r.namedReferences[name]:
		b.cite(t.Place, r.addKeys(t.Place, name, true), "")
	case isHeadingCommand[name] && !r.inPreamble:
		if strings.HasSuffix(name, "section") {
			b.resumeAll()
		}
		r.divertArgument(1, b.heading)
	case isNoteCommand[name]:
		r.divertArgument(1, b.note)
	case silentArguments[name] > 0:
		r.divertArgument(silentArguments[name], discard)
	default:
		b.write(t.Place, t.Text)
		if t.EndsParagraph {
			b.endParagraph()
		}
	}
	return true
}

// divertArgument passes over some arguments, and diverts the last. That one is still read, since
// it may cite.
func (r *latexReader) divertArgument(count int, take func(source string)) {
	r.in.Accept("*")
	for range count - 1 {
		r.in.Option()
		r.in.Argument()
	}
	r.in.Option()
	if r.in.Enter(`\` + argumentEnd) {
		r.body.divert(argumentEnd, take)
	}
}

// writeEnvironment follows the \begin or the \end of an environment in the body.
func (r *latexReader) writeEnvironment(t tex.Token, name string) {
	b := &r.body
	name = strings.TrimSuffix(name, "*")
	begins := t.Command == "begin"
	switch {
	case !begins && b.resume(name):
		return
	case begins && formulaEnvironment().MatchString(name):
		b.divert(name, func(string) { b.write(t.Place, displayedFormula) })
		return
	case begins && silentEnvironment().MatchString(name):
		b.divert(name, discard)
		return
	case begins && strings.HasPrefix(name, "ack"):
		b.heading("Acknowledgments")
	case blockEnvironment().MatchString(name):
		b.endParagraph()
	}
	if !begins {
		return
	}
	if option, _ := r.in.Option(); strings.Contains(option, `\cite`) { // the source of a theorem
		r.in.Insert("({}" + option + ") ")
	}
	for range environmentArguments[name] {
		r.in.Group()
	}
}

// texItem matches formulas and commands. Escapes come first, so that they start neither.
var texItem = lazy.Pattern(`(?s)\\[\\$]|\$\$.*?(?:\$\$|\z)|\\\[.*?(?:\\\]|\z)|\$(?:[^$\\]|\\.)+\$|\\\(.*?(?:\\\)|\z)|` +
	`\\[A-Za-z@]+\*?(?:\[[^\[\]]*\]| ?=? ?-?[\d.]+(?:true)?(?:pt|em|ex|cm|mm|in)\b)?`)

// plainTeXBody is the body's plain for TeX. Of a command that it does not know, only the arguments stay.
func plainTeXBody(b *body, source string) string {
	return plainProse(texItem().ReplaceAllStringFunc(source, func(item string) string {
		within := strings.Join(anchorPattern().FindAllString(item, -1), "") // line starts, or a raised citation
		switch {
		case strings.HasPrefix(item, "$$"), strings.HasPrefix(item, `\[`):
			return displayedFormula + within
		case strings.HasPrefix(item, "$"), strings.HasPrefix(item, `\(`):
			return b.anchor(anchor{literal: plainFormula(anchorPattern().ReplaceAllLiteralString(item, ""))}) + within
		}
		name := firstGroup(leadingCommand(), item)
		if isSpelledOut(name) && !strings.HasSuffix(name, "TeX") {
			return "{}" + within
		}
		return item
	}))
}

// isSpelledOut reports whether markup.Plain has nothing for a command but its name.
func isSpelledOut(command string) bool { return markup.Plain(`\`+command+"{}") == command }

var (
	formulaCommand = lazy.Pattern(`\\(?:[A-Za-z]+|.)|&`)
	isFunction     = wordSet("log ln exp sin cos tan min max inf sup lim det dim ker deg gcd mod arg Pr sqrt")
)

// plainFormula keeps the letters, symbols and functions of a formula, and drops its accents and layout.
func plainFormula(source string) string {
	source = formulaCommand().ReplaceAllStringFunc(source, func(item string) string {
		name := firstGroup(leadingCommand(), item)
		if item == "&" || item == `\\` || name != "" && isSpelledOut(name) && !isFunction[name] {
			return " "
		}
		return item
	})
	return strings.Trim(markup.Plain(source), "$^_ ")
}
