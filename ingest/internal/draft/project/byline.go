package project

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/draft/prose"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/tex"
)

var (
	// nextAuthor matches what starts a block of names, under which their affiliation may stand.
	nextAuthor = lazy.Pattern(`\\(?:and|And|AND|alignauthor|IEEEauthorblockN|name|authorname)\b`)
	// authorNote matches the commands whose arguments are about an author, and not part of the name.
	authorNote = lazy.Pattern(`\\[A-Za-z@]*(?i:thanks|note|inst|mail|orcid|aff|addr|ref|mark|member|script|blockA|url|texttt|` +
		`label|vspace|symbol|graphics|degree|suffix|sfx|pfx)[A-Za-z@]*\*?`)
	authorLine = lazy.Pattern(`\\\\\*?(?:\s*\[[^\]]*\])?|\\(?:newline|par|cr|linebreak|addr)\b`)
	// authorGap matches the space between names on one line, and marks in formulas.
	authorGap = lazy.Pattern(`\\(?:q?quad|hfill|enspace)\b|\\hspace\*?\{[^{}]*\}|\\hskip *[\d.]+ *[a-z]{2}|\$[^$]*\$|(?:~|\\[ ;,]){3,}`)
	// linkTarget matches \href without its text, which may be the name.
	linkTarget = lazy.Pattern(`\\href\s*\{[^{}]*\}`)
)

// readAuthors reads \author and its like. Classes take all the authors in one, or one in each.
func (r *latexReader) readAuthors(t tex.Token) {
	r.in.Accept("*")
	r.in.Option()
	source, _ := r.in.Group()
	if !isStyleFile(t.File) && !r.list.InItem() && !r.subdocuments[t.File] {
		r.bylines = append(r.bylines, source)
	}
}

// authorNames returns the names in the argument of \author.
func (r *latexReader) authorNames(source string) []string {
	var names []string
	source = withoutAuthorNotes(linkTarget().ReplaceAllLiteralString(source, ""))
	for _, block := range nextAuthor().Split(r.in.Expand(nextAuthor().ReplaceAllLiteralString(source, `\AND@ `)), -1) {
		lines := authorLine().Split(strings.TrimPrefix(block, "@"), -1)
		for i, line := range lines {
			line = withoutAuthorNotes(line) // those that a macro brought
			lines[i] = strings.Trim(plainTeXBody(new(body), authorGap().ReplaceAllLiteralString(line, ";")), "; ")
		}
		names = append(names, prose.Byline(lines...)...)
	}
	return names
}

func withoutAuthorNotes(source string) string {
	var kept strings.Builder
	for {
		at := authorNote().FindStringIndex(source)
		if at == nil {
			return kept.String() + source
		}
		kept.WriteString(source[:at[0]])
		_, rest, _ := tex.CutOption(source[at[1]:])
		_, rest, hasArgument := tex.CutGroup(rest)
		if command := source[at[0]:at[1]]; !hasArgument && (command == `\addr` || command == `\email`) { // JMLR's run to the end of the line
			kept.WriteString(`\\`)
		}
		kept.WriteString("{}")
		source = rest
	}
}

// addAuthors adds the names that the draft does not have yet.
func (d *draft) addAuthors(names []string) {
	const mostAuthors = 5000
	for _, name := range names {
		if len(d.authors) < mostAuthors && !slices.Contains(d.authors, name) {
			d.authors = append(d.authors, name)
		}
	}
}
