package mend

import (
	"errors"
	"fmt"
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

// reword returns the right title. The words that the old one has right stay as they are written,
// with their case, braces, accents and line breaks.
func reword(old, title string) string {
	inner, isWrapped := unwrap(old)
	if isWrapped {
		old = inner
	}
	have, want := splitWords(old), splitWords(title)
	unused := map[string][]string{}
	protected := map[string]bool{}
	for i, word := range have {
		key := wordKey(word, i)
		unused[key] = append(unused[key], word)
		for part := range strings.FieldsSeq(fold(word)) {
			protected[part] = protected[part] || strings.Contains(word, "{")
		}
	}
	wantsCapitals, marksNames := !isSentenceCase(have), isSentenceCase(want)
	for i, word := range want {
		key := wordKey(word, i)
		if same := unused[key]; len(same) > 0 {
			want[i], unused[key] = same[0], same[1:]
			continue
		}
		startsClause := i == 0 || strings.ContainsAny(closingMark(want[i-1]), ":?!")
		isName := protected[fold(word)] || marksNames && !startsClause || strings.Contains(word, "$")
		switch hasCapital := strings.ContainsFunc(word, unicode.IsUpper); {
		case hasCapital && !isWrapped && (isName || hasInnerCapital(markup.Plain(word))):
			bare := strings.TrimRight(word, closingMarks+spaces)
			want[i] = export.Protect(bare) + word[len(bare):]
		case !hasCapital && wantsCapitals && !words.IsStop(fold(word)):
			want[i] = capitalize(word)
		}
	}
	if isWrapped {
		return export.Protect(strings.TrimPrefix(joinWords(want), "{}"))
	}
	return joinWords(want)
}

const closingMarks = ":,;?!"

func closingMark(word string) string {
	word = strings.TrimSpace(markup.Plain(word))
	return word[len(strings.TrimRight(word, closingMarks)):]
}

// wordKey is the same for two ways to write a word. The first word has a capital for its place
// alone, and so stands for no other.
func wordKey(word string, position int) string {
	return fmt.Sprint(position == 0, fold(word), closingMark(word))
}

// isSentenceCase reports whether over a third of a title's words lack a capital that they would have in a heading.
func isSentenceCase(title []string) bool {
	lower := 0
	for _, word := range title {
		if !strings.ContainsFunc(word, unicode.IsUpper) && !words.IsStop(fold(word)) {
			lower++
		}
	}
	return 3*lower > len(title)
}

// capitalize leaves alone a word that starts with a command or a sign.
func capitalize(word string) string {
	if 'a' <= word[0] && word[0] <= 'z' {
		return strings.ToUpper(word[:1]) + word[1:]
	}
	return word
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
