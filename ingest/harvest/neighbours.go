package harvest

import (
	"cmp"
	"context"
	"slices"
)

// A ranker weighs a paper by who cites it together with the seeds, by its references, and by how
// many cite it at all. These are how much ForQuery fetches for each of those. They were chosen
// by how many results then agree with those of a whole graph; see docs/fetch.md.
const (
	// citerPages is the most pages for the citers of one work, or of a group of little-cited ones.
	citerPages = 20
	// cocitedWorks is how many to fetch of the works that are cited together with the seeds.
	cocitedWorks = 2000
	// likelyResults is how many of those get their citers too, as do half as many of the seeds' citers.
	likelyResults = 100
	// candidatePages is the most pages for the citers of a group of likely results. They share
	// many citers, which a large group fetches only once.
	candidatePages = 40
	// fieldWorks is how many to fetch of the works that all the others cite most.
	fieldWorks = 3000
	// ampleWorks is the size of a neighbourhood that needs no more of those.
	ampleWorks = 10_000
)

// widenSeeds fetches the first of each kind of the seeds' neighbours. Entries cite each other
// and are cited together, so a few pages often spare several searches, and are needed anyway.
func (f *fetcher) widenSeeds(ctx context.Context) error {
	const cocited = 300
	if err := f.fetchSomeReferences(ctx); err != nil {
		return err
	}
	if err := f.fetchLists(ctx, f.listSeedCiters(citerPages*worksPerPage), 1, &f.Citers); err != nil {
		return err
	}
	return f.fetchLacking(ctx, best(cocited, f.votes()))
}

func (f *fetcher) fetchLacking(ctx context.Context, keys []string) error {
	return f.fetchWorks(ctx, slices.DeleteFunc(keys, func(key string) bool { return !f.lacks(key) }), new(int))
}

func (f *fetcher) fetchSeedCiters(ctx context.Context) error {
	return f.fetchLists(ctx, f.listSeedCiters(citerPages*worksPerPage), citerPages, &f.Citers)
}

// fetchCocited fetches the works that are most often cited together with the seeds.
func (f *fetcher) fetchCocited(ctx context.Context) error {
	return f.fetchLacking(ctx, best(f.scaled(cocitedWorks), f.votes()))
}

// fetchAroundLateFinds looks among all that was fetched for the entries that no search found.
// If there are any, it fetches what they add to the neighbourhood.
func (f *fetcher) fetchAroundLateFinds(ctx context.Context) error {
	isAnyFound := false
	for _, entry := range f.unfound() {
		isAnyFound = f.findAmongFetched(entry) || isAnyFound
	}
	if !isAnyFound {
		return nil
	}
	var failure error
	for _, fetch := range []func(context.Context) error{f.fetchSeedReferences, f.fetchSeedCiters, f.fetchCocited} {
		err := fetch(ctx)
		if isFatal(err) {
			return err
		}
		failure = cmp.Or(failure, err)
	}
	return failure
}

// fetchCandidateCiters fetches the citers of the likely results. Without them, a work that the
// whole field cites would seem to be cited only beside the seeds.
func (f *fetcher) fetchCandidateCiters(ctx context.Context) error {
	candidates := slices.Concat(best(f.scaled(likelyResults), f.votes()), best(f.scaled(likelyResults/2), f.likeness()))
	slices.Sort(candidates)
	candidates = slices.DeleteFunc(slices.Compact(candidates), func(key string) bool {
		_, isVisited := f.journal.Visits["citers of "+key]
		// The citers of a famous work would take the budget, and still be only a sample.
		return isVisited && len(f.retried) == 0 || f.citers[key] == 0 || f.citers[key] > citerPages*worksPerPage
	})
	lists := f.groupCiters(candidates, candidatePages*worksPerPage)
	if err := f.fetchLists(ctx, lists, candidatePages, new(int)); err != nil {
		return err
	}
	for _, key := range candidates {
		f.journal.Visits["citers of "+key] = visit{Date: f.now, Checked: f.now}
	}
	return nil
}

// fetchWiderField fetches the works that those fetched so far cite most. Topics are told apart
// by what sets them off from the rest of the corpus, so a small one is widened further.
func (f *fetcher) fetchWiderField(ctx context.Context) error {
	for {
		before := len(f.works)
		err := f.fetchCited(ctx, f.workKeys(), f.scaled(fieldWorks), &f.SecondRing)
		isExhausted := len(f.works)-before < worksPerPage
		if err != nil || isExhausted || len(f.works) >= f.scaled(ampleWorks) {
			return err
		}
	}
}

// scaled returns the share of n that is due to the seeds which no earlier call has dealt with.
func (f *fetcher) scaled(n int) int { return n * len(f.seeds) / max(1, len(f.allSeeds())) }

// likeness scores each fetched work but the seeds by how like the bibliography its references are.
func (f *fetcher) likeness() map[string]float64 {
	scores := map[string]float64{}
	for key := range f.works {
		if score := f.listWeight(key); score > 0 && !f.seeds[key] {
			scores[key] = score
		}
	}
	return scores
}

// votes scores each work but the seeds by the weight of the reference lists that name it.
func (f *fetcher) votes() map[string]float64 {
	scores := map[string]float64{}
	// A fixed order of additions gives the same sums, and so the same requests, every time.
	for _, key := range f.workKeys() {
		weight := f.listWeight(key)
		for _, ref := range f.works[key].References {
			if weight > 0 && !f.seeds[ref.ID] && workKey().MatchString(ref.ID) {
				scores[ref.ID] += weight
			}
		}
	}
	return scores
}

// listWeight says how like the bibliography a work's reference list is. It goes by the square of
// their cosine, with the work itself counted among its references.
func (f *fetcher) listWeight(key string) float64 {
	references := f.works[key].References
	shared := 0
	if f.seeds[key] {
		shared++
	}
	for _, ref := range references {
		if f.seeds[ref.ID] {
			shared++
		}
	}
	return float64(shared*shared) / float64(len(references)+1)
}
