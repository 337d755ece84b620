package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/diversify"
	"github.com/citewalk/citewalk/engine/internal/rank"
)

// Limits on a query.
const (
	MaxK       = 10_000
	MaxEntries = 100_000
)

// The settings of Kappa that go by a plain word.
const (
	Classic = 0.1
	Recent  = 0.95
)

// ErrInvalid is wrapped by the errors of Query.Validate.
var ErrInvalid = errors.New("invalid query")

// A Query asks for recommendations. Start from NewQuery, since zero is a valid Kappa.
type Query struct {
	Seeds []Entry
	// Drafts are further ones than those that Seeds were read from. They are for entries that
	// have lost theirs, as by way of JSON.
	Drafts []Draft
	// About is a phrase, or a title and on the next lines an abstract. It guides the ranker blend,
	// with or without seeds. No other ranker takes it.
	About string
	// K is how many results to pick.
	K int
	// Ranker is one of Rankers, and Diversify one of Diversifiers.
	Ranker, Diversify string
	// Kappa, from 0 to 1, is how often the walk moves to a citer and not to a
	// reference: low finds classics, high finds recent work.
	Kappa float64
	// Damping, between 0 and 1, is how often the walk goes on and does not restart.
	Damping float64
	// Gamma makes rlm pick from the best Gamma × K. Zero means K.
	Gamma int
	// Exact solves to an L1 error under 1e-12, and not just until the top has settled.
	Exact bool

	// Like are further seeds, listed after Seeds in the answer.
	Like []Entry
	// Dislike are taken out of the graph, with their edges.
	Dislike []Entry
	// AsOf, unless zero, takes every later paper out of the graph.
	AsOf int
	// Known are never recommended, and nor is a paper outside Since to Until, where
	// zero sets no bound. These three change no score, but for blend's,
	// which are shares among its candidates.
	Known        []Entry
	Since, Until int
	// AllWorks admits the works that are otherwise never results: those of an ancillary type, such
	// as data sets and errata, and those dated over a year after the build.
	AllWorks bool
}

// NewQuery returns a query with the default settings and no seeds.
func NewQuery() Query {
	return Query{K: 10, Ranker: rank.All[0].Name, Diversify: diversify.All[0].Name, Kappa: 0.75, Damping: 0.9}
}

// Rankers lists the names that Query.Ranker takes.
func Rankers() (names []string) {
	for _, r := range rank.All {
		names = append(names, r.Name)
	}
	return names
}

// Diversifiers lists the names that Query.Diversify takes.
func Diversifiers() (names []string) {
	for _, m := range diversify.All {
		names = append(names, m.Name)
	}
	return names
}

// Validate checks the settings, without looking at the seeds.
func (q *Query) Validate() error {
	_, _, err := q.methods()
	return err
}

// methods checks the settings, and returns the ranker and the diversifier that they name.
func (q *Query) methods() (ranker rank.Ranker, method diversify.Method, err error) {
	invalid := func(format string, args ...any) (rank.Ranker, diversify.Method, error) {
		return ranker, method, fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
	}
	r := slices.Index(Rankers(), q.Ranker)
	m := slices.Index(Diversifiers(), q.Diversify)
	switch {
	case r < 0:
		return invalid("ranker %q is not one of %s", q.Ranker, strings.Join(Rankers(), ", "))
	case m < 0:
		return invalid("diversify %q is not one of %s", q.Diversify, strings.Join(Diversifiers(), ", "))
	case diversify.All[m].NeedsWalk && !rank.All[r].Walks:
		return invalid("%s is defined on a random walk, and the ranker %s is none", q.Diversify, q.Ranker)
	case strings.TrimSpace(q.About) != "" && !rank.All[r].ReadsText:
		return invalid("only the ranker blend reads a text about the query, and %s does not", q.Ranker)
	case q.K < 1 || q.K > MaxK:
		return invalid("k must be from 1 to %d, not %d", MaxK, q.K)
	case !(q.Kappa >= 0 && q.Kappa <= 1):
		return invalid("kappa must be from 0 to 1, not %g", q.Kappa)
	case !(q.Damping > 0 && q.Damping < 1):
		return invalid("damping must be above 0 and below 1, not %g", q.Damping)
	case min(q.AsOf, q.Since, q.Until) < 0:
		return invalid("a year cannot be negative")
	case q.Until != 0 && q.Since > q.Until:
		return invalid("since %d is later than until %d", q.Since, q.Until)
	case q.Gamma < 0:
		return invalid("gamma must be at least 1, not %d", q.Gamma)
	}
	return rank.All[r], diversify.All[m], nil
}
