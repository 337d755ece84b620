package harvest

import (
	"context"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/citewalk/citewalk/ingest/words"
)

// subjectSeeds is how many of the best hits for a subject count as seeds.
const subjectSeeds = 20

// subjectSearches returns the searches that find works about a text, the narrowest first.
// A search finds only the works that have all its words, unless OR stands between them.
func subjectSearches(about string) []string {
	const mostWords, fewWords = 12, 2
	title, _, _ := strings.Cut(strings.TrimSpace(about), "\n")
	// The title is repeated so that its words come first.
	common := keywords(mostWords, title+"\n"+about)
	var searches []string
	for _, search := range []string{
		strings.Join(keywords(mostWords, title), " "),
		strings.Join(common, " OR "),
		strings.Join(common[:min(len(common), fewWords)], " "),
	} {
		if search != "" && !slices.Contains(searches, search) {
			searches = append(searches, search)
		}
	}
	return searches
}

// contentWords returns the words of a text in lower case, without those that say nothing of its subject.
func contentWords(text string) []string {
	const longestWord = 40 // a request's address has a limit
	return slices.DeleteFunc(searchWords(text), func(word string) bool {
		length := utf8.RuneCountInString(word)
		return length < 2 || length > longestWord || words.IsStop(word)
	})
}

// keywords returns the n commonest content words of a text. Of equally common ones, the earlier comes first.
func keywords(n int, text string) []string {
	counts := map[string]int{}
	var distinct []string
	for _, word := range contentWords(text) {
		if counts[word] == 0 {
			distinct = append(distinct, word)
		}
		counts[word]++
	}
	slices.SortStableFunc(distinct, func(a, b string) int { return counts[b] - counts[a] })
	return distinct[:min(len(distinct), n)]
}

// searchSubject searches ever more widely until it has enough hits, and takes the best for seeds.
func (f *fetcher) searchSubject(ctx context.Context) error {
	for _, search := range subjectSearches(f.query.About) {
		name := "subject " + search
		if f.answered[name] || len(f.subjectSeeds) == subjectSeeds {
			continue
		}
		hits, err := f.stagePage(ctx, url.Values{"search": {search}}, 0, new(int))
		if err := f.excuse(err); err != nil {
			return err
		}
		f.answered[name] = true
		for _, hit := range hits.entries {
			if hit.Record != nil && !slices.Contains(f.subjectSeeds, hit.Record.Key) && len(f.subjectSeeds) < subjectSeeds {
				f.seeds[hit.Record.Key] = true
				f.subjectSeeds = append(f.subjectSeeds, hit.Record.Key)
			}
		}
	}
	f.noteSearch(f.subjectName(), f.subjectSeeds)
	return nil
}
