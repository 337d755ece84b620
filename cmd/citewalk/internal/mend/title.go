package mend

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/words"
)

func (e *entry) correctTitle(f engine.Finding) error {
	if !e.has("title") || !strings.HasPrefix(words.Fold(f.Given), fold(e.Fields["title"])) {
		return e.notOwn()
	}
	title := export.BibText(f.Expected)
	if p := e.checked.Paper; markup.Plain(p.Title) == f.Expected {
		title = export.BibTitle(p) // which keeps its formulas
	}
	if !strings.HasSuffix(title, "..") {
		title = strings.TrimSuffix(title, ".") // DBLP ends every title so
	}
	if !e.has("subtitle") {
		return e.set("title", reword(e.Fields["title"], title))
	}
	main, subtitle, found := strings.Cut(title, ": ")
	if !found {
		return errors.New("the corpus does not say where the subtitle starts")
	}
	return e.set("title", reword(e.Fields["title"], main), "subtitle", reword(e.Fields["subtitle"], subtitle))
}

// reword returns the right title. It keeps the old one's right words at either end as they are
// written, with their braces, accents and line breaks.
func reword(old, title string) string {
	if inner, ok := unwrap(old); ok {
		return export.Protect(splice(inner, splitWords(title)))
	}
	return splice(old, protectCapitals(splitWords(title), old))
}

func splice(old string, title []string) string {
	have := splitWords(old)
	most := min(len(have), len(title))
	front, back := 0, 0
	for front < most && isSameWord(have[front], title[front]) {
		front++
	}
	for front+back < most && isSameWord(have[len(have)-1-back], title[len(title)-1-back]) {
		back++
	}
	return joinWords(slices.Concat(have[:front], title[front:len(title)-back], have[len(have)-back:]))
}

// isSameWord ignores case and accents, but not a mark that ends a clause.
func isSameWord(a, b string) bool {
	mark := func(word string) string {
		word = strings.TrimSpace(markup.Plain(word))
		return word[len(strings.TrimRight(word, ":,;?!")):]
	}
	return fold(a) == fold(b) && mark(a) == mark(b)
}

// protectCapitals puts in braces the words whose capitals a style must not lower: acronyms, those
// that the old title protects, and the names in a title that is otherwise in lower case.
func protectCapitals(title []string, old string) []string {
	protected := map[string]bool{}
	for _, word := range splitWords(old) {
		for part := range strings.FieldsSeq(fold(word)) {
			protected[part] = protected[part] || strings.Contains(word, "{")
		}
	}
	lowerWords := 0
	for _, word := range title {
		if !strings.ContainsFunc(word, unicode.IsUpper) && !words.IsStop(fold(word)) {
			lowerWords++
		}
	}
	isSentenceCase := 3*lowerWords > len(title)
	for i, word := range title {
		word = strings.TrimSpace(word)
		startsClause := i == 0 || strings.HasSuffix(title[i-1], ": ")
		isName := protected[fold(word)] || isSentenceCase && !startsClause
		if hasInnerCapital(markup.Plain(word)) || strings.ContainsFunc(word, unicode.IsUpper) && (isName || strings.Contains(word, "$")) {
			title[i] = export.Protect(word) + " "
		}
	}
	return title
}

// hasInnerCapital is true of "BERT" and "3D", and false of "Large-Scale".
func hasInnerCapital(word string) bool {
	previous := ' '
	for _, c := range word {
		if unicode.IsUpper(c) && (unicode.IsLetter(previous) || unicode.IsDigit(previous)) {
			return true
		}
		previous = c
	}
	return false
}
