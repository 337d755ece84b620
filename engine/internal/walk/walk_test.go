package walk

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/citewalk/citewalk/engine/internal/graph"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/core"
	"github.com/citewalk/citewalk/store/snapshot"
)

// largeGraph fills more than one window of slots. Its papers cite nearby, anywhere, or what
// another cited, in circles too. A fifth of them are leaves.
func largeGraph(t *testing.T) *graph.Pool {
	t.Helper()
	const papers, citing = 100_000, 80_000
	random := rand.New(rand.NewPCG(1, 1))
	c := snapshot.Contents{Papers: papers, Paper: func(n int) (*snapshot.Paper, []uint32, error) {
		r := record.Record{Source: "s", Key: fmt.Sprintf("%05d", n), Year: 2000 + n%10}
		return &snapshot.Paper{Record: r, Members: []snapshot.Member{{Record: r}}}, nil, nil
	}}
	cited := []int{0}
	for n := citing; n < papers; n++ {
		link := [2]int{n, random.IntN(citing)}
		c.Citations = append(c.Citations, snapshot.Cite(link[n%2], link[1-n%2]))
	}
	for n := range citing {
		for range random.IntN(10) {
			near := (n + citing - random.IntN(200)) % citing
			target := []int{near, near, near, random.IntN(citing), cited[random.IntN(len(cited))]}[random.IntN(5)]
			c.Citations, cited = append(c.Citations, snapshot.Cite(n, target)), append(cited, target)
		}
	}
	path := filepath.Join(t.TempDir(), "snapshot")
	f, err := os.Create(path)
	must(t, err)
	must(t, errors.Join(snapshot.Write(t.Context(), f, c), f.Close()))
	s, err := snapshot.Open(path)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return graph.NewPool(s.Graph())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func anyVertex(uint32) bool { return true }

// solverAt restarts at the neighbours of a vertex.
func solverAt(w Walk, v uint32) *Solver {
	s, seeds := NewSolver(w, false), w.Graph.Neighbours(v, nil)
	for _, seed := range seeds {
		s.SetRestart(seed, 1/float64(len(seeds)))
	}
	return s
}

// offBy puts the solver's scores into the walk's own equation, and returns the L1 norm of what is left.
func offBy(s *Solver) float64 {
	image := s.Graph.NewVector()
	defer image.Release()
	var step Step
	for v := range uint32(s.Graph.Len()) {
		score := s.Score(v)
		image.Add(v, (1-s.Damping)*s.restart.At(v)-score)
		if !slices.Contains(s.absorbing, v) {
			s.Step(v, &step)
			step.Spread(image, s.Damping*score)
		}
	}
	sum := 0.0
	for v := range image.Support() {
		sum += math.Abs(image.At(v))
	}
	return sum
}

func top(t *testing.T, s *Solver) []graph.Scored {
	t.Helper()
	best, err := s.Top(t.Context(), 100, anyVertex)
	must(t, err)
	return best
}

// nearLeaf returns the parent of a leaf, and that leaf.
func nearLeaf(g *graph.View, from int) (parent, leaf uint32) {
	for leaf = g.FirstLeaf() + uint32(from); g.Degree(leaf) == 0; {
		leaf++
	}
	return g.Neighbours(leaf, nil)[0], leaf
}

func TestSweepsSolveTheEquation(t *testing.T) {
	pool := largeGraph(t)
	swept := pool.Core(false)
	hasContrary := slices.ContainsFunc(swept.Up.Levels, func(l core.Level) bool { return len(l.Contrary) > 0 })
	if len(swept.Vertices) < core.WindowSize || int(pool.FirstLeaf()) > pool.Len()-10_000 || !hasContrary {
		t.Fatal("the graph is too simple")
	}
	for _, w := range []Walk{
		{Graph: pool.NewView(0), Damping: 0.9, Kappa: 0.75},
		{Graph: pool.NewView(0), Damping: 0.99, Kappa: 1},
		{Graph: pool.NewView(0), Damping: 0.8, Even: true},
		{Graph: pool.NewView(2007), Damping: 0.9, Kappa: 0.1},
	} {
		parent, leaf := nearLeaf(w.Graph, 5000)
		first := solverAt(w, parent)
		first.MakeExact()
		top(t, first)
		changed := first.Clone()
		changed.Absorb(leaf)
		changed.Remove(top(t, changed)[50].Vertex)
		for _, s := range []*Solver{first, changed} {
			best := top(t, s)
			if off := offBy(s); !(off < exactError*(1-w.Damping)*2) {
				t.Errorf("%+v: the equation is off by %g", w, off)
			}
			all := func(yield func(uint32) bool) {
				for v := uint32(0); int(v) < pool.Len() && yield(v); {
					v++
				}
			}
			want := pool.Best(100, all, s.Score, anyVertex)
			if !slices.EqualFunc(best, want, func(a, b graph.Scored) bool { return a.Vertex == b.Vertex }) {
				t.Errorf("%+v: the top is not that of the scores", w)
			}
		}
	}
}

func TestPushesAndSweepsFindTheTop(t *testing.T) {
	defer func(usual int) { smallGraph = usual }(smallGraph)
	pool := largeGraph(t)
	for name, edges := range map[string]int{"pushes": 0, "sweeps": math.MaxInt} {
		smallGraph = edges
		shared, swept := 0, 0
		const queries = 10
		for q := range queries {
			w := Walk{Graph: pool.NewView(0), Damping: 0.6, Kappa: 0.75} // short, so that pushes can settle it
			parent, leaf := nearLeaf(w.Graph, 1000*q)
			first := solverAt(w, parent)
			removed := top(t, first)[20].Vertex
			s := first.Clone()
			s.Absorb(leaf)
			s.Remove(removed)
			best := top(t, s)
			if s.swept != nil {
				swept++
			}
			s.MakeExact()
			floor := top(t, s)[99].Score
			for _, c := range best {
				if s.Score(c.Vertex) >= floor*(1-1e-6) {
					shared++
				}
			}
		}
		if shared < 99*queries || (swept > queries/2) != (name == "sweeps") {
			t.Errorf("%s: %d of the top 100 in %d queries, of which %d were swept", name, shared, queries, swept)
		}
	}
}

func TestForecastBringsLeadersCloser(t *testing.T) {
	pool := largeGraph(t)
	var plain, foreseen float64
	for v := uint32(1000); v < 70_000; v += 10_000 {
		w := Walk{Graph: pool.NewView(0), Damping: 0.9, Kappa: 0.75}
		exact, s := solverAt(w, v), solverAt(w, v)
		exact.MakeExact()
		top(t, exact)
		s.threshold = 5e-7
		s.stage(t.Context())
		best, ok := s.leaders(100, anyVertex)
		if !ok || !slices.IsSortedFunc(best, pool.Compare) {
			t.Fatalf("from vertex %d there is no forecast, or it is out of order", v)
		}
		for _, c := range best {
			if c.Vertex < pool.FirstLeaf() {
				want := exact.Score(c.Vertex)
				plain += math.Abs(s.estimate(c.Vertex)/want - 1)
				foreseen += math.Abs(c.Score/want - 1)
			}
		}
	}
	t.Logf("summed relative errors: %.1f without, %.1f with", plain, foreseen)
	if foreseen > 0.75*plain {
		t.Error("the forecast gains under a quarter")
	}
}
