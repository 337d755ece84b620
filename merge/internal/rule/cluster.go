package rule

import (
	"iter"
	"math"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
)

// A Clusterer groups records into papers.
type Clusterer struct {
	Matcher match.Matcher
	// Profile returns a record's profile.
	Profile func(record uint32) (*match.Profile, error)
	// Apart holds, by record, those that a correction keeps from it.
	Apart map[uint32][]uint32
}

// A component is the state of one call of Settle.
type component struct {
	Clusterer
	clusters Forest

	// samples holds, for each cluster of several, the members that are checked for conflicts.
	samples   map[uint32][]uint32
	added     map[uint32]int    // by cluster: its members but one
	bestJoins map[uint32][]Join // by record
	profiles  map[uint32]*match.Profile
	relations map[[2]uint32]relation // by pair of records, the lower first
	lost      map[ballot]bool
	err       error
}

// A relation is the fields of a match.Verdict that bear on joining two clusters.
type relation struct{ same, slip, conflict, exclusive bool }

const (
	// maxSample bounds the cost of checking two large clusters against each other.
	maxSample = 16
	// maxBestJoins bounds the joins of one record that are checked for a tie.
	maxBestJoins = 8
)

func newComponent(c Clusterer, clusters Forest) *component {
	return &component{
		Clusterer: c, clusters: clusters,
		samples: map[uint32][]uint32{}, added: map[uint32]int{}, bestJoins: map[uint32][]Join{},
		profiles: map[uint32]*match.Profile{}, relations: map[[2]uint32]relation{}, lost: map[ballot]bool{},
	}
}

// Settle makes the joins, best first, that put no conflicting records in one cluster, and then
// those that win a vote. It calls made with each.
//
// Joins cannot affect each other unless they are connected, so each connected component
// may be settled on its own, or together with any others.
func (c Clusterer) Settle(clusters Forest, joins []Join, made func(Join)) error {
	if len(joins) != 1 || c.Apart[joins[0].A] != nil {
		return newComponent(c, clusters).settle(joins, made)
	}
	if j := joins[0]; j.Kind != byMajority {
		clusters.Union(j.A, j.B)
		made(j)
	}
	return nil
}

func (c *component) settle(joins []Join, made func(Join)) error {
	slices.SortFunc(joins, compareJoins)
	for _, j := range joins {
		if j.Kind != byMajority {
			c.relations[[2]uint32{j.A, j.B}] = relation{same: true} // they need no second comparison
		}
		for _, r := range [...]uint32{j.A, j.B} {
			if len(c.bestJoins[r]) < maxBestJoins {
				c.bestJoins[r] = append(c.bestJoins[r], j)
			}
		}
	}
	for _, accepts := range [...]func(Join) bool{c.isUnopposed, c.winsVote} {
		for _, j := range joins {
			x, y := c.clusters.Find(j.A), c.clusters.Find(j.B)
			if x != y && accepts(j) {
				c.unite(x, y)
				made(j)
			}
		}
	}
	return c.err
}

func (c *component) unite(x, y uint32) {
	members := slices.Concat(c.sample(x), c.sample(y))
	c.added[min(x, y)] = c.size(x) + c.size(y) - 1
	c.clusters.Union(x, y)
	delete(c.samples, max(x, y))
	c.samples[min(x, y)] = c.chooseSample(members)
}

// size returns the number of records in r's cluster.
func (c *component) size(r uint32) int { return 1 + c.added[c.clusters.Find(r)] }

func (c *component) isUnopposed(j Join) bool {
	switch j.Kind {
	case byCorrection:
		return true
	case byMajority:
		return false
	}
	return !c.clustersConflict(j.A, j.B, isFirm(j.Kind)) && !c.isGuess(j, false)
}

func (c *component) sample(cluster uint32) []uint32 {
	if members := c.samples[cluster]; members != nil {
		return members
	}
	return []uint32{cluster}
}

// chooseSample keeps the first members, and any other that can veto a join which they cannot.
func (c *component) chooseSample(members []uint32) []uint32 {
	if len(members) <= maxSample {
		return members
	}
	kept := members[:maxSample]
	for _, r := range members[maxSample:] {
		standsIn := func(k uint32) bool { return c.profile(k).VetoesFor(c.profile(r)) }
		if c.Apart[r] != nil || !slices.ContainsFunc(kept, standsIn) {
			kept = append(kept, r)
		}
	}
	return kept
}

// clustersConflict reports whether the clusters of records a and b hold records that may not
// be together. firm says that a and b are tied by an identifier or by their pages.
func (c *component) clustersConflict(a, b uint32, firm bool) bool {
	for range c.conflictingPairs(a, b, c.sample(c.clusters.Find(a)), c.sample(c.clusters.Find(b)), firm) {
		return true
	}
	return false
}

// conflictingPairs yields the pairs that speak against joining a and b, whose clusters have the
// samples as and bs. Two damaged copies of one record may well contradict each other, so a
// conflict counts only between members that say enough to be relied on.
func (c *component) conflictingPairs(a, b uint32, as, bs []uint32, firm bool) iter.Seq2[uint32, uint32] {
	reliable := func(p, q uint32) bool {
		return c.profile(p).Detail() >= c.minDetail(a, b, as, firm) && c.profile(q).Detail() >= c.minDetail(b, a, bs, firm)
	}
	return func(yield func(p, q uint32) bool) {
		for _, p := range as {
			for _, q := range bs {
				counts := c.excludes(p, q) || c.relation(p, q).conflict && reliable(p, q)
				if counts && !yield(p, q) {
					return
				}
			}
		}
	}
}

// ConflictingPairs yields the pairs for which Settle refuses a join of some kind between records
// a and b. The first split profiles are those of a's cluster, and the rest those of b's.
func ConflictingPairs(m match.Matcher, profiles []*match.Profile, split, a, b int, kind match.Kind) iter.Seq2[uint32, uint32] {
	profile := func(r uint32) (*match.Profile, error) { return profiles[r], nil }
	c := newComponent(Clusterer{Matcher: m, Profile: profile}, nil)
	numbers := NewForest(len(profiles)) // 0, 1, 2 ...
	return c.conflictingPairs(uint32(a), uint32(b), c.chooseSample(numbers[:split]), c.chooseSample(numbers[split:]), isFirm(kind))
}

// minDetail returns the detail that a member of r's cluster needs to speak against joining r
// to other. It must be reliable, and if r is curated or the join is firm, say as much as r does.
func (c *component) minDetail(r, other uint32, members []uint32, firm bool) (detail int) {
	p := c.profile(r)
	if c.profile(other).MayCopy(p) || firm && p.Preprint() {
		return math.MaxInt // the published version may have another title and year
	}
	detail = c.reliableDetail(members)
	if firm || p.Curated {
		detail = max(detail, p.Detail())
	}
	return detail
}

func (c *component) relation(p, q uint32) relation {
	pair := [2]uint32{min(p, q), max(p, q)}
	known, ok := c.relations[pair]
	if !ok {
		v := c.Matcher.Compare(c.profile(pair[0]), c.profile(pair[1]))
		known = relation{v.Same(), v.Slip, v.Conflict, v.Exclusive}
		c.relations[pair] = known
	}
	return known
}

// excludes reports whether two records must stay apart, whatever the others of their clusters say.
func (c *component) excludes(p, q uint32) bool {
	return c.relation(p, q).exclusive || slices.Contains(c.Apart[p], q)
}

// isGuess reports whether an end of j could as well join another cluster, which conflicts with j's
// other end. In a vote, a rival that is outnumbered does not count.
func (c *component) isGuess(j Join, inVote bool) bool {
	return c.hasRival(j, j.A, inVote) || c.hasRival(j, j.B, inVote)
}

// hasRival is isGuess for the end r.
func (c *component) hasRival(j Join, r uint32, inVote bool) bool {
	partner := j.other(r)
	return slices.ContainsFunc(c.bestJoins[r], func(alternative Join) bool {
		rival := alternative.other(r)
		cluster := c.clusters.Find(rival)
		if alternative.Score != j.Score || cluster == c.clusters.Find(r) || cluster == c.clusters.Find(partner) {
			return false
		}
		isOutvoted := inVote && c.size(partner) >= majority*c.size(rival)
		if isOutvoted || alternative.Kind == byMajority && j.Kind != byMajority {
			return false
		}
		if c.profile(rival).Detail() < c.profile(r).Detail() {
			return false // it is the rival that has to choose
		}
		return c.clustersConflict(rival, partner, false) && !c.clustersConflict(rival, r, false)
	})
}

// profile returns an empty record's profile if it fails, and keeps the error for settle to return.
func (c *component) profile(r uint32) *match.Profile {
	if p := c.profiles[r]; p != nil {
		return p
	}
	p, err := c.Profile(r)
	if err != nil {
		c.err = err
		p = match.NewProfile(new(record.Record))
	}
	c.profiles[r] = p
	return p
}
