package mend

import (
	"errors"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
)

// mostAuthors bounds the lists that are mended. Sources often cut longer ones.
const mostAuthors = 50

// listsAllAuthors are the sources whose word is enough to strike an author. Others often lose the
// end of a list.
var listsAllAuthors = []string{"arxiv", "crossref", "dblp", "pubmed"}

// correctAuthors writes the paper's list of authors. The names that the entry has right stay as
// they are written, since the corpus may have only their initials.
func (e *entry) correctAuthors(f engine.Finding) error {
	if !e.has("author") {
		return e.notOwn()
	}
	written, separator := splitNames(e.Fields["author"])
	isCut := fold(written[len(written)-1]) == "others"
	if isCut {
		written = written[:len(written)-1]
	}
	authors := strings.Split(f.Expected, "; ")
	switch {
	case len(written) != len(e.cited.Authors):
		return errors.New(`its names are not joined by "and"`)
	case max(len(written), len(authors)) > mostAuthors:
		return errors.New("the list is too long to be sure of")
	case len(authors) < len(written) && !slices.Contains(listsAllAuthors, f.Source):
		return errors.New("the corpus has fewer, and may have lost some")
	}
	pairs := pairNames(authors, e.cited.Authors)
	if len(authors) == len(written) && !slices.Contains(pairs, -1) {
		return errors.New("the names differ only in how they are written")
	}
	givenFirst := !strings.Contains(e.Fields["author"], ",")
	names := make([]string, len(authors))
	end := min(len(written), len(authors)) // of a list that stays cut
	for i, own := range pairs {
		if own < 0 {
			names[i] = export.BibName(withoutNumber(authors[i]), givenFirst)
			continue
		}
		names[i] = written[own]
		end = max(end, i+1)
	}
	if isCut && end < len(names) {
		names = append(names[:end], "others")
	}
	return e.set("author", strings.Join(names, separator))
}

// splitNames returns the names in a list, and the "and" between them with its white space.
func splitNames(list string) (names []string, separator string) {
	all := splitWords(list)
	start := 0
	separator = " and "
	for i, word := range all {
		if i == start || !strings.EqualFold(strings.TrimSpace(word), "and") {
			continue
		}
		if start == 0 {
			before := all[i-1]
			separator = before[len(strings.TrimRight(before, spaces)):] + word
		}
		names = append(names, joinWords(all[start:i]))
		start = i + 1
	}
	return append(names, joinWords(all[start:])), separator
}

// pairNames returns, for each author, the index of the given name that is a form of it, or -1.
func pairNames(authors, given []string) []int {
	profile := func(name string) *match.Profile {
		p := match.NewProfile(&record.Record{Authors: []string{name}}, 0)
		return &p
	}
	unpaired := make([]*match.Profile, len(given))
	for i, name := range given {
		unpaired[i] = profile(name)
	}
	pairs := make([]int, len(authors))
	for i, name := range authors {
		author := profile(name)
		pairs[i] = slices.IndexFunc(unpaired, func(p *match.Profile) bool { return p != nil && match.CompareFields(nil, *p, *author).Authors == right })
		if pairs[i] >= 0 {
			unpaired[pairs[i]] = nil
		}
	}
	return pairs
}

// withoutNumber drops the number by which DBLP tells namesakes apart, as in "Wei Wang 0004".
func withoutNumber(name string) string {
	bare := strings.TrimRight(name, "0123456789")
	if strings.HasPrefix(name[len(bare):], "0") && strings.HasSuffix(bare, " ") {
		return strings.TrimSpace(bare)
	}
	return name
}
