package harvest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/citewalk/citewalk/fixtures/openalextest"
	"github.com/citewalk/citewalk/ingest/record"
)

// A field is a stand-in with two chains of works, W1 to W20 and W21 to W40, in which each cites the one before.
type field struct {
	*openalextest.Service
	t     *testing.T
	works []openalextest.Work
	store *memory
}

func newField(t *testing.T) *field {
	f := &field{t: t, store: newMemory()}
	for n := 1; n <= 40; n++ {
		work := openalextest.Work{ID: fmt.Sprint(n), DOI: fmt.Sprint("10.1000/", n), Title: fmt.Sprint("Kelp forests ", n), Year: 1980 + n}
		if n != 21 {
			work.References = []string{fmt.Sprint(n - 1)}
		}
		f.works = append(f.works, work)
	}
	f.Service = openalextest.Start(t, f.works)
	return f
}

// publish adds a work of today, and returns its key.
func (f *field) publish(work openalextest.Work) string {
	work.Date = time.Now().UTC().Format(time.DateOnly)
	f.works = append(f.works, work)
	f.SetWorks(f.works)
	return fmt.Sprint("W", len(f.works))
}

// fetch adds entries with these DOIs to a query, and returns the yield and all the requests as text.
func (f *field) fetch(q Query, dois ...string) (Yield, string) {
	f.t.Helper()
	for _, doi := range dois {
		q.Entries = append(q.Entries, &record.Record{DOIs: []string{doi}})
	}
	q.Choose = func(_ *record.Record, works []*record.Record) []*record.Record { return works }
	yield, err := ForQuery(f.t.Context(), f.store, q, Options{BaseURL: f.URL})
	must(f.t, err)
	return yield, fmt.Sprint(f.TakeRequests())
}

// wait makes all that is in the journal older.
func (f *field) wait(days int) {
	for name, saved := range f.store.checkpoints {
		var j journal
		must(f.t, json.Unmarshal(saved, &j))
		for key, v := range j.Visits {
			v.Date, v.Checked = v.Date.AddDate(0, 0, -days), v.Checked.AddDate(0, 0, -days)
			j.Visits[key] = v
		}
		staged := map[time.Time][]string{}
		for date, keys := range j.Staged {
			staged[date.AddDate(0, 0, -days)] = keys
		}
		j.Staged = staged
		must(f.t, checkpoint{f.store, name}.save(j))
	}
}

func TestALaterQueryFetchesOnlyWhatIsNew(t *testing.T) {
	f := newField(t)
	first, _ := f.fetch(Query{}, "10.1000/10", "10.1000/none")
	if again, _ := f.fetch(Query{}, "10.1000/10", "10.1000/none"); again.Requests > 0 || again.Found != 1 {
		t.Errorf("within a day: %+v", again)
	}

	added, sent := f.fetch(Query{}, "10.1000/10", "10.1000/30")
	if added.Found != 2 || !f.store.records["W31"] || strings.Contains(sent, "W10") || strings.Contains(sent, "1000/10") {
		t.Errorf("with one more entry: %+v, after %s", added, sent)
	}

	citer := f.publish(openalextest.Work{References: []string{"10"}})
	f.wait(2)
	if later, _ := f.fetch(Query{}, "10.1000/10", "10.1000/30"); later.Requests != 1 || later.Works != 1 || !f.store.records[citer] {
		t.Errorf("after two days: %+v", later)
	}
	if again, _ := f.fetch(Query{}, "10.1000/10", "10.1000/30"); again.Requests > 0 {
		t.Errorf("within a day of that: %+v", again)
	}

	f.wait(31)
	if whole, _ := f.fetch(Query{}, "10.1000/10"); whole.Works < first.Works {
		t.Errorf("after a month: %+v, and at first %+v", whole, first)
	}
}

func TestRecentWorksComeByTopicOrByPhraseIfTheOtherIsRefused(t *testing.T) {
	for _, refused := range []string{"primary_topic", "kelp"} {
		f := newField(t)
		uncited := f.publish(openalextest.Work{Title: "Otters in kelp forests"})
		stranger := f.publish(openalextest.Work{Title: "Turnips", Venue: "Roots"})
		f.SetFault(openalextest.Refuse(refused, http.StatusBadRequest, "not valid"))
		yield, _ := f.fetch(Query{Recent: true}, "10.1000/10")
		if !f.store.records[uncited] || f.store.records[stranger] || yield.Obstacle != "" {
			t.Errorf("with %s refused: %+v, and the records %v", refused, yield, f.store.records)
		}
		if again, _ := f.fetch(Query{Recent: true}, "10.1000/10"); again.Requests > 0 {
			t.Errorf("with %s refused, within a day: %+v", refused, again)
		}
	}
}

func TestAPausedSearchLeavesOnlyTheSubjectDue(t *testing.T) {
	f := newField(t)
	f.SetFault(openalextest.Refuse("search", http.StatusServiceUnavailable, "Anonymous search is paused"))
	yield, _ := f.fetch(Query{About: "forests 30"}, "10.1000/10")
	if !strings.Contains(yield.Obstacle, "OPENALEX_API_KEY") || !f.store.records["W11"] {
		t.Errorf("while search is paused: %+v", yield)
	}
	f.SetFault(nil)
	if yield, sent := f.fetch(Query{About: "forests 30"}, "10.1000/10"); !f.store.records["W30"] || strings.Contains(sent, "doi:") {
		t.Errorf("afterwards: %+v, after %s", yield, sent)
	}
}

func TestAFailedSearchCostsOnlyItsEntry(t *testing.T) {
	f := newField(t)
	f.SetFault(openalextest.Refuse("search", http.StatusBadGateway, "the cluster is down"))
	var q Query
	q.Entries = []*record.Record{{Title: "Kelp-forests 30"}}
	yield, _ := f.fetch(q, "10.1000/10")
	if yield.Unsearched != 1 || !strings.Contains(yield.Obstacle, "the cluster is down") || !f.store.records["W11"] {
		t.Errorf("got %+v", yield)
	}
}

func TestAReferenceWithoutATitleCostsNoSearch(t *testing.T) {
	q := Query{About: "The kelp, and \"otters\"\nOtters eat (urchins)."}
	q.Entries = []*record.Record{{Text: "A. Lee, Phys. Rev. D 12 (1998) 33", Volume: "12", Pages: "33"}, {Text: "dblp:conf/x/Lee98"}}
	_, searches := q.Disclosed()
	if want := []string{"kelp otters", "otters OR kelp OR eat OR urchins", "otters kelp"}; !slices.Equal(searches, want) {
		t.Errorf("the searches are %q, want %q", searches, want)
	}
}
