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
		leaders:   make([]uint32, n),
		weights:   make([]uint32, n),
		volumes:   make([]int64, n),
		last:      make([]uint32, n),
		next:      make([]uint32, n),
		inherited: make([][]edgeCount, n),
	}
	for p := range uint32(n) {
		c.leaders[p] = p
		c.volumes[p] = int64(len(a.of(p)))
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
	leaders    []uint32      // by rank: a union-find forest
	volumes    []int64       // by leader: the sum of its members' degrees
	last, next []uint32      // the members, as a linked list from the leader
	inherited  [][]edgeCount // by leader: the edges of those that joined it

	weights []uint32    // scratch, by leader; zero between calls
	edges   []edgeCount // scratch
}

func (c *communities) find(p uint32) uint32 {
	leaders := c.leaders
	leader := leaders[leaders[p]]
	for leaders[leader] != leader {
		leaders[leader] = leaders[leaders[leader]]
		leader = leaders[leader]
	}
	leaders[p] = leader
	return leader
}

// neighbours returns the edges from the community that p leads to each other one. They are valid
// until the next call.
func (c *communities) neighbours(p uint32) []edgeCount {
	edges, weights := c.edges[:0], c.weights
	for _, to := range c.of(p) {
		edges = append(edges, edgeCount{c.find(to), 1})
	}
	for _, e := range c.inherited[p] {
		edges = append(edges, edgeCount{c.find(e.to), e.edges})
	}
	c.edges, c.inherited[p] = edges, nil

	weights[p] = 1 // so that p is never taken for a new neighbour
	distinct := 0
	for _, e := range edges {
		edges[distinct].to = e.to
		weight := weights[e.to]
		weights[e.to] = weight + e.edges
		if weight == 0 {
			distinct++
		}
	}
	weights[p] = 0
	for i, e := range edges[:distinct] {
		edges[i].edges = weights[e.to]
		weights[e.to] = 0
	}
	return edges[:distinct]
}

// join merges the community that p leads into its best neighbour, if any gains.
func (c *communities) join(p uint32) bool {
	edges := c.neighbours(p)
	best, bestGain := -1, int64(0)
	for i, e := range edges {
		// This is the gain in modularity, scaled to a whole number.
		gain := int64(e.edges)*int64(len(c.links)) - c.volumes[p]*c.volumes[e.to]
		if gain > bestGain {
			best, bestGain = i, gain
		}
	}
	if best < 0 {
		return false
	}
	leader := edges[best].to
	if isYetToJoin := leader > p; isYetToJoin {
		c.inherited[leader] = append(c.inherited[leader], slices.Delete(edges, best, best+1)...)
	}
	c.leaders[p] = leader
	c.volumes[leader] += c.volumes[p]
	c.next[c.last[leader]] = p
	c.last[leader] = c.last[p]
	return true
}
