package harvest

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/record"
)

const (
	// The costs of requests, in credits.
	pageCost   = 1
	searchCost = 10

	// maxHopeless is how many requests of one kind may fail although they cannot be halved, before
	// the fault is taken to be the server's.
	maxHopeless = 3
)

var errBrokeOff = errors.New("a list of works broke off before its end")

// An explorer is one call of Around or ForQuery: the state that its steps share.
type explorer struct {
	*client
	Neighbourhood
	store        Store
	bibliography Bibliography
	searches     map[string]search // by the entry's description

	save func() error // writes the checkpoint, which holds searches
	// widen fetches works near the seeds, among which further entries may be found without a search.
	widen func(context.Context) error

	works    map[string]*record.Record   // those staged, by key
	byName   map[string][]*record.Record // the same, by each id and by each of describedNames
	citers   map[string]int              // how many OpenAlex knows of
	asked    map[string]bool             // keys that were requested, whether or not they came
	seeds    map[string]bool             // keys of the entries' works
	found    map[*record.Record][]string // the same, by entry
	answered map[string]bool             // the ids, and the names of searches, that this call had a reply for

	seedLists   []*citerList // the citers of the seeds
	longestList int          // the most works to ask for the citers of at once

	// These are what OpenAlex's replies have taught this call.
	knowsCorpus, wantsXpac bool // which of the two parameters it takes
	noRequests, noSearches embargo
	waited                 time.Duration // for searches

	gaps        []gap
	part        string // of the current step
	share       int    // the percentage that it may spend, of what was left before it
	spentBefore int    // credits spent before it
	cost        int    // of the current request
	// usualAttempts is how often a request is tried, unless the one before it failed.
	usualAttempts int
}

// An embargo is a time in which OpenAlex has asked not to be sent some requests.
type embargo struct {
	until time.Time
	cause error
}

func newExplorer(store Store, b Bibliography, opts Options) (*explorer, error) {
	c, err := newClient(openAlex, opts)
	if err != nil {
		return nil, err
	}
	x := &explorer{
		client: c, store: store, bibliography: b, searches: map[string]search{},
		works: map[string]*record.Record{}, byName: map[string][]*record.Record{}, citers: map[string]int{},
		asked: map[string]bool{}, seeds: map[string]bool{}, found: map[*record.Record][]string{}, answered: map[string]bool{},
		longestList: worksPerPage, usualAttempts: c.attempts,
	}
	x.Budget = cmp.Or(b.Budget, DefaultBudget)
	c.charge = x.pay
	return x, nil
}

// hurry is for when someone is waiting, who would rather have a poorer answer than none for minutes.
func (x *explorer) hurry() {
	const attempts, backoff = 4, 500 * time.Millisecond
	x.attempts, x.usualAttempts = attempts, attempts
	x.backoff = min(x.backoff, backoff)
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

// stagePage fetches and stages one page, and adds its new works to count.
func (x *explorer) stagePage(ctx context.Context, query url.Values, seen int, count *int) (page, error) {
	p, fetchErr := x.lookUp(ctx, query, seen)
	added, err := x.stage(ctx, p.entries)
	*count += added
	return p, cmp.Or(err, fetchErr)
}

// lookUp fetches one page of works. With errBrokeOff, it returns what there is of the page.
func (x *explorer) lookUp(ctx context.Context, query url.Values, seen int) (page, error) {
	isSearch := query.Has("search") || query.Has("search.title")
	x.cost = pageCost
	own := &x.noRequests
	if isSearch {
		x.cost = searchCost
		own = &x.noSearches
	}
	for _, e := range []embargo{x.noRequests, *own} {
		if time.Now().Before(e.until) {
			return page{}, e.cause
		}
	}
	isList := strings.Contains(query.Get("filter"), "|")
	var askedToWait time.Duration
	x.isFinal = func(r *refusal) bool {
		askedToWait += r.wait
		return isSearch && isThrottled(r) || isList && isTooHard(r) || askedToWait > x.MaxWait
	}
	p, err := x.fetchFromWholeCorpus(ctx, query, seen)
	maps.Copy(x.citers, p.citers)
	if err == nil && p.mayBeCut() && !p.drifted() {
		return p, redactedError{errBrokeOff.Error(), errBrokeOff}
	}

	r, isRefusal := errors.AsType[*refusal](err)
	switch {
	case err == nil:
		x.attempts = x.usualAttempts
	case isRefusal && r.pausesSearch():
		x.noSearches = embargo{time.Now().Add(freshFor), err}
	case isRefusal && r.isTemporary() && r.wait > 0:
		*own = embargo{time.Now().Add(max(r.wait, time.Second)), err}
		if isThrottled(r) {
			x.Spent -= x.cost // it was turned away before any work was done
		}
	case !isTooHard(err) && !errors.Is(err, errBudget):
		x.attempts = 1 // so that a server which is down holds up each later step only briefly
	}
	return p, err
}

// fetchFromWholeCorpus also asks for the works that OpenAlex leaves out by default, which is much
// of what repositories hold. A server that refuses the parameter for that gets its older form.
func (x *explorer) fetchFromWholeCorpus(ctx context.Context, query url.Values, seen int) (page, error) {
	fetchWith := func(name, value string) (page, error) {
		widened := maps.Clone(query)
		widened.Set(name, value)
		return x.fetchWhole(func() (page, error) { return x.client.works(ctx, widened, seen) })
	}
	isRefused := func(err error) bool { return refusedWith(err, http.StatusBadRequest, http.StatusForbidden) }
	if !x.wantsXpac {
		p, err := fetchWith("corpus", "all")
		x.knowsCorpus = x.knowsCorpus || err == nil
		if x.knowsCorpus || !isRefused(err) {
			return p, err
		}
	}
	p, err := fetchWith("include_xpac", "true")
	x.wantsXpac = x.wantsXpac || !isRefused(err)
	return p, err
}

// isTooHard reports whether a request that names several things failed in a way that may be due to
// their number, or to one of them.
func isTooHard(err error) bool {
	return errors.Is(err, errBrokeOff) || refusedWith(err, http.StatusBadRequest, http.StatusRequestURITooLong, http.StatusGatewayTimeout)
}

// inBatches calls fetch for the values, size at a time. It halves a batch that is too hard, so
// that one bad value costs no other.
func inBatches(values []string, size int, fetch func(batch []string) error) error {
	var hopeless []error
	batches := slices.Collect(slices.Chunk(values, size))
	for len(batches) > 0 && len(hopeless) < maxHopeless {
		batch := batches[0]
		batches = batches[1:]
		switch err := fetch(batch); {
		case err == nil:
		case !isTooHard(err):
			return err
		case len(batch) == 1:
			hopeless = append(hopeless, err)
		default:
			batches = slices.Insert(batches, 0, batch[:len(batch)/2], batch[len(batch)/2:])
		}
	}
	return cmp.Or(hopeless...)
}

// excuse returns nil if err is OpenAlex's lasting refusal of a request that the harvest can do without.
func (x *explorer) excuse(err error) error {
	r, isRefusal := errors.AsType[*refusal](err)
	if !isRefusal || r.isTemporary() || r.pausesSearch() {
		return err
	}
	x.note("going on without a request that was refused: %v", r)
	return nil
}

func anyOf(field string, values []string) url.Values {
	return url.Values{"filter": {field + ":" + strings.Join(values, "|")}}
}
