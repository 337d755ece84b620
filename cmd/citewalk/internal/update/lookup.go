package update

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
)

// LookUp is Fetch for a check. It gets only the entries' own works, which the plan is for.
func (u *Updater) LookUp(ctx context.Context, entries []engine.Entry, plan harvest.Query, settings FetchSettings) (report FetchReport, err error) {
	bibliography := harvest.Bibliography{Choose: chooseDespiteMistakes, Budget: settings.Budget}
	for _, entry := range plan.Entries {
		bibliography.Entries = append(bibliography.Entries, cmp.Or(plan.Completed[entry], entry))
	}
	var planned []int // the indexes of the entries that the plan has
	for i, entry := range entries {
		if entry.Cited() != nil {
			planned = append(planned, i)
		}
	}
	err = u.fetchAndBuild(ctx, settings, func(into harvest.Store) error {
		n, err := harvest.LookUp(ctx, into, bibliography, u.fetchOptions(settings))
		if err != nil {
			return err
		}
		yield := harvest.Yield{Found: n.Found, Unsearched: len(n.Unsearched), Requests: n.Requests, Spent: n.Spent, Budget: n.Budget, Obstacle: n.Obstacle}
		report = FetchReport{Summary: summarizeLookUp(yield, len(planned)), Lacking: describeLacks(yield), LookedUp: make([]bool, len(entries))}
		for _, i := range n.Missing {
			report.LookedUp[planned[i]] = true
		}
		return nil
	})
	if errors.Is(err, ErrNothingFetched) && slices.Contains(report.LookedUp, true) {
		return report, nil
	}
	return report, err
}

func summarizeLookUp(y harvest.Yield, entries int) string {
	return fmt.Sprintf("Found %s of %s in OpenAlex, in %s, for %s of %s.", console.Number(y.Found), console.Count(entries, "entry"),
		console.Count(y.Requests, "request"), console.Number(y.Spent), console.Count(y.Budget, "credit"))
}

// chooseDespiteMistakes also takes a few works that an entry may be meant for but gets wrong.
func chooseDespiteMistakes(entry *record.Record, works []*record.Record) []*record.Record {
	const mostWorks = 3
	chosen := chooseWorks(entry, works)
	if len(chosen) == 0 {
		cited := match.NewProfile(entry, 0)
		chosen = slices.DeleteFunc(slices.Clone(works), func(work *record.Record) bool {
			compared := match.CompareFields(nil, cited, match.NewProfile(work, 0))
			return !compared.NearTitle || !compared.SharesAuthors && (compared.Title <= 0 || !compared.Distinctive)
		})
	}
	return chosen[:min(len(chosen), mostWorks)]
}
