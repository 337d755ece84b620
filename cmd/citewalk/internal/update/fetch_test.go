package update

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/openalextest"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store"
)

// A memory is a harvest.Store.
type memory struct {
	harvest.Store
	works       map[string]ingest.Entry
	checkpoints map[string][]byte
}

func newMemory() *memory {
	return &memory{works: map[string]ingest.Entry{}, checkpoints: map[string][]byte{}}
}

func (m *memory) Stage(_ context.Context, entries []ingest.Entry) error {
	for _, e := range entries {
		m.works[e.Record.Key] = e
	}
	return nil
}

func (m *memory) Checkpoint(name string) ([]byte, error) { return m.checkpoints[name], nil }

func (m *memory) SaveCheckpoint(name string, state []byte) error {
	m.checkpoints[name] = state
	return nil
}

// madeUpField returns works of which each cites a few of those shortly before it.
func madeUpField(size int) (works []openalextest.Work) {
	dice := rand.New(rand.NewPCG(1, 2))
	word := func() string {
		letters := make([]byte, 7)
		for i := range letters {
			letters[i] = byte('a' + dice.IntN(26))
		}
		return string(letters)
	}
	for n := range size {
		work := openalextest.Work{
			ID: fmt.Sprint(n), Title: fmt.Sprintf("The %s of %s, %s and %s", word(), word(), word(), word()),
			Authors: []string{"Ann " + word()}, Year: 1960 + 30*n/size,
		}
		for range min(n, 3) {
			work.References = append(work.References, fmt.Sprint(n-1-dice.IntN(min(n, 300))))
		}
		works = append(works, work)
	}
	return works
}

// A trial fetches for one query from the stand-in, into memory.
type trial struct {
	*openalextest.Service
	*memory
	query harvest.Query
	// These are of the last fetch.
	said, stages []string
	took         time.Duration
}

// newTrial has a list of titles without ids. The first inexact of them lack a comma, so that only a search finds them.
func newTrial(t *testing.T, entries, inexact int) *trial {
	t.Setenv("OPENALEX_API_KEY", "")
	works := madeUpField(1500)
	f := &trial{Service: openalextest.Start(t, works), memory: newMemory()}
	f.query.Choose = chooseWorks
	for n := range entries {
		work := works[1400-n*(1300/entries)]
		if n < inexact {
			work.Title = strings.ReplaceAll(work.Title, ",", "")
		}
		f.query.Entries = append(f.query.Entries, &record.Record{Title: work.Title, Authors: work.Authors, Year: work.Year})
	}
	return f
}

func (f *trial) run(ctx context.Context) (harvest.Yield, error) {
	f.said, f.stages = nil, nil
	u := Updater{
		Warn:     func(message string) { f.said = append(f.said, message) },
		Progress: func(stage string, _, _ int64) { f.stages = append(f.stages, stage) },
	}
	f.TakeRequests()
	began := time.Now()
	yield, err := harvest.ForQuery(ctx, f.memory, f.query, u.fetchOptions(FetchSettings{BaseURL: f.URL}))
	f.took = time.Since(began)
	f.said = append(f.said, describeLacks(yield)...)
	return yield, err
}

// fetch runs by the fake clock, with a fault or nil.
func (f *trial) fetch(t *testing.T, fault openalextest.Fault) (yield harvest.Yield) {
	t.Helper()
	f.SetFault(fault)
	f.OnFakeClock(t, func(t *testing.T) {
		var err error
		yield, err = f.run(t.Context())
		must(t, err)
	})
	return yield
}

// unbroken returns the keys of the works that a fetch gets on a calm day.
func (f *trial) unbroken(t *testing.T) (keys []string, requests int) {
	yield := f.fetch(t, nil)
	if yield.Works == 0 {
		t.Fatalf("an unbroken fetch gave %+v", yield)
	}
	keys = slices.Collect(maps.Keys(f.works))
	f.memory = newMemory()
	return keys, yield.Requests
}

func (f *trial) wantNearlyAll(t *testing.T, keys []string, when string) {
	t.Helper()
	lacking := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return f.works[key].Record != nil })
	if 100*len(lacking) > 5*len(keys) {
		t.Errorf("%s, %d of %d works are lacking", when, len(lacking), len(keys))
	}
}

func wantText(t *testing.T, lines []string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if text := strings.Join(lines, "\n"); !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func isSearch(query url.Values) bool { return query.Has("search") || query.Has("search.title") }

func searches(requests []url.Values) int {
	return len(slices.DeleteFunc(requests, func(query url.Values) bool { return !isSearch(query) }))
}

// reply answers the requests that match, with a body and perhaps a Retry-After.
func reply(matches func(url.Values) bool, status int, retryAfter, body string) openalextest.Fault {
	return func(w http.ResponseWriter, r *http.Request) bool {
		if !matches(r.URL.Query()) {
			return false
		}
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(status)
		fmt.Fprint(w, body)
		return true
	}
}

func always(url.Values) bool { return true }

const (
	noHits    = `{"meta": {"count": 0}, "results": []}`
	rateLimit = `{"error": "Rate limit exceeded", "message": "Try again later", "retryAfter": 30}`
)

func TestFortyTitlesAreFoundForFewCredits(t *testing.T) {
	f := newTrial(t, 40, 4)
	if yield := f.fetch(t, nil); yield.Found != 40 || f.Credits.Load() > 100 {
		t.Errorf("%+v, for %d credits", yield, f.Credits.Load())
	}
}

func TestTitlesStayTextAndAreDisclosed(t *testing.T) {
	exact := []string{
		"Cats, dogs, and other filters", "A prototype: walking on graphs,type:article", "Über naïve 100% & a+b=c walkers?",
		"Dynamo", "Kelp forests of the northern coast.",
	}
	searched := []string{`On "so-called" random walks`, "Either this | or that other thing", "!Kung foragers of the desert"}
	var works []openalextest.Work
	f := newTrial(t, 0, 0)
	for n, title := range slices.Concat(exact, searched) {
		works = append(works, openalextest.Work{ID: fmt.Sprint(n), Title: title, Authors: []string{"Ada Lovelace"}, Year: 1999})
		cited := strings.NewReplacer("Dynamo", "Dynamo: a key-value store", "coast.", "coast", "Cats", "CATS").Replace(title)
		f.query.Entries = append(f.query.Entries, &record.Record{Title: cited, Authors: works[n].Authors, Year: 1999})
	}
	f.SetWorks(works)
	yield := f.fetch(t, nil)
	requests := f.TakeRequests()
	if made := searches(slices.Clone(requests)); yield.Found != len(works) || made != len(searched) || len(f.said) > 0 {
		t.Errorf("%+v, after %d searches and the notes %q", yield, made, f.said)
	}
	_, disclosed := f.query.Disclosed()
	word := regexp.MustCompile(`[\pL\pN]+`)
	for _, request := range requests {
		if titles, ok := strings.CutPrefix(request.Get("filter"), "display_name:"); ok {
			wantText(t, disclosed, word.FindAllString(strings.ToLower(titles), -1)...)
		}
	}
}

func TestARefusedFilterOfTitlesLeavesThemToSearches(t *testing.T) {
	f := newTrial(t, 10, 0)
	if yield := f.fetch(t, openalextest.Refuse("display_name", http.StatusBadRequest, "not a valid field")); yield.Found != 10 || len(yield.Unfinished) > 0 {
		t.Errorf("%+v", yield)
	}
}

func TestAThrottledSearchWaitsAfterTheOtherWork(t *testing.T) {
	f := newTrial(t, 10, 3)
	f.query.About = madeUpField(1500)[700].Title
	want, _ := f.unbroken(t)
	var first time.Time
	isEarly := func(query url.Values) bool {
		if isSearch(query) && first.IsZero() {
			first = time.Now()
		}
		return isSearch(query) && time.Since(first) < 30*time.Second
	}
	yield := f.fetch(t, reply(isEarly, http.StatusTooManyRequests, "30", rateLimit))
	if yield.Found != 10 || yield.Obstacle != "" || f.took != 30*time.Second {
		t.Errorf("%+v, after %v", yield, f.took)
	}
	f.wantNearlyAll(t, want, "after the wait")
	wantText(t, f.said, "waiting 30 seconds", "OPENALEX_API_KEY")
	wait := slices.Index(f.stages, "waiting for OpenAlex, seconds left")
	wantText(t, f.stages[:max(wait, 0)], "references", "citers")

	f.memory = newMemory()
	yield = f.fetch(t, reply(isSearch, http.StatusTooManyRequests, "30", rateLimit))
	if yield.Found < 7 || f.took != time.Minute {
		t.Errorf("while searches stay throttled: %+v, after %v", yield, f.took)
	}
	f.fetch(t, nil)
	f.wantNearlyAll(t, want, "once they are not")
}

func TestABusyDayCostsNoWorks(t *testing.T) {
	f := newTrial(t, 40, 2)
	want, _ := f.unbroken(t)
	if yield := f.fetch(t, f.Busy()); yield.Obstacle != "" {
		t.Errorf("%+v", yield)
	}
	f.wantNearlyAll(t, want, "on a busy day")
	sent := map[string]bool{}
	for _, request := range f.TakeRequests() {
		if sent[request.Encode()] && !isSearch(request) {
			t.Errorf("%v was sent twice", request)
		}
		sent[request.Encode()] = true
	}
}

func TestAFailedStepCancelsNoOther(t *testing.T) {
	f := newTrial(t, 20, 0)
	want, _ := f.unbroken(t)
	yield := f.fetch(t, openalextest.Refuse("cites:", http.StatusGatewayTimeout, "too slow"))
	if !slices.Contains(yield.Unfinished, "citers") || slices.Contains(yield.Unfinished, "the wider field") || yield.Requests > 50 {
		t.Errorf("%+v", yield)
	}
	wantText(t, f.stages, "the wider field")
	f.fetch(t, nil)
	f.wantNearlyAll(t, want, "after a second run")
}

func TestAFetchThatIsCutOffEndsAsAnUnbrokenOne(t *testing.T) {
	f := newTrial(t, 12, 3)
	want, requests := f.unbroken(t)
	dice := rand.New(rand.NewPCG(3, 4))
	for round := range 24 {
		how, last := []string{"an outage", "a short outage", "a cancel", "a kill"}[round%4], dice.IntN(requests)
		f.memory = newMemory()
		f.OnFakeClock(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var onDisk map[string][]byte
			seen := 0
			isCut := func(url.Values) bool {
				seen++
				if seen == last+1 && !strings.HasSuffix(how, "outage") {
					onDisk = maps.Clone(f.checkpoints)
					cancel()
				}
				return seen > last && (how != "a short outage" || seen <= last+4)
			}
			f.SetFault(reply(isCut, http.StatusServiceUnavailable, "", ""))
			if _, err := f.run(ctx); !errors.Is(err, ctx.Err()) {
				t.Fatal(err)
			}
			if how == "a kill" {
				f.checkpoints = onDisk
			}
		})
		when := fmt.Sprintf("after %s at request %d of %d", how, last, requests)
		f.fetch(t, nil)
		f.wantNearlyAll(t, want, when)
		if yield := f.fetch(t, nil); yield.Requests > 0 || yield.Found != 12 {
			t.Errorf("%s, a third run gave %+v", when, yield)
		}
	}
}

func TestASearchWithoutHitsIsMadeAgainInTwoMoreRuns(t *testing.T) {
	empty := reply(isSearch, http.StatusOK, "", noHits)
	for _, about := range []string{"", "the " + strings.Fields(madeUpField(1500)[700].Title)[1]} {
		f := newTrial(t, 1, 1)
		f.query.About = about
		if about != "" {
			f.query.Entries = nil
		}
		for run, want := range []int{1, 1, 1, 0} {
			f.fetch(t, empty)
			if made := searches(f.TakeRequests()); made != want {
				t.Errorf("about %q, run %d made %d searches", about, run, made)
			}
		}
		f.memory = newMemory()
		want, _ := f.unbroken(t)
		f.fetch(t, empty)
		f.fetch(t, nil)
		f.wantNearlyAll(t, want, "once the search answers")
	}
}

func TestAJournalWithoutAVersionIsNotTrusted(t *testing.T) {
	f := newTrial(t, 5, 1)
	first := f.fetch(t, nil)
	for name, saved := range f.checkpoints {
		f.checkpoints[name] = []byte(strings.Replace(string(saved), `"version":1,`, "", 1))
	}
	want := slices.Collect(maps.Keys(f.works))
	clear(f.works)
	if again := f.fetch(t, nil); again.Found != first.Found || searches(f.TakeRequests()) > 0 {
		t.Errorf("%+v, and at first %+v", again, first)
	}
	f.wantNearlyAll(t, want, "with an old journal")
}

func TestRemovingTheSourceForgetsSearchesThatBroughtNoRecord(t *testing.T) {
	f := newTrial(t, 0, 0)
	u := Updater{Dir: t.TempDir()}
	plan, err := u.Plan(t.Context(), Question{Entries: readBibTeX(t, "@article{a, title = {Lost for good}}")})
	must(t, err)
	searchesOfAFetch := func() int {
		if _, err := u.Fetch(t.Context(), plan, FetchSettings{BaseURL: f.URL}); !errors.Is(err, ErrNothingFetched) {
			t.Fatal(err)
		}
		return searches(f.TakeRequests())
	}
	remove := func(source string) error {
		return WithLock(u.Dir, func(w *store.Writer) error {
			_, err := w.Remove(t.Context(), store.Removal{Source: source})
			return err
		})
	}
	for range 3 {
		searchesOfAFetch()
	}
	if remove("openalx") == nil || searchesOfAFetch() != 0 {
		t.Error("a misspelt source was removed")
	}
	must(t, remove("openalex"))
	if searchesOfAFetch() != 1 {
		t.Error("the search is still remembered")
	}
}

func TestOddRecordsAreFoundAndThenMatched(t *testing.T) {
	authors := []string{"Ashish Vaswani", "Noam Shazeer", "Niki Parmar", "Jakob Uszkoreit", "Llion Jones", "Aidan Gomez", "Lukasz Kaiser", "Illia Polosukhin"}
	famous := openalextest.Work{Title: "Attention Is All You Need", Authors: authors, Year: 2017}
	misdated, merged, hidden := famous, famous, famous
	misdated.Year, misdated.ArXiv = 2025, "1706.03762"
	merged.DOI, merged.OtherDOIs = "10.1000/journal", []string{"10.1101/2016.01.02.123456"}
	hidden.Peripheral = true
	byTitle := fmt.Sprintf("title = {Attention is all you need}, author = {%s}, year = 2017", strings.Join(authors, " and "))
	for name, c := range map[string]struct {
		entry string
		works []openalextest.Work
	}{
		"a wrong year":          {byTitle, []openalextest.Work{misdated}},
		"a DOI among locations": {"doi = {10.1101/2016.01.02.123456}", []openalextest.Work{merged}},
		"four copies":           {byTitle, slices.Repeat([]openalextest.Work{famous}, 4)},
		"outside the core":      {byTitle, []openalextest.Work{hidden}},
	} {
		t.Run(name, func(t *testing.T) {
			works := madeUpField(20)
			for n, work := range c.works {
				work.ID, work.References = fmt.Sprint("odd", n), []string{"5", "9"}
				works = append(works, work)
			}
			service := openalextest.Start(t, works)
			service.SetFault(openalextest.Refuse("corpus", http.StatusBadRequest, "corpus is not a valid parameter"))
			dir, entries := t.TempDir(), readBibTeX(t, "@article{a, "+c.entry+"}")
			report := fetchFor(t, dir, Question{Entries: entries}, FetchSettings{BaseURL: service.URL})
			wantText(t, []string{report.Summary}, "Found 1 of 1")
			e, err := engine.Open(dir)
			must(t, err)
			defer e.Close()
			seeds, err := e.Resolve(t.Context(), entries)
			if err != nil || seeds[0].Status != engine.Matched {
				t.Errorf("the entry is %+v: %v", seeds, err)
			}
		})
	}
}

func TestNamesakesAreNoCopies(t *testing.T) {
	const title = "A survey of random walks on graphs"
	f := newTrial(t, 0, 0)
	works := madeUpField(4)
	for n := range works {
		works[n].Title = title
	}
	f.SetWorks(works)
	f.query.Entries = []*record.Record{{Title: title}}
	if yield := f.fetch(t, nil); yield.Found > 0 {
		t.Errorf("%+v", yield)
	}
}

func TestEveryFaultIsToldInPlainWords(t *testing.T) {
	jargon := regexp.MustCompile(`[{}]|EOF|\d[hm]\d+[ms]|\dm?s\b|tcp|context`)
	check := func(t *testing.T, f *trial, wanted ...string) {
		t.Helper()
		wantText(t, f.said, append(wanted, "lacking", "your papers", "fetch again later")...)
		for _, line := range f.said {
			if jargon.MatchString(line) {
				t.Errorf("jargon in %q", line)
			}
		}
	}
	const key = "a free key in OPENALEX_API_KEY"
	silence, _ := openalextest.Stall("")
	for name, c := range map[string]struct {
		fault  openalextest.Fault
		wanted []string
	}{
		"throttled searches": {reply(isSearch, 429, "40", rateLimit), []string{"too busy for searches", "waiting 40 seconds", key}},
		"a long throttle":    {reply(isSearch, 429, "200", rateLimit), []string{"too busy for searches", key}},
		"all is throttled":   {reply(always, 429, "30", rateLimit), []string{"trying again in 30 seconds", key}},
		"no credits":         {reply(always, 429, "3600", rateLimit), []string{"the day's credits", "midnight", key}},
		"paused searches":    {reply(isSearch, 503, "", `{"error": "Anonymous search is paused"}`), []string{"paused searches", key}},
		"maintenance":        {reply(always, 503, "3600", `{"error": {"message": "Back soon"}}`), []string{"Back soon"}},
		"timeouts":           {reply(always, 504, "", `{"error": "Too sl`), []string{"Gateway Timeout"}},
		"a bad key":          {reply(always, 401, "", `{"error": "Invalid API key"}`), []string{"Invalid API key"}},
		"half a reply":       {reply(always, 200, "", `{"meta": {"cou`), []string{"cut short"}},
		"an error as data":   {reply(always, 200, "", `{"error": "Shard failure"}`), []string{"Shard failure"}},
		"a short list":       {reply(always, 200, "", `{"meta": {"count": 7}, "results": []}`), []string{"broke off"}},
		"a bot check":        {reply(always, 200, "", "<html>Are you human?"), []string{"bot check"}},
		"silence":            {silence, []string{"silent for 30 seconds"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newTrial(t, 2, 2)
			f.fetch(t, c.fault)
			check(t, f, c.wanted...)
			if f.took > 3*time.Minute {
				t.Errorf("it took %v by the fake clock", f.took)
			}
		})
	}

	f := newTrial(t, 2, 2)
	hangsUp := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	f.URL = hangsUp.URL
	for _, want := range []string{"the connection broke", "no connection could be made"} {
		_, err := f.run(t.Context())
		must(t, err)
		check(t, f, want)
		hangsUp.Close()
	}
}
