package rule

import (
	"cmp"

	"github.com/citewalk/citewalk/merge/internal/match"
)

// An Outcome is what a build keeps of a verdict. The score of a veto is zero.
type Outcome struct {
	Score int16
	Kind  match.Kind
}

// OutcomeOf reduces a verdict to its outcome.
func OutcomeOf(v match.Verdict) Outcome {
	if v.Veto != "" {
		return Outcome{}
	}
	if v.Slip {
		return Outcome{int16(v.Score), byMajority}
	}
	return Outcome{int16(v.Score), v.Kind}
}

// Matches reports whether the records describe one work.
func (o Outcome) Matches() bool { return o.Score >= match.Threshold }

// MayJoin reports whether the records match, or differ by what a vote may take for a slip.
func (o Outcome) MayJoin() bool { return o.Matches() || o.Kind == byMajority }

// Ranked returns the outcome by which the join of two records with these ranks is ordered. Joins
// with a curated end move up, so that damaged copies gather around the sound record and not
// around each other.
func (o Outcome) Ranked(a, b Rank) Outcome {
	const curatedBonus = 30
	if a.curated() || b.curated() {
		o.Score += curatedBonus
	}
	return o
}

// A Join is a pair of records that may join, with A below B.
type Join struct {
	A, B uint32
	Outcome
}

// other returns the end of the join that is not r.
func (j Join) other(r uint32) uint32 {
	if r == j.A {
		return j.B
	}
	return j.A
}

func compareJoins(x, y Join) int {
	return cmp.Or(cmp.Compare(y.Score, x.Score), cmp.Compare(x.A, y.A), cmp.Compare(x.B, y.B))
}

const (
	// byCorrection is the kind of a join that the user asked for.
	byCorrection = match.ByLocation + 1 + iota
	// byMajority is that of a join across a slip, which only a vote can make.
	byMajority
)

// KindNames holds the name of each kind of join.
var KindNames = [...]string{
	match.ByTitle: "title", match.ByIdentifier: "identifier", match.ByPreprint: "preprint",
	match.ByLocation: "location", byCorrection: "correction", byMajority: "majority",
}

// isFirm reports whether a join of this kind rests on an identifier or on pages.
func isFirm(kind match.Kind) bool { return kind == match.ByIdentifier || kind == match.ByLocation }
