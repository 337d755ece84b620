package engine_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/realdata"
)

// An expected is a query on hepth, answered by an independent implementation.
type expected struct {
	Seeds          []string
	Kappa, Damping float64
	K              int
	Scores         [][2]any
	Picks          map[string][]string
}

func readExpected(t *testing.T) (all []expected) {
	text, err := os.ReadFile(realdata.Path(t, "graphs/hepth-expected.jsonl"))
	must(t, err)
	for line := range strings.Lines(strings.ReplaceAll(string(text), `"hep-th/`, `"hepth:hep-th/`)) {
		var x expected
		must(t, json.Unmarshal([]byte(line), &x))
		all = append(all, x)
	}
	if len(all) != 6 {
		t.Fatalf("%d queries, want 6", len(all))
	}
	return all
}

func (x expected) query(method string, k int, exact bool) engine.Query {
	q := engine.NewQuery()
	q.Seeds, q.Kappa, q.Damping, q.Diversify, q.K, q.Exact = entries(x.Seeds...), x.Kappa, x.Damping, method, k, exact
	return q
}

func TestHepthGraph(t *testing.T) {
	m := realGraph(t, "hepth").Manifest()
	if m.Papers != 29555 || m.Linked != 27769 || m.Citations != 352768 {
		t.Errorf("got %+v, want 29,555 papers, and 352,768 citations among 27,769", m)
	}
}

func TestExactScores(t *testing.T) {
	e := realGraph(t, "hepth")
	for i, x := range readExpected(t) {
		results := recommend(t, e, x.query("none", len(x.Scores), true)).Results
		for rank, want := range x.Scores {
			if got := results[rank]; got.ID != want[0] || math.Abs(got.Score/want[1].(float64)-1) > 1e-8 {
				t.Errorf("query %d, rank %d: got %s %g, want %v", i, rank, got.ID, got.Score, want)
			}
		}
	}
}

func TestExactPicks(t *testing.T) {
	e := realGraph(t, "hepth")
	for _, method := range engine.Diversifiers() {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			for i, x := range readExpected(t) {
				if got := ids(recommend(t, e, x.query(method, x.K, true))); !slices.Equal(got, x.Picks[method]) {
					t.Errorf("query %d:\n got %v\nwant %v", i, got, x.Picks[method])
				}
			}
		})
	}
}

func TestDefaultSharesTheExactTop100(t *testing.T) {
	e := realGraph(t, "hepth")
	all, shared := readExpected(t), 0
	for _, x := range all {
		got := ids(recommend(t, e, x.query("none", 100, false)))
		for _, want := range x.Scores {
			if slices.Contains(got, want[0].(string)) {
				shared++
			}
		}
	}
	if mean := float64(shared) / float64(len(all)); mean < 99 {
		t.Errorf("shares %.2f on average, want 99", mean)
	}
}

func TestConcurrentQueriesAgree(t *testing.T) {
	e := realGraph(t, "hepth")
	var group sync.WaitGroup
	for _, x := range readExpected(t) {
		q := x.query("rlm", 10, false)
		want := ids(recommend(t, e, q))
		for range 4 {
			group.Go(func() {
				if a, err := e.Recommend(t.Context(), q); err != nil || !slices.Equal(ids(a), want) {
					t.Errorf("got %v, %v, want %v", a, err, want)
				}
			})
		}
	}
	group.Wait()
}
