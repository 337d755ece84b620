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
	"github.com/citewalk/citewalk/store/snapshot"
)

// largeGraph has several blocks. Its papers cite nearby, anywhere, or what another cited.
func largeGraph(t *testing.T) *graph.Pool {
	t.Helper()
	const papers = 80_000
	random := rand.New(rand.NewPCG(1, 1))
	c := snapshot.Contents{Papers: papers, Paper: func(n int) (*snapshot.Paper, []uint32, error) {
		r := record.Record{Source: "s", Key: fmt.Sprintf("%05d", n), Year: 2000 + n%10}
		return &snapshot.Paper{Record: r, Members: []snapshot.Member{{Record: r}}}, nil, nil
	}}
	cited := []int{0}
	for n := range papers {
		for range 1 + random.IntN(9) {
			near := (n + papers - random.IntN(200)) % papers
			target := []int{near, near, near, random.IntN(papers), cited[random.IntN(len(cited))]}[random.IntN(5)]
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

// TestSweepsAcrossBlocksSolveTheEquation puts the solution into the walk's own equation.
func TestSweepsAcrossBlocksSolveTheEquation(t *testing.T) {
	pool := largeGraph(t)
	if n := len(pool.Blocks(false)); n < 3 {
		t.Fatalf("the graph has %d blocks", n)
	}
	for _, w := range []Walk{
		{Graph: pool.NewView(0), Damping: 0.9, Kappa: 0.75},
		{Graph: pool.NewView(0), Damping: 0.8, Even: true},
		{Graph: pool.NewView(2007), Damping: 0.9, Kappa: 0.1},
	} {
		v := uint32(40_000)
		for !w.Graph.IsLinked(v) {
			v++
		}
		s, image := solverAt(w, v), pool.NewVector()
		must(t, s.converge(t.Context(), exactError))
		var step Step
		for v := range uint32(pool.Len()) {
			image.Add(v, (1-w.Damping)*s.restart.At(v)-s.Score(v))
			s.Step(v, &step)
			step.Spread(image, w.Damping*s.Score(v))
		}
		if off := image.Norm(); !(off < exactError) || math.Abs(s.x.Sum()-1) > 1e-9 {
			t.Errorf("%+v: the equation is off by %g, and the scores sum to %g", w, off, s.x.Sum())
		}
	}
}

func TestForecastBringsLeadersCloser(t *testing.T) {
	pool := largeGraph(t)
	var plain, foreseen float64
	for v := uint32(1000); v < 80_000; v += 10_000 {
		w := Walk{Graph: pool.NewView(0), Damping: 0.9, Kappa: 0.75}
		exact, s := solverAt(w, v), solverAt(w, v)
		must(t, exact.converge(t.Context(), 1e-6))
		s.threshold = 5e-7
		s.stage(t.Context())
		best, ok := s.leaders(100, anyVertex)
		if !ok || !slices.IsSortedFunc(best, pool.Compare) {
			t.Fatalf("from vertex %d there is no forecast, or it is out of order", v)
		}
		for _, c := range best {
			want := exact.Score(c.Vertex)
			plain, foreseen = plain+math.Abs(s.estimate(c.Vertex)/want-1), foreseen+math.Abs(c.Score/want-1)
		}
	}
	if t.Logf("summed relative errors: %.1f without, %.1f with", plain, foreseen); foreseen > 0.75*plain {
		t.Error("the forecast gains under a quarter")
	}
}
