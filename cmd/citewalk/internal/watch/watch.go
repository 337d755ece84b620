// Package watch reports the papers that are new to the corpus and close to a bibliography.
//
// A run writes the file of seen ids, then the watch's state, and then its feed. Only the
// state commits it: a run that is killed earlier is done again, and a feed that is behind
// its state is written by the next run. docs/storage.md has the layout.
package watch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/bibliography"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
)

// A Report is what one run of a watch found. Its lists are never nil.
type Report struct {
	Name string `json:"name"`
	Feed string `json:"feed,omitempty"`
	// FirstRun says that the watch only took note of what is there.
	FirstRun bool `json:"first_run"`
	// New counts the papers that came to the corpus since the last successful run.
	New int `json:"new"`
	// Results are those of them that were added to the feed.
	Results []engine.Result `json:"results"`
	Notes   []string        `json:"notes"`
}

// A Runner runs watches against the current generation, which must not change meanwhile.
type Runner struct {
	// Bibliographies reads those that a watch names.
	Bibliographies bibliography.Reader

	data string
	// arrivals caches findArrivals by the name of the file of seen ids, which most watches share.
	arrivals map[string]*arrivals
}

// NewRunner returns a Runner for the data folder that w has locked.
func NewRunner(w *store.Writer) *Runner {
	return &Runner{data: w.Dir(), arrivals: map[string]*arrivals{}}
}

// Close removes the files that no watch needs any more.
func (r *Runner) Close() error { return pruneSeen(r.data) }

// Run adds the best of the new papers to the feed of w. The report has results along with an
// error if they were committed, and only the feed's file could not be written.
func (r *Runner) Run(ctx context.Context, w config.Watch) (Report, error) {
	report := Report{Name: w.Name, Feed: w.Feed, Results: []engine.Result{}, Notes: []string{}}
	s, err := readState(r.data, w.Name)
	if err != nil {
		return report, err
	}
	file, err := openFeedFile(w.Feed, w.Name)
	if err != nil {
		return report, err
	}
	if err := r.advance(ctx, w, s, &report); err != nil {
		return report, err
	}
	return report, file.update(s, w.Name)
}

// advance brings the state up to the current generation, saves it, and fills in the report.
func (r *Runner) advance(ctx context.Context, w config.Watch, s *state, report *Report) error {
	request, err := r.readRequest(ctx, w, s.Reported)
	if err != nil {
		return err
	}
	e, err := engine.Open(r.data)
	if err != nil {
		return err
	}
	defer e.Close()
	if err := checkBibliography(ctx, e, request.Seeds); err != nil {
		return err
	}
	revision := e.Manifest().Revision
	found, err := r.arrivalsSince(ctx, s, revision)
	if err != nil {
		return err
	}

	request.Among = append([]engine.Entry{}, found.papers...) // nil would mean all papers
	answer, err := query.New.Ask(ctx, e, request)
	// A text may be about something that no paper has mentioned yet. The answer's notes say so.
	if err != nil && !errors.Is(err, engine.ErrNoSeeds) {
		return err
	}

	firstRun := s.Seen == ""
	if firstRun || s.Revision != revision {
		s.Revision = revision
		s.Seen = found.seen
		s.add(answer.Papers)
		if err := s.save(r.data, w.Name); err != nil {
			return err
		}
	}
	report.FirstRun = found.noBaseline
	report.New = len(found.papers)
	report.Results = answer.Papers
	report.Notes = *answer.Notes
	if found.noBaseline && !firstRun {
		report.Notes = append(report.Notes, "its list of the papers seen was lost or damaged, so it starts again from those that are there now")
	}
	return nil
}

// arrivalsSince returns what the current generation, of the given revision, has that s has not seen.
func (r *Runner) arrivalsSince(ctx context.Context, s *state, revision string) (*arrivals, error) {
	if s.Seen != "" && s.Revision == revision {
		return &arrivals{seen: s.Seen}, nil
	}
	if found, ok := r.arrivals[s.Seen]; ok {
		return found, nil
	}
	found, err := findArrivals(ctx, r.data, s.Seen)
	if err != nil {
		return nil, err
	}
	r.arrivals[s.Seen] = found
	return found, nil
}

func (r *Runner) readRequest(ctx context.Context, w config.Watch, reported []work) (*query.Request, error) {
	request := query.New.Defaults
	request.About, request.K, request.OnlyClose = w.About, *w.K, true
	request.AllWorks = w.AllWorks
	for _, path := range w.Bibliography {
		entries, err := r.Bibliographies.Read(ctx, path)
		if err != nil {
			return nil, err
		}
		if len(entries) == 0 {
			return nil, fmt.Errorf("%s has no entries", path)
		}
		request.Seeds = append(request.Seeds, entries...)
	}
	known, err := r.Bibliographies.ReadAll(ctx, w.Known)
	if err != nil {
		return nil, err
	}
	entries, err := asBibliography(ctx, reported)
	request.Known = slices.Concat(known, entries)
	return &request, err
}

// checkBibliography fails if there are entries, and none of them can guide a query.
func checkBibliography(ctx context.Context, e *engine.Engine, entries []engine.Entry) error {
	if len(entries) == 0 {
		return nil
	}
	_, err := e.New(ctx, engine.FreshQuery{Seeds: entries, K: 1, Among: []engine.Entry{}})
	if errors.Is(err, engine.ErrNoSeeds) {
		return errors.New("no entry of its bibliography is in the corpus, or has a title to go by")
	}
	return err
}

// asBibliography returns entries that find each work by its id or, if that has left the
// corpus, by its title and authors. The engine leaves out all versions of a known paper.
func asBibliography(ctx context.Context, works []work) ([]engine.Entry, error) {
	if len(works) == 0 {
		return nil, nil
	}
	var lines bytes.Buffer
	for _, w := range works {
		if err := json.NewEncoder(&lines).Encode(w); err != nil {
			return nil, err
		}
	}
	return engine.ReadBibliography(ctx, "reported.jsonl", &lines)
}
