package snapshot

import "slices"

// communityOrder returns the linked papers in an order that keeps communities,
// and the communities within them, contiguous.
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
		leader:    make([]uint32, n),
		volume:    make([]int64, n),
		last:      make([]uint32, n),
		next:      make([]uint32, n),
		brought:   make([][]tie, n),
		settled:   make([]bool, n),
		weight:    make([]uint32, n),
	}
	var byDegree []uint64
	for p := range uint32(n) {
		c.leader[p], c.last[p], c.volume[p] = p, p, int64(len(a.of(p)))
		if c.volume[p] > 0 {
			byDegree = append(byDegree, uint64(c.volume[p])<<32|uint64(p))
		}
	}
	slices.Sort(byDegree)
	var roots []uint32
	for _, e := range byDegree {
		if p := uint32(e); !c.join(p) {
			roots = append(roots, p)
		}
	}
	order := make([]uint32, 0, len(byDegree))
	for _, root := range slices.Backward(roots) {
		for p := root; ; p = c.next[p] {
			if order = append(order, p); p == c.last[root] {
				break
			}
		}
	}
	return order
}

// A tie is the number of edges that lead to one community.
type tie struct{ to, edges uint32 }

type communities struct {
	*adjacency
	leader     []uint32 // a union-find forest
	volume     []int64  // by leader: the sum of its members' degrees
	last, next []uint32 // the members, as a linked list from the leader
	brought    [][]tie  // by leader: the ties of those that joined it
	settled    []bool   // the paper has had its turn

	weight  []uint32 // scratch, by leader; zero between calls
	touched []uint32
}

func (c *communities) find(p uint32) uint32 {
	for c.leader[p] != p {
		c.leader[p] = c.leader[c.leader[p]]
		p = c.leader[p]
	}
	return p
}

// join merges the community that p leads into its best neighbour, if any gains.
func (c *communities) join(p uint32) bool {
	c.touched = c.touched[:0]
	count := func(to, edges uint32) {
		if to = c.find(to); to != p {
			if c.weight[to] == 0 {
				c.touched = append(c.touched, to)
			}
			c.weight[to] += edges
		}
	}
	for _, to := range c.of(p) {
		count(to, 1)
	}
	for _, t := range c.brought[p] {
		count(t.to, t.edges)
	}
	c.brought[p], c.settled[p] = nil, true

	best, bestGain := p, int64(0)
	for _, to := range c.touched {
		if gain := int64(c.weight[to])*int64(len(c.links)) - c.volume[p]*c.volume[to]; gain > bestGain {
			best, bestGain = to, gain
		}
	}
	for _, to := range c.touched {
		if !c.settled[best] && to != best {
			c.brought[best] = append(c.brought[best], tie{to, c.weight[to]})
		}
		c.weight[to] = 0
	}
	if best == p {
		return false
	}
	c.leader[p] = best
	c.volume[best] += c.volume[p]
	c.next[c.last[best]], c.last[best] = p, c.last[p]
	return true
}
