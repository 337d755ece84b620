package harvest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/ingest/words"
)

const (
	arXivDOI = "10.48550/arxiv."
	// mostTitleWords is how much of a title is sent.
	mostTitleWords = 30
)

var (
	workKey = lazy.Pattern(`^W\d+$`)
	// subtitleMark matches what sets a subtitle off from its title.
	subtitleMark = lazy.Pattern(`[:：—]|[?!]\s|\s[-–]+\s|\.\s+\p{Lu}\pL*\s`)
)

// identifiers returns the ids of a record that OpenAlex has a filter for.
func identifiers(r *record.Record) (ids []string) {
	for _, doi := range r.DOIs {
		ids = append(ids, "doi:"+doi)
	}
	if r.ArXiv != "" {
		ids = append(ids, "doi:"+arXivDOI+strings.ToLower(r.ArXiv))
	}
	for _, id := range append([]string{record.ParseID(r.Key), record.ParseID(r.URL)}, r.SameAs...) {
		if field, value, _ := strings.Cut(id, ":"); field == "pmid" || field == "doi" || field == "openalex" && workKey().MatchString(value) {
			ids = append(ids, id)
		}
	}
	// A filter has no way to escape its own punctuation.
	return slices.DeleteFunc(ids, func(id string) bool { return strings.ContainsAny(id, ",|") })
}

// searchWords returns the words of a text without what a search would take for an operator.
func searchWords(text string) []string {
	const inner = "'’." // a search keeps "Zipf's" and "2.0" whole
	terms := strings.FieldsFunc(strings.ToLower(text), func(c rune) bool {
		return !unicode.In(c, unicode.Letter, unicode.Number, unicode.Mark) && !strings.ContainsRune(inner, c)
	})
	for i, word := range terms {
		terms[i] = strings.Trim(word, inner)
	}
	return slices.DeleteFunc(terms, func(word string) bool { return word == "" })
}

// titleWords returns the start of a title, as it is searched for.
func titleWords(title string) string {
	terms := searchWords(title)
	return strings.Join(terms[:min(len(terms), mostTitleWords)], " ")
}

func wholeTitle(r *record.Record) string { return titleWords(cmp.Or(r.Title, r.Text)) }

// describedNames returns the names by which to find the candidates for a record that has no id:
// its title; its volume and first page, which is all that a reference in physics may give; and,
// in case the title is spelt otherwise, its year with each word of its first author.
func describedNames(r *record.Record) (names []string) {
	if title := wholeTitle(r); title != "" {
		names = append(names, title)
	}
	firstPage, _, _ := strings.Cut(r.Pages, "-")
	if r.Volume != "" && firstPage != "" {
		names = append(names, strings.TrimLeftFunc(r.Volume, unicode.IsLetter)+"|"+firstPage)
	}
	if len(r.Authors) > 0 && r.Year != 0 {
		for word := range strings.FieldsSeq(words.Fold(r.Authors[0])) {
			if len(word) > 1 {
				names = append(names, fmt.Sprint(word, "@", r.Year))
			}
		}
	}
	return names
}

// mainTitle returns a title without its subtitle.
func mainTitle(r *record.Record) string { return subtitleMark().Split(r.Title, 2)[0] }

// searchTitles returns the words to find a record by: its title without the subtitle, if
// it has one, and then the whole. OpenAlex often lacks the subtitle, and a search finds
// only the titles that have all of its words.
func searchTitles(r *record.Record) []string {
	isUntitledReference := r.Title == "" && r.Volume != "" && r.Pages != ""
	if isUntitledReference || record.ParseID(r.Text) != "" {
		return nil
	}
	titles := []string{titleWords(mainTitle(r)), wholeTitle(r)}
	return slices.DeleteFunc(slices.Compact(titles), func(title string) bool { return title == "" })
}
