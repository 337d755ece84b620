package harvest

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/citewalk/citewalk/ingest/record"
)

// A Query is a question that someone is waiting to have answered.
type Query struct {
	Bibliography
	// Completed has, for some of the entries, a fuller record to look for in the entry's place.
	Completed map[*record.Record]*record.Record
	// About is a phrase, or a title and on the next lines an abstract.
	About string
	// Recent also asks for the works on the same topics that were published since Since, cited or
	// not. If Since is zero, that is 30 days before the newest work.
	Recent bool
	Since  time.Time
}

func (q *Query) sought(entry *record.Record) *record.Record { return cmp.Or(q.Completed[entry], entry) }

// Disclosed returns all that ForQuery may send of the user's own: the ids that it looks up, and
// the words that it searches for. A title's words may also be sent with their punctuation. Whatever
// else it sends comes from OpenAlex's replies.
func (q *Query) Disclosed() (ids, searches []string) {
	ids, searches = []string{}, subjectSearches(q.About)
	for _, entry := range q.Entries {
		sought := q.sought(entry)
		ids = append(ids, identifiers(sought)...)
		if titles := searchTitles(sought); len(titles) > 0 {
			searches = append(searches, titles[len(titles)-1]) // the others are the start of it
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), append([]string{}, searches...)
}

// A Yield says what ForQuery did.
type Yield struct {
	// Found and Unsearched count entries, with those that earlier calls dealt with. The
	// unsearched ones may be in OpenAlex, but the budget or an obstacle ruled out a search.
	Found, Unsearched int
	// Works counts those that no earlier call had fetched.
	Works                   int
	Requests, Spent, Budget int
	// Unfinished names the parts of the neighbourhood that were not fetched whole, and Obstacle
	// says why, unless the cause is the budget.
	Unfinished []string
	Obstacle   string
}

// ForQuery harvests from OpenAlex what it takes to answer a query nearly as all of OpenAlex would.
// That is what Around fetches, with more care for the works that are likely to be results.
//
// It remembers what it fetched. A later call deals only with the entries that are new to it or that
// were left unfinished, and after a day also asks for the latest citers of the others. It soon gives
// up on a failing server. That is an obstacle and no error, since what else came is still of use.
func ForQuery(ctx context.Context, store Store, q Query, opts Options) (Yield, error) {
	f, err := newFetcher(store, q, opts)
	if err != nil {
		return Yield{}, err
	}
	err = f.run(ctx, f.steps())
	if err == nil {
		f.recordVisits()
	}
	if f.Requests > 0 {
		err = errors.Join(err, f.save())
	}
	return f.yield(), err
}

// The parts whose gaps leave only themselves due, as does entriesPart.
const (
	subjectPart = "works on your subject"
	latestPart  = "the latest citers"
	recentPart  = "recent works"
)

// A fetcher is one call of ForQuery. Its explorer has only the entries that are due, as they are sought.
type fetcher struct {
	*explorer
	query   Query
	journal *journal
	now     time.Time

	// These are what the journal says is left to do.
	dueEntries   []*record.Record // as the query gives them
	subjectIsDue bool
	retried      map[string]bool // the names of those that an earlier call left unfinished
	stale        []string        // names of the visits whose latest citers are to be fetched
	// These are what the journal has on the rest.
	earlierSeeds                    []string
	earlierFound, earlierUnsearched int

	subjectSeeds []string // keys of the best hits for query.About
}

func newFetcher(store Store, q Query, opts Options) (*fetcher, error) {
	x, err := newExplorer(store, q.Bibliography, opts)
	if err != nil {
		return nil, err
	}
	x.hurry()
	f := &fetcher{explorer: x, query: q, now: time.Now().UTC(), retried: map[string]bool{}}
	x.widen = f.widenSeeds
	if err := f.openJournal(); err != nil {
		return nil, err
	}
	f.findDue()
	return f, nil
}

// steps returns those that are due, the most needed first. Without new seeds, the steps
// around them ask for nothing.
func (f *fetcher) steps() []step {
	steps := f.entrySteps(entriesShare)
	if f.subjectIsDue {
		// It goes ahead of the searches for entries, which may take most of the budget.
		steps = slices.Insert(steps, len(steps)-1, step{subjectPart, 100, searching, f.searchSubject})
	}
	steps = append(steps,
		step{"references", 30, inTurn, f.takeUpEarlierSeeds},
		step{"references", 30, anyTime, f.fetchSeedReferences},
		step{"citers", 60, anyTime, f.fetchSeedCiters},
		step{latestPart, 50, inTurn, f.fetchLatestCiters})
	if f.query.Recent {
		steps = append(steps, f.recentSteps()...)
	}
	const lateFinds = "the rest of your papers' neighbours"
	return append(steps,
		step{"works cited with yours", 50, anyTime, f.fetchCocited},
		step{lateFinds, 50, inTurn, f.fetchAroundLateFinds},
		step{"citers of likely results", 70, inTurn, f.fetchCandidateCiters},
		step{"the wider field", 80, inTurn, f.fetchWiderField},
		step{lateFinds, 100, inTurn, f.fetchAroundLateFinds})
}

func (f *fetcher) yield() Yield {
	y := Yield{
		Found: f.earlierFound + f.Found, Unsearched: f.earlierUnsearched + len(f.Unsearched),
		Requests: f.Requests, Spent: f.Spent, Budget: f.Budget, Obstacle: f.Obstacle,
	}
	for _, g := range f.gaps {
		if !slices.Contains(y.Unfinished, g.part) {
			y.Unfinished = append(y.Unfinished, g.part)
		}
	}
	for key := range f.works {
		if !f.journal.held[key] {
			y.Works++
		}
	}
	return y
}
