package project

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

// frontMacros drop what stands in a title or an abstract but is no part of it.
const frontMacros = `\def\thanksref#1{}\def\tnoteref#1{}\def\titlenote#1{}\def\keywords#1{}\def\fontsize#1#2{}
	\newcommand\footnotemark[1][]{}\def\selectfont{}\def\centering{}\newcommand\includegraphics[2][]{}`

// A latexReader fills a draft from the tokens of a TeX document.
type latexReader struct {
	*draft
	in   *tex.Scanner
	list *bbl.List

	imported        map[string]string // the folder that \import gave to a file
	subdocuments    map[string]bool   // included files that have a class of their own
	excluded        map[string]bool   // environments that are comments
	namedReferences map[string]bool   // the commands by which plain TeX cites
	bylines         []string
	inPreamble      bool
	inAbstract      bool
	abstractDepth   int // of the diversions around it; those within it are no part of it
	abstractText    []byte
	titleText       string
}

func (d *draft) readLaTeX(source string) error {
	in := bbl.NewScanner()
	in.Reserve("cite citep citet nocite input include bibliography addbibresource title author abstract thanks footnote")
	in.Reserve("maketitle caption label par " + headingCommands)
	in.Define(frontMacros + bodyMacros)
	in.Include(d.main, source)
	d.scanner = in
	d.body.plain = plainTeXBody
	r := latexReader{
		draft: d, in: in, list: bbl.NewList(in),
		imported: map[string]string{}, subdocuments: map[string]bool{}, excluded: map[string]bool{},
		namedReferences: map[string]bool{},
	}
	for t, ok := in.Next(); ok; t, ok = in.Next() {
		r.take(t)
	}
	d.body.resumeAll()
	d.body.endParagraph()
	for _, byline := range r.bylines {
		d.addAuthors(r.authorNames(byline))
	}
	d.title = plainProse(in.Expand(r.titleText))
	d.abstract = plainProse(string(r.abstractText))
	var err error
	d.printed, err = r.list.Finish()
	d.hasList = r.list.Found()
	// The lines of a chapter must not be taken for those of a list.
	hasSection := d.body.section != "" && !list.IsHeading(d.body.section)
	isText := extension(d.main) == ".tex" && !d.hasList && len(d.body.paragraphs) > 0 && !list.IsList(headOf(source))
	if !d.isComplete && len(d.citations) == 0 && !hasSection && !isText && d.title == "" {
		d.body = body{} // that of a .bbl is the style's own code
		if err == nil && !d.cites() {
			return ErrNoDraft
		}
	}
	d.isComplete = d.isComplete && !r.isFigure
	return err
}

// looseStop matches the space that a citation leaves in front of punctuation.
var looseStop = lazy.Pattern(` ([.,;])( |$)`)

func plainProse(source string) string { return looseStop().ReplaceAllString(tex.Plain(source), "$1$2") }

func (r *latexReader) take(t tex.Token) {
	switch t.Command {
	case "documentclass", "documentstyle":
		r.readClass(t)
	case "bye", "listrefs", "refout":
		r.isComplete = true
		r.list.Take(t)
	case "begin", "end":
		r.readEnvironment(t)
	case "excludecomment":
		name, _ := r.in.Group()
		r.excluded[name] = true
	case "endinput":
		if !guardEnd().MatchString(r.in.Peek()) {
			r.in.EndFile()
		}
	case "input", "include", "subfile", "subfileinclude", "includestandalone", "InputIfFileExists", "@input":
		r.input(t, r.fileName(), r.imported[t.File])
	case "import", "inputfrom", "includefrom", "subimport", "subinputfrom", "subincludefrom":
		r.readImport(t)
	case "usepackage", "RequirePackage":
		r.readPackages(t)
	case "bibliography", "nobibliography", "addbibresource", "addglobalbib", "addsectionbib", "bibdata":
		r.readBibliographies(t)
	case "title", "Title", "TITLE", "icmltitle":
		r.readTitle(t)
	case "abstract", "Abstract", "ABSTRACT", "abstracts":
		if !isStyleFile(t.File) && r.in.Enter(`\end{abstract}`) {
			r.in.Insert(`\begin{abstract}`)
		}
	case "author", "authors", "Author", "AUTHOR", "icmlauthor", "name":
		r.readAuthors(t)
	case "defbibentryset":
		set, _ := r.in.Group()
		members, _ := r.in.Group()
		r.aliases[set] = strings.Fields(strings.ReplaceAll(members, ",", " "))
	case argumentEnd:
		r.body.resume(argumentEnd)
	default:
		r.takeText(t)
	}
}

var (
	definesReference = wordSet("lref nref ref REF Ref") // in harvmac and phyzzx
	leadingCommand   = lazy.Pattern(`^\\([A-Za-z@]+)`)
)

// takeText takes a token that may be part of the running text, the abstract or a reference.
func (r *latexReader) takeText(t tex.Token) {
	if definesReference[t.Command] {
		if name := firstGroup(leadingCommand(), r.in.Peek()); name != "" {
			r.namedReferences[name] = true
		}
	}
	if r.list.InItem() {
		r.list.Take(t)
		if r.list.InItem() || !isHeadingCommand[t.Command] {
			return
		}
	}
	if !isStyleFile(t.File) {
		if r.readCitation(t) || !r.writeToken(t) {
			return
		}
	}
	if r.inAbstract && len(r.body.diversions) <= r.abstractDepth {
		r.abstractText = tex.Append(r.abstractText, t.Text)
	}
	r.list.Take(t)
}

// guardEnd matches what follows an \endinput that runs only if some test fails.
var guardEnd = lazy.Pattern(`^(?:\}|\\fi\b|\\else\b)`)

func isStyleFile(name string) bool { return extension(name) == ".sty" }

func (r *latexReader) readClass(t tex.Token) {
	r.list.Take(t)
	r.in.Option()
	class, _ := r.in.Group()
	if r.isComplete {
		r.subdocuments[t.File] = t.File != r.main
		r.body.divert("preamble", discard)
		return
	}
	r.isComplete = true
	r.isFigure = class == "standalone"
	r.inPreamble = true
}

func (r *latexReader) readEnvironment(t tex.Token) {
	name, _ := r.in.Group()
	begins := t.Command == "begin"
	r.list.Environment(t, name)
	switch {
	case begins && r.excluded[name]:
		r.in.Until(`\end{` + name + `}`)
	case strings.EqualFold(strings.TrimSuffix(name, "*"), "abstract"):
		r.inAbstract = begins && len(r.abstractText) == 0
		r.abstractDepth = len(r.body.diversions)
		r.body.heading("")
		if begins {
			r.body.dropTitlePage()
			r.body.heading(abstractHeading)
		}
	case name != "document":
		r.writeEnvironment(t, name)
	case begins && r.inPreamble:
		r.inPreamble = false
		r.body.resumeAll()
		r.body.dropTitlePage()
	case begins:
		r.body.resume("preamble")
	case r.subdocuments[t.File]:
		r.in.EndFile()
	default:
		r.in.Stop()
	}
}

func (r *latexReader) readTitle(t tex.Token) {
	r.in.Accept("*")
	r.in.Option()
	title, _ := r.in.Group()
	if t.Command == "Title" && !r.inPreamble { // harvmac's has the preprint's number first
		second, _ := r.in.Group()
		title = cmp.Or(strings.ReplaceAll(second, `\centerline`, " "), title)
	}
	if !isStyleFile(t.File) && !r.list.InItem() {
		r.titleText = cmp.Or(r.titleText, title)
	}
}

var bareFileName = lazy.Pattern(`^(?:"[^"\n]+"|[^\s\\{}]+)`)

// fileName reads an argument that names files. Plain TeX's \input takes it without braces.
func (r *latexReader) fileName() string {
	r.in.Accept("*")
	r.in.Option()
	name, ok := r.in.Group()
	if !ok {
		name = bareFileName().FindString(r.in.Peek())
		r.in.Accept(name)
	}
	name = strings.ReplaceAll(r.in.Expand(name), `\jobname`, withoutExtension(path.Base(r.main)))
	return strings.TrimSpace(fileNameNoise.Replace(name))
}

var fileNameNoise = strings.NewReplacer(`"`, "", `\_`, "_", `\string`, "", `\subfix`, "", `\detokenize`, "", "{", "", "}", "")

// folders returns where a file that t names is looked for. Overleaf compiles in the top
// folder, wherever the main file is.
func (r *latexReader) folders(t tex.Token, imported string) []string {
	return slices.Compact([]string{cmp.Or(imported, path.Dir(r.main)), path.Dir(r.main), path.Dir(t.File), "."})
}

func (r *latexReader) input(t tex.Token, wanted, imported string) {
	folders := r.folders(t, imported)
	if embedded, ok := r.in.Embedded[strings.TrimSuffix(wanted, ".tex")+".tex"]; ok && !r.included[wanted] {
		r.included[wanted] = true
		r.in.Include(wanted, embedded.Text)
		return
	}
	// What a preamble or a plain TeX file inputs is mostly installed with TeX.
	isPlainTeXPackage := !r.isComplete && t.Command == "input" && !strings.Contains(wanted, "/")
	mayBeAbsent := r.inPreamble || isPlainTeXPackage || t.Command == "InputIfFileExists" || isStyleFile(t.File)
	if _, err := r.files.find(wanted, folders, ".tex", ""); wanted == "" || mayBeAbsent && errors.Is(err, errMissing) {
		return
	}
	if name, source, ok := r.include(t.Place, wanted, folders, ".tex", ""); ok {
		r.imported[name] = imported
		r.in.Include(name, source)
	}
}

func (r *latexReader) readImport(t tex.Token) {
	folder := r.fileName()
	wanted := r.fileName()
	base := path.Dir(r.main)
	if strings.HasPrefix(t.Command, "sub") {
		base = cmp.Or(r.imported[t.File], base)
	}
	if path.IsAbs(folder) {
		wanted = path.Join(folder, wanted)
	}
	r.input(t, wanted, path.Join(base, folder))
}

// readPackages includes the packages that the project has, for their macros.
func (r *latexReader) readPackages(t tex.Token) {
	for wanted := range strings.SplitSeq(r.fileName(), ",") {
		name, err := r.files.find(strings.TrimSpace(wanted), r.folders(t, ""), ".sty")
		if err != nil || r.included[name] {
			continue
		}
		r.included[name] = true
		if source, err := r.files.read(name); err == nil {
			r.in.Include(name, source)
		}
	}
}

func (r *latexReader) readBibliographies(t tex.Token) {
	for wanted := range strings.SplitSeq(r.fileName(), ",") {
		wanted = strings.TrimSpace(wanted)
		if wanted == "" {
			continue
		}
		if !strings.HasPrefix(t.Command, "add") && extension(wanted) != ".bib" {
			wanted += ".bib"
		}
		r.bibliographies = append(r.bibliographies, bibliography{t.Place, wanted, r.folders(t, r.imported[t.File])})
	}
}

// readBBL takes the references from the .bbl file of the draft, if it has one.
func (d *draft) readBBL() error {
	name, err := d.files.lookUp(withoutExtension(d.main) + ".bbl")
	if err != nil {
		// arXiv's authors often rename the main file but not its .bbl.
		others := d.neighbours(".bbl")
		if len(others) != 1 || d.files.shallow {
			return nil
		}
		name = others[0]
	}
	if d.included[name] {
		return nil
	}
	source, err := d.files.read(name)
	if err != nil {
		return fmt.Errorf("%s %w", d.files.label(name), err)
	}
	items, err := bbl.ReadList(d.scanner, name, source).Finish()
	if err != nil {
		return fmt.Errorf("%s: %w", d.files.label(name), err)
	}
	d.printed = append(d.printed, items...)
	return nil
}
