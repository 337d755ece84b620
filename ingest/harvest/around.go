package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

// DefaultBudget is half of the 1,000 credits that OpenAlex allows a day without a
// key. A page of up to 100 works costs one credit, and a search by title ten.
const DefaultBudget = 500

const (
	// The costs of requests, in credits.
	pageCost   = 1
	searchCost = 10

	// These keep a large budget from going to ever less relevant works.
	citerRounds   = 4
	maxCitedWorks = 10_000
)

// The percentage that each step of Around may spend, of the credits that are left before it.
const (
	entriesShare    = 70
	referencesShare = 50
	citersShare     = 70
	secondRingShare = 100
)

var (
	errBudget = errors.New("the budget is spent")
	// errNoSearch says that OpenAlex gave no answer to a search.
	errNoSearch = errors.New("the search was not answered")
)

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
// Searches by title, which cost the most, are remembered. A call after an
// interrupted one does not repeat them, and one after a finished call can spend
// its budget on other entries.
func Around(ctx context.Context, store Store, b Bibliography, opts Options) (Neighbourhood, error) {
	x, err := newExplorer(store, b, opts)
	if err != nil {
		return Neighbourhood{}, err
	}
	cp, err := x.checkpoint(store, "searches by title", &x.searches)
	if err != nil {
		return x.Neighbourhood, err
	}
	x.save = func() error { return cp.save(x.searches) }
	x.report = func() { x.progress("spending credits", int64(x.Spent), int64(x.Budget)) }
	x.widen = x.fetchSomeReferences
	for _, step := range []func(context.Context) error{x.findEntries, x.fetchReferences, x.fetchCiters, x.fetchSecondRing} {
		if err := step(ctx); err != nil && !errors.Is(err, errBudget) {
			return x.Neighbourhood, err
		}
	}
	x.settleSearches()
	return x.Neighbourhood, x.save()
}

// An explorer is one call of Around or ForQuery.
type explorer struct {
	*client
	Neighbourhood
	store        Store
	bibliography Bibliography
	searches     map[string]search // by the entry's description

	save   func() error // writes the checkpoint, which holds searches
	report func()       // tells of the progress
	// widen fetches works near the seeds, among which further entries may be found without a search.
	widen func(context.Context) error

	works  map[string]*record.Record   // those staged, by key
	byName map[string][]*record.Record // the same, by each id and by each of describedNames
	citers map[string]int              // how many OpenAlex knows of
	asked  map[string]bool             // keys that were requested, whether or not they came
	seeds  map[string]bool             // keys of the entries' works
	found  map[*record.Record][]string // the same, by entry

	searchIsDown bool
	// lackedCredits says that OpenAlex had too few left for a request that the budget allowed.
	lackedCredits bool

	cost        int // of the current request
	spentBefore int // credits spent before the current step
	share       int // the percentage that this step may spend, of what was left before it
}

func newExplorer(store Store, b Bibliography, opts Options) (*explorer, error) {
	c, err := newClient(openAlex, opts)
	if err != nil {
		return nil, err
	}
	x := &explorer{
		client: c, store: store, bibliography: b, searches: map[string]search{},
		works: map[string]*record.Record{}, byName: map[string][]*record.Record{},
		citers: map[string]int{}, asked: map[string]bool{}, seeds: map[string]bool{}, found: map[*record.Record][]string{},
	}
	x.Budget = cmp.Or(b.Budget, DefaultBudget)
	c.charge = func() error {
		err := x.pay()
		if err == nil {
			x.Requests++
		}
		return err
	}
	return x, nil
}

// affords reports whether the current step may spend cost, if the whole call may spend total.
func (x *explorer) affords(cost, total int) bool {
	limit := x.spentBefore + ((total-x.spentBefore)*x.share+99)/100 // rounded up
	return x.Spent+cost <= limit
}

// available is the budget, or less if OpenAlex has fewer credits left for the caller.
func (x *explorer) available() int {
	return x.Spent + min(x.Budget-x.Spent, x.credits)
}

// noteObstacle reports what holds the harvest back, unless it has just done so.
func (x *explorer) noteObstacle(obstacle string) {
	if x.Obstacle != obstacle {
		x.Obstacle = obstacle
		x.note("%s", obstacle)
	}
}

// pay charges the current request to the budget, or returns errBudget.
func (x *explorer) pay() error {
	if !x.affords(x.cost, x.Budget) {
		return errBudget
	}
	if !x.affords(x.cost, x.available()) {
		x.lackedCredits = true
		x.noteObstacle(x.outOfCredits())
		return errBudget
	}
	x.Spent += x.cost
	x.report()
	return nil
}

// allow lets what follows spend a share of the credits that are left.
func (x *explorer) allow(percent int) {
	x.spentBefore, x.share = x.Spent, percent
}

// stage stores entries, and returns how many works are new to this call.
func (x *explorer) stage(ctx context.Context, entries []ingest.Entry) (int, error) {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e ingest.Entry) bool { return e.Record != nil && x.works[e.Record.Key] != nil })
	before := len(x.works)
	for _, e := range entries {
		if r := e.Record; r != nil {
			x.works[r.Key] = r
			names := append(identifiers(r), describedNames(r)...)
			slices.Sort(names)
			for _, name := range slices.Compact(names) {
				x.byName[name] = append(x.byName[name], r)
			}
		}
	}
	return len(x.works) - before, x.store.Stage(ctx, entries)
}

// lookUp fetches one page of works, at the price of such a request.
func (x *explorer) lookUp(ctx context.Context, query url.Values, seen int) (page, error) {
	x.cost = pageCost
	if query.Has("search") || query.Has("search.title") {
		x.cost = searchCost
	}
	return x.fetchPage(ctx, query, seen)
}

// fetchPage fetches one page of works, and charges x.cost for each attempt.
func (x *explorer) fetchPage(ctx context.Context, query url.Values, seen int) (page, error) {
	query.Set("corpus", "all") // by default OpenAlex leaves out much of what repositories hold
	p, err := x.fetchWhole(func() (page, error) { return x.client.works(ctx, query, seen) })
	maps.Copy(x.citers, p.citers)
	return p, err
}

// stagePage fetches and stages one page, and adds its new works to count.
func (x *explorer) stagePage(ctx context.Context, query url.Values, seen int, count *int) (page, error) {
	p, err := x.lookUp(ctx, query, seen)
	if err != nil {
		return page{}, err
	}
	added, err := x.stage(ctx, p.entries)
	*count += added
	return p, err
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
	for batch := range slices.Chunk(keys, worksPerPage) {
		if _, err := x.stagePage(ctx, anyOf("openalex", batch), 0, count); err != nil {
			return err
		}
		for _, key := range batch {
			x.asked[key] = true
		}
	}
	return nil
}

func anyOf(field string, values []string) url.Values {
	return url.Values{"filter": {fmt.Sprintf("%s:%s", field, strings.Join(values, "|"))}}
}

func (x *explorer) fetchReferences(ctx context.Context) error {
	x.allow(referencesShare)
	return x.fetchCited(ctx, slices.Collect(maps.Keys(x.seeds)), maxCitedWorks, &x.References)
}

// fetchSomeReferences fetches a few pages of the seeds' references. Entries often cite each
// other, and a hundred references cost a tenth of one search.
func (x *explorer) fetchSomeReferences(ctx context.Context) error {
	const pages = 5
	return x.fetchCited(ctx, slices.Collect(maps.Keys(x.seeds)), pages*worksPerPage, &x.References)
}

// fetchSecondRing fetches the works that those fetched so far cite most.
func (x *explorer) fetchSecondRing(ctx context.Context) error {
	x.allow(secondRingShare)
	return x.fetchCited(ctx, slices.Collect(maps.Keys(x.works)), maxCitedWorks, &x.SecondRing)
}

// fetchCiters fetches the works that cite the seeds.
func (x *explorer) fetchCiters(ctx context.Context) error {
	x.allow(citersShare)
	lists := x.groupCiters(slices.Collect(maps.Keys(x.seeds)), worksPerPage)
	return x.fetchLists(ctx, lists, citerRounds, &x.Citers)
}
