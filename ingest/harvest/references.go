package harvest

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
)

// maxCitedWorks keeps a large budget from going to ever less relevant works.
const maxCitedWorks = 10_000

func (x *explorer) seedKeys() []string { return slices.Sorted(maps.Keys(x.seeds)) }
func (x *explorer) workKeys() []string { return slices.Sorted(maps.Keys(x.works)) }

func (x *explorer) fetchSeedReferences(ctx context.Context) error {
	return x.fetchCited(ctx, x.seedKeys(), maxCitedWorks, &x.References)
}

// fetchSomeReferences fetches a few pages of the seeds' references. Entries often cite each
// other, and a hundred references cost a tenth of one search.
func (x *explorer) fetchSomeReferences(ctx context.Context) error {
	const pages = 5
	return x.fetchCited(ctx, x.seedKeys(), pages*worksPerPage, &x.References)
}

// fetchCited fetches up to most of the works that the citing ones refer to, the
// most cited first.
func (x *explorer) fetchCited(ctx context.Context, citing []string, most int, count *int) error {
	votes := map[string]int{}
	for _, key := range citing {
		for _, ref := range x.works[key].References {
			if x.lacks(ref.ID) {
				votes[ref.ID]++
			}
		}
	}
	return x.fetchWorks(ctx, best(most, votes), count)
}

// lacks reports whether key is that of a work which has been neither fetched nor asked for.
func (x *explorer) lacks(key string) bool {
	return x.works[key] == nil && !x.asked[key] && workKey().MatchString(key)
}

// best returns the n keys with the highest scores, the highest first.
func best[Score cmp.Ordered](n int, scores map[string]Score) []string {
	keys := slices.SortedFunc(maps.Keys(scores), func(a, b string) int {
		return cmp.Or(cmp.Compare(scores[b], scores[a]), strings.Compare(a, b))
	})
	return keys[:min(len(keys), n)]
}

// fetchWorks fetches works by their keys, and adds the new ones to count.
func (x *explorer) fetchWorks(ctx context.Context, keys []string, count *int) error {
	return inBatches(keys, worksPerPage, func(batch []string) error {
		if _, err := x.stagePage(ctx, anyOf("openalex", batch), 0, count); err != nil {
			return err
		}
		for _, key := range batch {
			x.asked[key] = true
		}
		return nil
	})
}
