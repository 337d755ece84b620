package rule

import (
	"slices"

	"github.com/citewalk/citewalk/merge/internal/match"
)

// One conflict is enough to keep two clusters apart at first. So one sloppy citation could split a
// much-cited work, or stay outside it. The joins that are left are therefore put to a vote, in
// which each pair of a record from either cluster is for the join, is against it, or abstains.

const (
	// majority is how many records it takes to outvote one.
	majority = 3
	// margin is the factor by which the pairs for a join must exceed those against it.
	margin = 2
)

// A ballot names two clusters at a given size, and so the records that vote.
type ballot struct {
	x, y    uint32
	records int
}

func (c *component) winsVote(j Join) bool {
	x, y := c.clusters.Find(j.A), c.clusters.Find(j.B)
	b := ballot{min(x, y), max(x, y), c.size(x) + c.size(y)}
	if max(c.size(x), c.size(y)) < majority || c.lost[b] {
		return false
	}
	as, bs := c.sample(x), c.sample(y)
	if c.anyExcludes(as, bs) || !c.poll(c.voters(as), c.voters(bs)) {
		c.lost[b] = true
		return false
	}
	return !c.isGuess(j, true)
}

func (c *component) anyExcludes(as, bs []uint32) bool {
	return slices.ContainsFunc(as, func(p uint32) bool {
		return slices.ContainsFunc(bs, func(q uint32) bool { return c.excludes(p, q) })
	})
}

// voters leaves out the vague members, which would match any version of a work.
func (c *component) voters(members []uint32) []uint32 {
	least := c.reliableDetail(members)
	return slices.DeleteFunc(slices.Clone(members), func(r uint32) bool { return c.profile(r).Detail() < least })
}

// poll reports whether the voters of two clusters are for joining them. A pair is for it if it
// matches, or differs by a slip that is outvoted. No authoritative record may be on the losing side.
func (c *component) poll(as, bs []uint32) bool {
	slips := map[uint32]int{} // by record: how many of the other cluster differ from it by a slip
	for _, p := range as {
		for _, q := range bs {
			if c.relation(p, q).slip {
				slips[p]++
				slips[q]++
			}
		}
	}
	authoritative := func(r uint32) bool { return c.profile(r).Authoritative() }
	errs := func(r, other uint32) bool { return slips[r] >= majority*slips[other] && !authoritative(r) }

	ayes, noes := 0, 0
	lead := map[uint32]int{} // by record: its pairs for the join, less those against
	for _, p := range as {
		for _, q := range bs {
			switch pair := c.relation(p, q); {
			case pair.same, pair.slip && (errs(p, q) || errs(q, p)):
				ayes++
				lead[p]++
				lead[q]++
			case pair.conflict && authoritative(p) && authoritative(q):
				return false
			case pair.conflict:
				noes++
				lead[p]--
				lead[q]--
			}
		}
	}
	objects := func(r uint32) bool { return lead[r] < 0 && authoritative(r) }
	return ayes > margin*noes && !slices.ContainsFunc(slices.Concat(as, bs), objects)
}

// reliableDetail returns the detail that a member needs to be relied on: it must be complete, or
// the best that its cluster has.
func (c *component) reliableDetail(members []uint32) (detail int) {
	for _, r := range members {
		detail = max(detail, c.profile(r).Detail())
	}
	return min(detail, match.Complete)
}
