package rule

import (
	"iter"
	"math"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
)

// A component is a connected group of joins, being settled.
type component struct {
	load     func(record uint32) (*match.Profile, error)
	clusters Forest
	apart    map[uint32][]uint32
	joins    []Join

	// witnesses holds, for each cluster of several, the members that speak for it.
	witnesses  map[uint32][]uint32
	rivals     map[uint32][]Join // by record: its best joins
	profiles   map[uint32]*match.Profile
	objections map[[2]uint32]objection
	err        error
}

const (
	// maxWitnesses bounds the cost of checking two large clusters against each other.
	maxWitnesses = 16
	// maxRivals bounds the joins of one record that are checked for a tie.
	maxRivals = 8
)

// Settle makes the joins, best first, that put no conflicting records in one cluster.
// apart holds, by record, those that a correction keeps from it.
//
// Joins cannot affect each other unless they are connected, so each connected component
// may be settled on its own, or together with any others.
func Settle(clusters Forest, joins []Join, apart map[uint32][]uint32, profile func(record uint32) (*match.Profile, error), made func(Join)) error {
	if len(joins) == 1 && apart[joins[0].A] == nil {
		clusters.Union(joins[0].A, joins[0].B)
		made(joins[0])
		return nil
	}
	c := component{load: profile, clusters: clusters, apart: apart, joins: joins}
	return c.settle(made)
}

func (c *component) settle(made func(Join)) error {
	slices.SortFunc(c.joins, compareJoins)
	c.witnesses, c.rivals = map[uint32][]uint32{}, map[uint32][]Join{}
	c.profiles, c.objections = map[uint32]*match.Profile{}, map[[2]uint32]objection{}
	for _, j := range c.joins {
		c.objections[[2]uint32{j.A, j.B}] = objection{}
		for _, r := range [...]uint32{j.A, j.B} {
			if len(c.rivals[r]) < maxRivals {
				c.rivals[r] = append(c.rivals[r], j)
			}
		}
	}
	for _, j := range c.joins {
		x, y := c.clusters.Find(j.A), c.clusters.Find(j.B)
		if x == y || j.Kind != byCorrection && (c.opposed(j.A, j.B, isFirm(j.Kind)) || c.isToss(j, j.A) || c.isToss(j, j.B)) {
			continue
		}
		members := slices.Concat(c.members(x), c.members(y))
		c.clusters.Union(x, y)
		delete(c.witnesses, max(x, y))
		c.witnesses[min(x, y)] = c.chooseWitnesses(members)
		made(j)
	}
	return c.err
}

func (c *component) members(cluster uint32) []uint32 {
	if members := c.witnesses[cluster]; members != nil {
		return members
	}
	return []uint32{cluster}
}

// chooseWitnesses keeps the first members, and any that alone can veto a join.
func (c *component) chooseWitnesses(members []uint32) []uint32 {
	if len(members) <= maxWitnesses {
		return members
	}
	kept := members[:maxWitnesses]
	for _, r := range members[maxWitnesses:] {
		p := c.profile(r)
		if c.apart[r] != nil || !slices.ContainsFunc(kept, func(w uint32) bool { return c.profile(w).SpeaksFor(p) }) {
			kept = append(kept, r)
		}
	}
	return kept
}

// opposed reports whether the clusters of records a and b hold records that may not
// be together. firm says that a and b are tied by an identifier or by their pages.
func (c *component) opposed(a, b uint32, firm bool) bool {
	for range c.objectors(a, b, c.members(c.clusters.Find(a)), c.members(c.clusters.Find(b)), firm) {
		return true
	}
	return false
}

// objectors yields the pairs of as and bs, the witnesses of a and of b, that oppose a join.
// Two damaged copies of one record may well contradict each other, so a conflict counts
// only between members that can be relied on.
func (c *component) objectors(a, b uint32, as, bs []uint32, firm bool) iter.Seq2[uint32, uint32] {
	return func(yield func(p, q uint32) bool) {
		for _, p := range as {
			for _, q := range bs {
				o := c.compare(min(p, q), max(p, q))
				objects := o.exclusive || slices.Contains(c.apart[p], q) ||
					o.conflict && c.profile(p).Detail() >= c.reliable(a, b, as, firm) && c.profile(q).Detail() >= c.reliable(b, a, bs, firm)
				if objects && !yield(p, q) {
					return
				}
			}
		}
	}
}

// Objectors yields the pairs for which Settle refuses a join of some kind between records
// a and b. The first split profiles are those of a's cluster, and the rest those of b's.
func Objectors(profiles []*match.Profile, split, a, b int, kind match.Kind) iter.Seq2[uint32, uint32] {
	c := component{
		load:     func(r uint32) (*match.Profile, error) { return profiles[r], nil },
		profiles: map[uint32]*match.Profile{}, objections: map[[2]uint32]objection{},
	}
	all := NewForest(len(profiles))
	return c.objectors(uint32(a), uint32(b), c.chooseWitnesses(all[:split]), c.chooseWitnesses(all[split:]), isFirm(kind))
}

// reliable returns the detail that a member of r's cluster needs to speak against
// joining other. It must be solid, or the best there is, and say as much as r does
// if r is to be trusted.
func (c *component) reliable(r, other uint32, members []uint32, firm bool) (detail int) {
	if p := c.profile(r); c.profile(other).MayCopy(p) || firm && p.Preprint() {
		return math.MaxInt // the published version may have another title and year
	}
	for _, m := range members {
		detail = max(detail, c.profile(m).Detail())
	}
	detail = min(detail, match.Solid)
	if p := c.profile(r); firm || p.Curated {
		detail = max(detail, p.Detail())
	}
	return detail
}

type objection struct{ exclusive, conflict bool }

func (c *component) compare(p, q uint32) objection {
	o, known := c.objections[[2]uint32{p, q}]
	if !known {
		v := match.Compare(c.profile(p), c.profile(q))
		o = objection{v.Exclusive, v.Conflict}
		c.objections[[2]uint32{p, q}] = o
	}
	return o
}

// isToss reports whether record r, one end of j, could as well join another cluster
// that is opposed to j's other end. To pick one would be a guess.
func (c *component) isToss(j Join, r uint32) bool {
	other := j.A + j.B - r
	return slices.ContainsFunc(c.rivals[r], func(rival Join) bool {
		third := rival.A + rival.B - r
		cluster := c.clusters.Find(third)
		return rival.Score == j.Score && cluster != c.clusters.Find(r) && cluster != c.clusters.Find(other) &&
			c.profile(third).Detail() >= c.profile(r).Detail() && c.opposed(third, other, false) && !c.opposed(third, r, false)
	})
}

// profile keeps an error for settle to return, and stands in an empty record.
func (c *component) profile(r uint32) *match.Profile {
	p := c.profiles[r]
	if p == nil {
		var err error
		if p, err = c.load(r); err != nil {
			c.err, p = err, match.NewProfile(new(record.Record))
		}
		c.profiles[r] = p
	}
	return p
}
