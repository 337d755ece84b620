package harvest

import (
	"context"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
)

// LookUp harvests from OpenAlex the works of a bibliography's entries, and none of their
// neighbours. It distrusts the entries: if Choose refuses the work that an identifier names, it
// stages that work and looks for the title too. As for ForQuery, a failing server is no error.
func LookUp(ctx context.Context, store Store, b Bibliography, opts Options) (Neighbourhood, error) {
	x, err := newExplorer(store, b, opts)
	if err != nil {
		return Neighbourhood{}, err
	}
	x.hurry()
	if err := x.rememberSearches("searches for entries"); err != nil {
		return x.Neighbourhood, err
	}
	x.widen = func(context.Context) error { return nil }
	const whole = 100
	steps := slices.Insert(x.entrySteps(whole), 1, step{entriesPart, whole, inTurn, x.doubtIDs})
	if err := x.run(ctx, steps); err != nil {
		return x.Neighbourhood, err
	}
	// Nothing was asked for an entry that has neither an id nor a title.
	x.Missing = slices.DeleteFunc(x.Missing, func(i int) bool {
		return len(identifiers(b.Entries[i]))+len(searchTitles(b.Entries[i])) == 0
	})
	return x.Neighbourhood, x.save()
}

// doubtIDs takes back what was found for each entry whose title is that of none of those works.
func (x *explorer) doubtIDs(context.Context) error {
	for entry, keys := range x.found {
		var works []*record.Record
		for _, key := range keys {
			works = append(works, x.works[key])
		}
		if len(searchTitles(entry)) > 0 && len(x.bibliography.Choose(entry, works)) == 0 {
			delete(x.found, entry)
		}
	}
	return nil
}
