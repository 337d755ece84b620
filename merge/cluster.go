package merge

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
)

// byCorrection is the kind of a join that the user asked for.
const byCorrection = match.ByLocation + 1

var kindNames = [...]string{
	match.ByTitle: "title", match.ByIdentifier: "identifier", match.ByPreprint: "preprint",
	match.ByLocation: "location", byCorrection: "correction",
}

// cluster groups the records into papers. Joins cannot affect each other unless
// they are connected, so each connected component is settled on its own.
func (b *build) cluster(ctx context.Context, x *index, joins []join) (*papers, error) {
	forced, apart, err := b.corrections.resolve(&x.claims, len(x.sketches), b.opts.Warn)
	if err != nil {
		return nil, err
	}
	joins = append(joins, forced...)
	components := components(len(x.sketches), joins)

	clusters := newForest(len(x.sketches))
	type counts [len(kindNames)]int
	parts, err := parallel(ctx, b, "forming clusters", len(components), chunkSize/8, func(n *counts, i int) error {
		// Components share no record, so workers touch different parts of clusters.
		c := component{build: b, clusters: clusters, apart: apart, joins: components[i]}
		return c.settle(func(j join) { n[j.kind]++ })
	})
	if err != nil {
		return nil, err
	}
	b.summary.Joins = map[string]int{}
	for _, n := range parts {
		for kind, name := range kindNames {
			b.summary.Joins[name] += n[kind]
		}
	}
	return newPapers(clusters, b.ranks), nil
}

// components sorts joins into connected groups.
func components(records int, joins []join) [][]join {
	connected := newForest(records)
	for _, j := range joins {
		connected.union(j.a, j.b)
	}
	for i := range connected {
		connected[i] = connected[connected[i]]
	}
	slices.SortFunc(joins, func(x, y join) int { return cmp.Compare(connected[x.a], connected[y.a]) })
	var groups [][]join
	for len(joins) > 0 {
		n := 1
		for n < len(joins) && connected[joins[n].a] == connected[joins[0].a] {
			n++
		}
		groups, joins = append(groups, joins[:n]), joins[n:]
	}
	return groups
}

// A component is a connected group of joins, being settled.
type component struct {
	build    *build
	clusters forest
	apart    map[uint32][]uint32 // by record: those that a correction keeps from it
	joins    []join

	// witnesses holds, for each cluster of several, the members that speak for it.
	witnesses  map[uint32][]uint32
	rivals     map[uint32][]join // by record: its best joins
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

// settle makes the joins, best first, that put no conflicting records in one cluster.
func (c *component) settle(made func(join)) error {
	if j := c.joins[0]; len(c.joins) == 1 && c.apart[j.a] == nil {
		c.clusters.union(j.a, j.b)
		made(j)
		return nil
	}
	slices.SortFunc(c.joins, compareJoins)
	c.witnesses, c.rivals = map[uint32][]uint32{}, map[uint32][]join{}
	c.profiles, c.objections = map[uint32]*match.Profile{}, map[[2]uint32]objection{}
	for _, j := range c.joins {
		c.objections[[2]uint32{j.a, j.b}] = objection{}
		for _, r := range [...]uint32{j.a, j.b} {
			if len(c.rivals[r]) < maxRivals {
				c.rivals[r] = append(c.rivals[r], j)
			}
		}
	}
	for _, j := range c.joins {
		x, y := c.clusters.find(j.a), c.clusters.find(j.b)
		if x == y || j.kind != byCorrection && (c.opposed(j.a, j.b, j.kind == match.ByIdentifier || j.kind == match.ByLocation) || c.isToss(j, j.a) || c.isToss(j, j.b)) {
			continue
		}
		members := slices.Concat(c.members(x), c.members(y))
		c.clusters.union(x, y)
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
// be together. Two damaged copies of one record may well contradict each other, so
// a conflict counts only between members that can be relied on. firm says that a and
// b are tied by an identifier or by their pages.
func (c *component) opposed(a, b uint32, firm bool) bool {
	as, bs := c.members(c.clusters.find(a)), c.members(c.clusters.find(b))
	for _, p := range as {
		for _, q := range bs {
			o := c.compare(min(p, q), max(p, q))
			if o.exclusive || slices.Contains(c.apart[p], q) ||
				o.conflict && c.profile(p).Detail() >= c.reliable(a, b, as, firm) && c.profile(q).Detail() >= c.reliable(b, a, bs, firm) {
				return true
			}
		}
	}
	return false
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
func (c *component) isToss(j join, r uint32) bool {
	other := j.a + j.b - r
	return slices.ContainsFunc(c.rivals[r], func(rival join) bool {
		third := rival.a + rival.b - r
		cluster := c.clusters.find(third)
		return rival.score == j.score && cluster != c.clusters.find(r) && cluster != c.clusters.find(other) &&
			c.profile(third).Detail() >= c.profile(r).Detail() && c.opposed(third, other, false) && !c.opposed(third, r, false)
	})
}

// profile keeps an error for settle to return, and stands in an empty record.
func (c *component) profile(r uint32) *match.Profile {
	p := c.profiles[r]
	if p == nil {
		var err error
		if p, err = c.build.profile(r); err != nil {
			c.err, p = err, match.NewProfile(new(record.Record))
		}
		c.profiles[r] = p
	}
	return p
}
