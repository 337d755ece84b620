package update

import (
	"flag"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/openalextest"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

var (
	agreementGraph  = flag.String("graph", "vis", "the real graph on which a fetch is compared with the whole")
	agreementTrials = flag.Int("bibliographies", 12, "how many bibliographies to compare on")
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readBibTeX(t *testing.T, text string) []engine.Entry {
	t.Helper()
	entries, err := engine.ReadBibliography(t.Context(), "refs.bib", strings.NewReader(text))
	must(t, err)
	return entries
}

func fetchFor(t *testing.T, dir string, question Question, settings FetchSettings) FetchReport {
	t.Helper()
	u := Updater{Dir: dir}
	plan, err := u.Plan(t.Context(), question)
	must(t, err)
	report, err := u.Fetch(t.Context(), plan, settings)
	must(t, err)
	return report
}

// explored returns the ids of explore's ten results, and the number of papers in the corpus.
func explored(t *testing.T, dir string, seeds []engine.Entry) (ids []string, papers int) {
	t.Helper()
	e, err := engine.Open(dir)
	must(t, err)
	defer e.Close()
	answer, err := e.Explore(t.Context(), engine.ExploreQuery{Seeds: seeds, K: 10})
	must(t, err)
	for _, result := range answer.Results {
		ids = append(ids, result.ID)
	}
	return ids, e.Manifest().Papers
}

func TestAFetchAnswersNearlyAsTheWholeGraph(t *testing.T) {
	works, bibliographies := openalextest.HoldOut(openalextest.RealGraph(t, *agreementGraph), *agreementTrials)
	service := openalextest.Start(t, works)
	whole := Updater{Dir: t.TempDir()}
	_, err := whole.Harvest(t.Context(), config.Source{Name: "all", Harvest: "openalex", Filter: "type:article", BaseURL: service.URL})
	must(t, err)
	_, err = whole.Build(t.Context(), merge.Options{})
	must(t, err)

	for day, fetch := range map[string]func(dir string, seeds []engine.Entry){
		"calm": func(dir string, seeds []engine.Entry) {
			fetchFor(t, dir, Question{Entries: seeds}, FetchSettings{BaseURL: service.URL})
		},
		"busy": func(dir string, seeds []engine.Entry) { fetchOnABusyDay(t, service, dir, seeds) },
	} {
		t.Run(day, func(t *testing.T) {
			service.TakeRequests()
			service.Credits.Store(0)
			var shared []int
			var agreed, fetched int
			for _, bibliography := range bibliographies {
				seeds, dir := readBibTeX(t, bibliography), t.TempDir()
				fetch(dir, seeds)
				want, _ := explored(t, whole.Dir, seeds)
				got, papers := explored(t, dir, seeds)
				both := slices.DeleteFunc(got, func(id string) bool { return !slices.Contains(want, id) })
				shared = append(shared, len(both))
				agreed += len(both)
				fetched += papers
			}
			mean := func(sum int) float64 { return float64(sum) / float64(len(bibliographies)) }
			t.Logf("%s: %.2f of 10 results agree, after %.0f requests for %.0f credits and %.0f of %d papers; each: %v", *agreementGraph,
				mean(agreed), mean(len(service.TakeRequests())), mean(int(service.Credits.Load())), mean(fetched), len(works), shared)
			if mean(agreed) < 8 {
				t.Error("fewer than 8 results agree")
			}
		})
	}
}

// fetchOnABusyDay is Fetch by a fake clock. Staging cannot run by that, so it gets the works afterwards.
func fetchOnABusyDay(t *testing.T, service *openalextest.Service, dir string, seeds []engine.Entry) {
	u := Updater{Dir: dir}
	plan, err := u.Plan(t.Context(), Question{Entries: seeds})
	must(t, err)
	service.SetFault(service.Busy())
	defer service.SetFault(nil)
	into := newMemory()
	service.OnFakeClock(t, func(t *testing.T) {
		_, err := harvest.ForQuery(t.Context(), into, plan, u.fetchOptions(FetchSettings{BaseURL: service.URL}))
		must(t, err)
	})
	must(t, WithLock(dir, func(w *store.Writer) error {
		_, err := w.Stage(t.Context(), slices.Collect(maps.Values(into.works)), store.IngestOptions{})
		return err
	}))
	_, err = u.Build(t.Context(), merge.Options{})
	must(t, err)
}
