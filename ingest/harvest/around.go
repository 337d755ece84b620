package harvest

import (
	"context"
	"errors"

	"github.com/citewalk/citewalk/ingest/record"
)

// DefaultBudget is half of the 1,000 credits that OpenAlex allows a day without a
// key. A page of up to 100 works costs one credit, and a search by title ten.
const DefaultBudget = 500

// A Bibliography is the centre of a harvest by Around.
type Bibliography struct {
	Entries []*record.Record
	// Choose returns those of the works that an entry may name.
	Choose func(entry *record.Record, works []*record.Record) []*record.Record
	// Budget is the most credits to spend, retries included. Zero is DefaultBudget.
	Budget int
}

// A Neighbourhood says what Around fetched.
type Neighbourhood struct {
	// Missing and Unsearched are indexes of entries: those that OpenAlex does not
	// have, and those that the budget did not reach or that it did not search for.
	Missing    []int `json:"-"`
	Unsearched []int `json:"-"`

	Found      int `json:"found"` // entries
	References int `json:"references"`
	Citers     int `json:"citers"`
	SecondRing int `json:"second_ring"`

	Requests int `json:"requests"`
	Spent    int `json:"spent"`
	Budget   int `json:"budget"`

	// Obstacle says what held the harvest back other than its budget, if anything did.
	Obstacle string `json:"obstacle,omitempty"`
}

// Around harvests from OpenAlex the entries of a bibliography, the works that they
// cite, those that cite them, and the works that all these cite most.
//
// Searches by title, which cost the most, are remembered. A later call does not repeat
// one that found its entry, and so can spend its budget on other entries.
//
// If a request other than a search fails, Around fetches what else it can, and returns that error.
func Around(ctx context.Context, store Store, b Bibliography, opts Options) (Neighbourhood, error) {
	x, err := newExplorer(store, b, opts)
	if err != nil {
		return Neighbourhood{}, err
	}
	if err := x.rememberSearches("searches by title"); err != nil {
		return x.Neighbourhood, err
	}
	x.widen = x.fetchSomeReferences

	const pagesOfCiters = 4
	fetchCiters := func(ctx context.Context) error {
		return x.fetchLists(ctx, x.listSeedCiters(worksPerPage), pagesOfCiters, &x.Citers)
	}
	fetchSecondRing := func(ctx context.Context) error {
		return x.fetchCited(ctx, x.workKeys(), maxCitedWorks, &x.SecondRing)
	}
	err = x.run(ctx, append(x.entrySteps(entriesShare),
		step{"references", 50, anyTime, x.fetchSeedReferences},
		step{"citers", 70, anyTime, fetchCiters},
		step{"the wider field", 100, inTurn, fetchSecondRing}))
	if err != nil {
		return x.Neighbourhood, err
	}
	for _, g := range x.gaps {
		if g.kind != searching && !errors.Is(g.cause, errBudget) && !errors.Is(g.cause, errNoCredits) {
			return x.Neighbourhood, errors.Join(g.cause, x.save())
		}
	}
	return x.Neighbourhood, x.save()
}
