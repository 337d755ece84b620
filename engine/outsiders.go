package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

const (
	// maxAbout is how many bytes of a text about a query are read.
	maxAbout = 10_000
	// longestTitle is the most bytes of a first line that are taken for a title.
	longestTitle = 300
)

var errNoText = fmt.Errorf("%w: this snapshot was built without an index of its texts, which 'citewalk build' adds", ErrInvalid)

// doubtLists returns the files that may be no bibliographies, and warns of each: they have several
// entries, of which none was found, and none has more than a title.
func (r *preparedQuery) doubtLists(entries []Entry) map[string]bool {
	sizes, isSound := map[string]int{}, map[string]bool{}
	for i, entry := range entries {
		sizes[entry.file]++
		if r.seeds[i].Status != Missing {
			isSound[entry.file] = true
		}
	}
	for _, entry := range entries {
		isSound[entry.file] = isSound[entry.file] || entry.looksLikeReference()
	}
	doubtful := map[string]bool{}
	for _, file := range slices.Sorted(maps.Keys(sizes)) {
		if sizes[file] > 1 && !isSound[file] {
			doubtful[file] = true
			r.notes = append(r.notes, fmt.Sprintf("%s may be no bibliography: none of its %d entries was found, or has authors, a year or an identifier",
				cmp.Or(clip(file), "the list"), sizes[file]))
		}
	}
	return doubtful
}

// looksLikeReference reports whether an entry has a key, a year or an identifier, or authors and a title.
func (e Entry) looksLikeReference() bool {
	r := e.Cited()
	if r == nil || e.key != "" || e.isBareID() {
		return true
	}
	return r.Year != 0 || firstID(r) != "" || len(r.Authors) > 0 && r.Title != ""
}

// isBareID reports whether an entry is one word of ASCII that holds more than letters.
func (e Entry) isBareID() bool {
	return e.isOneWord() && strings.ContainsFunc(e.text(), func(c rune) bool { return !unicode.IsLetter(c) })
}

// isOneWord reports whether an entry is one word of ASCII. A Chinese title has no spaces either.
func (e Entry) isOneWord() bool {
	text := e.text()
	isASCII := utf8.RuneCountInString(text) == len(text)
	return text != "" && isASCII && !strings.Contains(text, " ")
}

// admitOutsider lets an entry that names no one paper guide the query by its own text.
func (r *preparedQuery) admitOutsider(s *Seed, entry Entry, doubtful bool) {
	if entry.readErr != nil || entry.isOneWord() { // one word that was not found is no title
		return
	}
	c := entry.citation()
	title := cmp.Or(c.Title, c.Text)
	doc := r.Graph.Texts().Analyze(title, c.Abstract, c.Authors)
	if len(doc.Words) == 0 {
		return
	}
	node := r.Graph.Add(graph.Outsider{Document: doc, Year: c.Year})
	r.addSeed(node, &Paper{Title: title, Authors: c.Authors, Year: c.Year, Plain: withoutMarkup(title, c.Authors, "")})
	r.doubtful[node] = doubtful
	s.Guides = true
}

// admitAbout makes a seed of what the user says of the whole query.
func (r *preparedQuery) admitAbout(text string) error {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	if !r.readsText {
		return errNoText
	}
	if len(text) > maxAbout {
		text = strings.ToValidUTF8(text[:maxAbout], "")
		r.notes = append(r.notes, fmt.Sprintf("only the first %d bytes of the text are read", maxAbout))
	}
	title, abstract, _ := strings.Cut(text, "\n")
	if len(title) > longestTitle {
		title, abstract = "", text
	}
	doc := r.Graph.Texts().Analyze(title, abstract, nil)
	if len(doc.Words) == 0 {
		r.notes = append(r.notes, "no paper has any of the words of the text")
		return nil
	}
	node := r.Graph.Add(graph.Outsider{Document: doc, IsAbout: true})
	r.addSeed(node, &Paper{Title: cmp.Or(title, abstract)})
	return nil
}
