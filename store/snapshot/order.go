package snapshot

import "slices"

// communityOrder returns the ranks in an order that keeps communities,
// and the communities within them, contiguous. The leaves come last, in that same order.
//
// It follows Rabbit Order (Arai et al., IPDPS 2016). From the least linked paper
// up, each joins the neighbouring community that gains the most modularity, and
// brings along those that joined it. The order is a walk of the resulting forest.
// One pass does it, where recursive bisection takes dozens. All arithmetic is
// on integers, so every machine finds the same order.
func communityOrder(a *adjacency) []uint32 {
	n := len(a.references)
	c := communities{
		adjacency: a,
		nodes:     make([]communityNode, n),
		last:      make([]uint32, n),
		next:      make([]uint32, n),
		inherited: make([][]edgeCount, n),
	}
	for p := range uint32(n) {
		c.nodes[p] = communityNode{leader: p, volume: int64(len(a.of(p)))}
		c.last[p] = p
	}
	var roots []uint32
	for p := range uint32(n) {
		if !c.join(p) {
			roots = append(roots, p)
		}
	}
	order := make([]uint32, 0, n)
	var leaves []uint32
	for _, root := range slices.Backward(roots) {
		for p := root; ; p = c.next[p] {
			if a.isLeaf(p) {
				leaves = append(leaves, p)
			} else {
				order = append(order, p)
			}
			if p == c.last[root] {
				break
			}
		}
	}
	return append(order, leaves...)
}

// An edgeCount is the number of edges that lead to one community.
type edgeCount struct{ to, edges uint32 }

type communities struct {
	*adjacency
	nodes      []communityNode // by rank
	last, next []uint32        // the members, as a linked list from the leader
	inherited  [][]edgeCount   // by leader: the edges of those that joined it

	touched []uint32 // scratch: the leaders that have a weight
}

// A communityNode holds what join reads of each neighbour, so that this takes one miss of the cache.
type communityNode struct {
	leader uint32 // in a union-find forest
	weight uint32 // scratch, of a leader; zero between calls
	volume int64  // of a leader: the sum of its members' degrees
}

func (c *communities) find(p uint32) uint32 {
	for c.nodes[p].leader != p {
		c.nodes[p].leader = c.nodes[c.nodes[p].leader].leader
		p = c.nodes[p].leader
	}
	return p
}

// join merges the community that p leads into its best neighbour, if any gains.
func (c *communities) join(p uint32) bool {
	c.touched = c.touched[:0]
	count := func(to, edges uint32) {
		to = c.find(to)
		if to != p {
			if c.nodes[to].weight == 0 {
				c.touched = append(c.touched, to)
			}
			c.nodes[to].weight += edges
		}
	}
	for _, to := range c.of(p) {
		count(to, 1)
	}
	for _, t := range c.inherited[p] {
		count(t.to, t.edges)
	}
	c.inherited[p] = nil

	best, bestGain := p, int64(0)
	for _, to := range c.touched {
		// This is the gain in modularity, scaled to a whole number.
		gain := int64(c.nodes[to].weight)*int64(len(c.links)) - c.nodes[p].volume*c.nodes[to].volume
		if gain > bestGain {
			best, bestGain = to, gain
		}
	}
	isYetToJoin := best > p
	if isYetToJoin {
		c.inherited[best] = slices.Grow(c.inherited[best], len(c.touched)-1)
	}
	for _, to := range c.touched {
		if isYetToJoin && to != best {
			c.inherited[best] = append(c.inherited[best], edgeCount{to, c.nodes[to].weight})
		}
		c.nodes[to].weight = 0
	}
	if best == p {
		return false
	}
	c.nodes[p].leader = best
	c.nodes[best].volume += c.nodes[p].volume
	c.next[c.last[best]] = p
	c.last[best] = c.last[p]
	return true
}
