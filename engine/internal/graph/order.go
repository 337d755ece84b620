package graph

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
)

// A Scored is a vertex and its score.
type Scored struct {
	Vertex uint32
	Score  float64
}

// Compare is the strict order of results: by falling score, and by id where scores
// agree to nine significant digits, so that rounding errors decide nothing.
func (p *Pool) Compare(a, b Scored) int {
	x, y := a.Score, b.Score
	if x != y && max(x, y)-min(x, y) <= tieWidth*max(x, y) {
		x, y = nineDigits(x), nineDigits(y)
	}
	if x != y {
		return cmp.Compare(y, x)
	}
	return cmp.Compare(p.Paper(a.Vertex), p.Paper(b.Vertex))
}

// tieWidth is more than two scores can differ by, relatively, and round alike.
const tieWidth = 2e-8

func nineDigits(x float64) float64 {
	var room [24]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(room[:0], x, 'e', 8, 64)), 64) // it reads what it wrote
	return rounded
}

// Best returns, in order, the first n of the vertices that have a positive score
// and that admit accepts.
func (p *Pool) Best(n int, vertices iter.Seq[uint32], score func(uint32) float64, admit func(uint32) bool) []Scored {
	var best []Scored
	floor := 0.0
	for v := range vertices {
		if s := score(v); s > floor && admit(v) {
			if best = append(best, Scored{v, s}); len(best)/2 > n {
				slices.SortFunc(best, p.Compare)
				best, floor = best[:n], best[n].Score*(1-tieWidth)
			}
		}
	}
	slices.SortFunc(best, p.Compare)
	return best[:min(n, len(best))]
}

// Lot returns a factor just over 1 that varies with v as if at random. The citers of a hub
// tie by the thousand, and to draw lots among them is much faster than to order them by id.
func Lot(v uint32) float64 { return 1 + float64(v*2654435761)/(1<<42) }
