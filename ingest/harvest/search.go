package harvest

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest/record"
)

const (
	// searchMemory is how long the outcome of a search is trusted.
	searchMemory = 30 * 24 * time.Hour
	// maxMisses is in how many calls a search must find nothing, before that is believed. A search
	// that runs out of time answers with the hits so far, and does not say so.
	maxMisses = 3
)

// A search is the outcome of looking for one entry by its title, or for a subject.
type search struct {
	Works []string  `json:"works"`
	Date  time.Time `json:"date"`
	// Misses counts the calls in which it found nothing.
	Misses int `json:"misses,omitempty"`
}

// description returns the name under which the search for r is remembered.
func description(r *record.Record) string {
	return fmt.Sprintf("%s|%d|%.20q", strings.Join(searchTitles(r), "|"), r.Year, r.Authors)
}

// rememberSearches keeps the searches in a checkpoint of their own, and loads those of earlier calls.
func (x *explorer) rememberSearches(name string) error {
	cp, err := x.checkpoint(x.store, name, &x.searches)
	x.forgetOldSearches()
	x.save = func() error { return cp.save(x.searches) }
	return err
}

func (x *explorer) forgetOldSearches() {
	maps.DeleteFunc(x.searches, func(_ string, s search) bool { return time.Since(s.Date) > searchMemory })
}

// noteSearch remembers the keys of what a search found.
func (x *explorer) noteSearch(name string, works []string) {
	outcome := search{Works: works, Date: time.Now().UTC()}
	if len(works) == 0 {
		outcome.Misses = x.searches[name].Misses + 1
	}
	x.searches[name] = outcome
	x.answered[name] = true
}

// isInDoubt reports whether a search has found nothing, but is to be made again.
func (x *explorer) isInDoubt(name string) bool {
	misses := x.searches[name].Misses
	return 0 < misses && misses < maxMisses
}

// searchEntries looks for each entry that is still lacking among the works that were fetched, and
// then by a search. Those that were searched for least often come first.
func (x *explorer) searchEntries(ctx context.Context) error {
	const entriesPerRound = 5
	misses := map[*record.Record]int{}
	entries := x.unfound()
	for _, entry := range entries {
		misses[entry] = x.searches[description(entry)].Misses
	}
	slices.SortStableFunc(entries, func(a, b *record.Record) int { return misses[a] - misses[b] })
	var stop error // why there are no more searches
	for n, entry := range entries {
		if n%entriesPerRound == 0 && stop == nil && x.affords(searchCost, x.available()) {
			// A later step asks again for whatever this fails to get.
			if err := x.widen(ctx); isFatal(err) {
				return err
			}
		}
		isDue := len(searchTitles(entry)) > 0 && misses[entry] < maxMisses && !x.answered[description(entry)]
		if !x.findAmongFetched(entry) && isDue && stop == nil {
			stop = x.searchEntry(ctx, entry)
		}
	}
	return stop
}

// searchEntry tries each of an entry's titles in turn. The hits of the first include those of
// the second, which is therefore needed only if they do not fit on a page.
func (x *explorer) searchEntry(ctx context.Context, entry *record.Record) error {
	for _, title := range searchTitles(entry) {
		hits, err := x.lookUp(ctx, url.Values{"search.title": {title}}, 0)
		if refusedWith(err, http.StatusBadRequest) {
			x.note("the search for %q was refused: %v", title, err)
		} else if err != nil {
			return err
		}
		if _, err := x.stage(ctx, x.takeHits(entry, hits.entries)); err != nil {
			return err
		}
		if x.isFound(entry) || hits.size < worksPerPage {
			break
		}
	}
	x.noteSearch(description(entry), x.found[entry])
	return x.save()
}
