package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/citewalk/citewalk/engine"
)

// onRandomGraphs calls check on a seeded graph of each size. The solver stops early only
// where there are over a hundred candidates.
func onRandomGraphs(t *testing.T, sizes []int, check func(*testing.T, *rand.Rand, model, *engine.Engine)) {
	for i, n := range sizes {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(uint64(i), uint64(n)))
			m := randomModel(r, n)
			check(t, r, m, corpus(t, m.records()...))
		})
	}
}

func some(r *rand.Rand, from []int, most int) []int {
	from = slices.Clone(from)
	r.Shuffle(len(from), func(i, j int) { from[i], from[j] = from[j], from[i] })
	return from[:min(len(from), 1+r.IntN(most))]
}

func oneOf[T any](r *rand.Rand, values ...T) T { return values[r.IntN(len(values))] }

// problems returns an exact query with random settings for each ranker and diversifier
// that go together.
func problems(r *rand.Rand, m model, rankers ...string) (all []problem) {
	for _, ranker := range rankers {
		for _, method := range engine.Diversifiers() {
			seeds := some(r, m.linked(), 4)
			q := engine.Query{
				Seeds: entries(names(seeds)...), Ranker: ranker, Diversify: method, Exact: true,
				K: 1 + r.IntN(7), Gamma: r.IntN(4), Kappa: oneOf(r, 0, 0.3, 0.75, 1), Damping: oneOf(r, 0.5, 0.8, 0.9),
			}
			if q.Validate() == nil {
				all = append(all, problem{m, &q, seeds})
			}
		}
	}
	return all
}

func (p problem) String() string {
	return fmt.Sprintf("%s, %s, seeds %v, k %d, γ %d, κ %v, d %v, exact %v", p.Ranker, p.Diversify, p.seeds, p.K, p.Gamma, p.Kappa, p.Damping, p.Exact)
}

func vertices(t *testing.T, a *engine.Answer) []int {
	list := make([]int, len(a.Results))
	for i, r := range a.Results {
		_, err := fmt.Sscanf(r.ID, "t:p%d", &list[i])
		must(t, err)
	}
	return list
}

// defined are the rankers that the model knows.
var defined = []string{"darwr", "darwr", "paperrank", "pagerank", "cocitation", "coupling"}

// The model solves cold, so this also holds the warm starts of grasshopper, gsparse and feed.
func TestExactAnswersFollowTheDefinitions(t *testing.T) {
	onRandomGraphs(t, []int{6, 9, 14, 20, 30, 45, 150}, func(t *testing.T, r *rand.Rand, m model, e *engine.Engine) {
		for _, p := range problems(r, m, defined...) {
			a, want, scores := recommend(t, e, *p.Query), p.picks(), p.scores()
			if got := vertices(t, a); !slices.Equal(got, want) {
				t.Errorf("%v: got %v, want %v", p, got, want)
				continue
			}
			for i, v := range want {
				if got := a.Results[i].Score; math.Abs(got-scores[v]) > 1e-12 {
					t.Errorf("%v: %d scores %g, want %g", p, v, got, scores[v])
				}
			}
			if short := len(want) < p.K; short != (len(a.Notes) > 0) {
				t.Errorf("%v: %d results with the notes %q", p, len(want), a.Notes)
			}
		}
	})
}

func TestInvariantsHoldWithoutExact(t *testing.T) {
	onRandomGraphs(t, []int{12, 40, 220}, func(t *testing.T, r *rand.Rand, m model, e *engine.Engine) {
		for _, p := range problems(r, m, engine.Rankers()...) {
			p.Exact = false
			picks := vertices(t, recommend(t, e, *p.Query))
			barred := map[string]int{"lm": 1, "il1": 1, "il2": 2}[p.Diversify]
			for i, v := range picks {
				d := m.distances(v)
				if slices.Contains(p.seeds, v) || slices.ContainsFunc(picks[:i], func(u int) bool { return 0 <= d[u] && d[u] <= barred }) {
					t.Errorf("%v: in %v, %d is a seed, or within %d steps of an earlier pick", p, picks, v, barred)
				}
			}
			if p.Diversify != "none" {
				continue
			}
			p.Diversify, p.Gamma = "rlm", 1
			if got := vertices(t, recommend(t, e, *p.Query)); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(picks))) {
				t.Errorf("%v: got %v, want the set %v", p, got, picks)
			}
		}
	})
}

func TestApproximatePicksScoreAsWellAsExactOnes(t *testing.T) {
	onRandomGraphs(t, []int{200, 240}, func(t *testing.T, r *rand.Rand, m model, e *engine.Engine) {
		for _, p := range problems(r, m, "darwr", "paperrank") {
			p.Exact = false
			got, want, scores := vertices(t, recommend(t, e, *p.Query)), p.picks(), p.scores()
			total := func(picks []int) (sum float64) {
				for _, v := range picks {
					sum += scores[v]
				}
				return sum
			}
			if len(got) != len(want) || math.Abs(total(got)-total(want)) > 0.02*total(want) {
				t.Errorf("%v: got %v, want about %v", p, got, want)
			}
		}
	})
}

func sameResults(a, b []engine.Result) bool {
	return slices.EqualFunc(a, b, func(x, y engine.Result) bool { return x.ID == y.ID && math.Abs(x.Score-y.Score) < 1e-11 })
}

func TestDislikeAndAsOfEqualBuildingWithout(t *testing.T) {
	onRandomGraphs(t, []int{16, 30, 60}, func(t *testing.T, r *rand.Rand, m model, e *engine.Engine) {
		disliked, asOf := some(r, m.linked(), 4), map[int]int{16: 0, 30: 2004, 60: 2001}[len(m.years)]
		gone := append(m.all(func(v int) bool { return asOf != 0 && m.years[v] > asOf }), disliked...)
		smaller := corpus(t, m.records(gone...)...)
		for _, p := range problems(r, m.without(gone...), defined...) {
			want := recommend(t, smaller, *p.Query)
			p.Dislike, p.AsOf = entries(names(disliked)...), asOf
			if got := recommend(t, e, *p.Query); !sameResults(got.Results, want.Results) {
				t.Errorf("%v: got %v, want %v", p, ids(got), ids(want))
			}
		}
	})
}

func TestFiltersChangeNoScore(t *testing.T) {
	onRandomGraphs(t, []int{25, 50}, func(t *testing.T, r *rand.Rand, m model, e *engine.Engine) {
		for _, p := range problems(r, m, engine.Rankers()...) {
			p.Diversify, p.K = "none", len(m.years)
			all, known := recommend(t, e, *p.Query), names(some(r, m.linked(), 6))
			p.Known, p.Since, p.Until = entries(known...), oneOf(r, 0, 1995), oneOf(r, 0, 2003)
			want := slices.DeleteFunc(all.Results, func(x engine.Result) bool {
				return slices.Contains(known, x.ID) || x.Year < p.Since || p.Until != 0 && (x.Year == 0 || x.Year > p.Until)
			})
			if got := recommend(t, e, *p.Query); !sameResults(got.Results, want) {
				t.Errorf("%v: got %v, want %v", p, ids(got), ids(&engine.Answer{Results: want}))
			}
		}
	})
}
