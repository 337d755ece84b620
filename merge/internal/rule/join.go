package rule

import (
	"cmp"

	"github.com/citewalk/citewalk/merge/internal/match"
)

// A Weight is what a build keeps of a verdict. The score of a veto is zero.
type Weight struct {
	Score int16
	Kind  match.Kind
}

// Weigh returns the weight of a verdict.
func Weigh(v match.Verdict) Weight {
	if v.Veto != "" {
		return Weight{}
	}
	return Weight{int16(v.Score), v.Kind}
}

// Joins reports whether two records of these ranks match, and with what weight in the
// order of joins. Those with a curated end move up, so that damaged copies gather
// around the sound record and not around each other.
func (w Weight) Joins(a, b Rank) (Weight, bool) {
	const anchorBonus = 30
	matches := w.Score >= match.Threshold
	if a.curated() || b.curated() {
		w.Score += anchorBonus
	}
	return w, matches
}

// A Join is a pair of records that match, with A below B.
type Join struct {
	A, B uint32
	Weight
}

func compareJoins(x, y Join) int {
	return cmp.Or(cmp.Compare(y.Score, x.Score), cmp.Compare(x.A, y.A), cmp.Compare(x.B, y.B))
}

// byCorrection is the kind of a join that the user asked for.
const byCorrection = match.ByLocation + 1

// KindNames holds the name of each kind of join.
var KindNames = [...]string{
	match.ByTitle: "title", match.ByIdentifier: "identifier", match.ByPreprint: "preprint",
	match.ByLocation: "location", byCorrection: "correction",
}

// isFirm reports whether a join of this kind rests on an identifier or on pages.
func isFirm(kind match.Kind) bool { return kind == match.ByIdentifier || kind == match.ByLocation }
