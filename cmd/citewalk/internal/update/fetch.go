package update

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

// A Question is what a user wants papers for.
type Question struct {
	Entries []engine.Entry
	// About is sent to OpenAlex, so it must be words that the user gave for this, and never a draft's own.
	About string
	// Recent also asks for the works published since Since, which is as in engine.FreshQuery.
	Recent bool
	Since  string
	// OnlyEntries asks for LookUp in place of Fetch.
	OnlyEntries bool
}

// FetchSettings say where and how much to fetch. The zero value is the public service, at the default budget.
type FetchSettings struct {
	BaseURL string
	Budget  int
	// Keep is as in merge.Options.
	Keep int
}

// Host returns the name of the server that is asked.
func (s *FetchSettings) Host() string {
	address, err := url.Parse(s.BaseURL)
	if err != nil || address.Host == "" {
		return "api.openalex.org"
	}
	return address.Host
}

// fetchOptions are less patient than a harvest's, since someone is waiting.
func (u *Updater) fetchOptions(settings FetchSettings) harvest.Options {
	opts := u.harvestOptions(config.Source{BaseURL: settings.BaseURL})
	opts.Timeout = 30 * time.Second
	opts.MaxWait = time.Minute
	return opts
}

// Plan returns what to ask OpenAlex in order to answer a question. It sends nothing and takes no lock.
func (u *Updater) Plan(ctx context.Context, question Question) (harvest.Query, error) {
	plan := harvest.Query{About: question.About, Recent: question.Recent, Completed: map[*record.Record]*record.Record{}}
	plan.Choose = chooseWorks
	for _, layout := range []string{time.DateOnly, "2006-01", "2006"} {
		if day, err := time.Parse(layout, question.Since); err == nil {
			plan.Since = day
		}
	}
	entries := slices.DeleteFunc(slices.Clone(question.Entries), func(e engine.Entry) bool { return e.Cited() == nil })
	for _, entry := range entries {
		plan.Entries = append(plan.Entries, entry.Cited())
	}
	corpus, err := engine.Open(u.Dir)
	if err != nil {
		return plan, nil // there is no corpus to learn from, and the query will say why if that lasts
	}
	defer corpus.Close()
	seeds, err := corpus.Resolve(ctx, entries)
	if err != nil {
		return plan, err
	}
	for i, seed := range seeds {
		if seed.Paper != nil {
			plan.Completed[plan.Entries[i]] = completed(plan.Entries[i], seed.Paper)
		}
	}
	return plan, nil
}

// completed returns an entry with what the corpus knows of its paper. An id spares a search, and
// an entry such as "dblp:conf/www/BrinP98" would mean nothing to OpenAlex.
func completed(entry *record.Record, paper *engine.Paper) *record.Record {
	if strings.HasPrefix(paper.ID, "openalex:") {
		return &record.Record{SameAs: []string{paper.ID}}
	}
	full := &record.Record{
		Title: paper.Title, Authors: paper.Authors, Year: paper.Year,
		DOIs: entry.DOIs, ArXiv: cmp.Or(paper.ArXiv, entry.ArXiv), SameAs: entry.SameAs,
	}
	if paper.DOI != "" {
		full.DOIs = append([]string{paper.DOI}, entry.DOIs...)
	}
	return full
}

// A FetchReport says how a fetch went, in words that name no file.
type FetchReport struct {
	// Summary is empty if the fetch never began.
	Summary string
	// Lacking says what was not fetched and why, and what to do about it.
	Lacking []string
	// LookedUp, which only LookUp sets, is as in engine.CheckQuery.
	LookedUp []bool
}

// Fetch carries out a plan and builds a generation. If OpenAlex fails or the budget runs out, it
// builds from what has come, and the report says so. An error is a fault of the data folder, or
// an interruption.
func (u *Updater) Fetch(ctx context.Context, plan harvest.Query, settings FetchSettings) (report FetchReport, err error) {
	plan.Budget = settings.Budget
	err = u.fetchAndBuild(ctx, settings, func(into harvest.Store) error {
		yield, err := harvest.ForQuery(ctx, into, plan, u.fetchOptions(settings))
		if err == nil {
			report = FetchReport{Summary: summarize(yield, len(plan.Entries)), Lacking: describeLacks(yield)}
		}
		return err
	})
	return report, err
}

func (u *Updater) fetchAndBuild(ctx context.Context, settings FetchSettings, fetch func(harvest.Store) error) error {
	return WithLock(u.Dir, func(w *store.Writer) error {
		warnings := &warningLimiter{warn: u.warn}
		defer warnings.reportRest()
		if err := tieToOpenAlex(ctx, w); err != nil {
			return err
		}
		if err := fetch(&stager{Writer: w, total: new(store.Counts), opts: store.IngestOptions{Warn: warnings.report}}); err != nil {
			return err
		}
		_, err := u.buildAndPrune(ctx, w, merge.Build, merge.Options{Keep: settings.Keep})
		if errors.Is(err, store.ErrNoRecords) {
			return ErrNothingFetched
		}
		return err
	})
}

// tieToOpenAlex has the next checkpoint removed with the source openalex, even if no record comes.
func tieToOpenAlex(ctx context.Context, w *store.Writer) error {
	_, err := w.Stage(ctx, nil, store.IngestOptions{Source: "openalex"})
	return err
}

// ErrNothingFetched says that the data folder is still empty after a fetch.
var ErrNothingFetched = errors.New("no paper came from OpenAlex, so there is nothing to answer from")

func summarize(y harvest.Yield, entries int) string {
	summary := "Nothing was due to be fetched."
	if y.Requests > 0 {
		summary = fmt.Sprintf("Fetched %s in %s, for %s of %s.", console.Count(y.Works, "new work"),
			console.Count(y.Requests, "request"), console.Number(y.Spent), console.Count(y.Budget, "credit"))
	}
	if entries > 0 {
		summary = fmt.Sprintf("Found %s of %s in OpenAlex. %s", console.Number(y.Found), console.Count(entries, "entry"), summary)
	}
	return summary
}

func describeLacks(y harvest.Yield) []string {
	var gaps []string
	if y.Unsearched > 0 {
		gaps = append(gaps, console.Count(y.Unsearched, "entry")+" could not be searched for")
	}
	if len(y.Unfinished) > 0 {
		gaps = append(gaps, "some or all of these are lacking: "+strings.Join(y.Unfinished, ", "))
	}
	switch {
	case y.Obstacle != "":
		gaps = append(gaps, "fetch again later for the rest")
		return []string{"the fetch is incomplete: " + y.Obstacle, strings.Join(gaps, "; ")}
	case len(gaps) > 0:
		return []string{fmt.Sprintf("the budget of %s ran out, so %s; a larger --budget fetches more", console.Count(y.Budget, "credit"), strings.Join(gaps, ", and "))}
	}
	return nil
}
