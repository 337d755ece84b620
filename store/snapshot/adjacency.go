package snapshot

import "slices"

// adjacency is the graph uncompressed, as the writer holds it. Each linked paper has a rank, from
// the least linked up. That is the order in which communityOrder visits them, and it keeps the
// hubs, which are looked up most, together in the cache.
type adjacency struct {
	papers     []uint32 // by rank
	start      []int    // by rank: where its links start, with one more for the end
	references []uint32 // by rank: how many of its links are references
	links      []uint32 // ranks: each paper's references, then its citers, both in the order of their papers
	singles    uint32   // how many of the first ranks have a single link
}

// newAdjacency takes citations that are sorted and distinct.
func newAdjacency(papers int, citations []Citation) *adjacency {
	degrees := make([]uint32, papers)
	for _, c := range citations {
		citing, cited := c.ends()
		degrees[citing]++
		degrees[cited]++
	}
	byRank := leastLinkedFirst(degrees)
	a := &adjacency{
		papers:     byRank,
		start:      make([]int, len(byRank)+1),
		references: make([]uint32, len(byRank)),
		links:      make([]uint32, 2*len(citations)),
	}
	ranks := make([]uint32, papers)
	end := 0
	for rank, paper := range byRank {
		ranks[paper] = uint32(rank)
		end += int(degrees[paper])
		a.start[rank] = end
		if degrees[paper] == 1 {
			a.singles++
		}
	}
	a.start[len(byRank)] = end

	// Each list fills from its end, which leaves start[rank] at its beginning.
	prepend := func(rank, neighbour uint32) {
		a.start[rank]--
		a.links[a.start[rank]] = neighbour
	}
	for _, c := range slices.Backward(citations) {
		citing, cited := c.ends()
		prepend(ranks[cited], ranks[citing])
	}
	for _, c := range slices.Backward(citations) {
		citing, cited := c.ends()
		prepend(ranks[citing], ranks[cited])
		a.references[ranks[citing]]++
	}
	return a
}

// leastLinkedFirst returns the papers that have links, by rising degree and then by number. It is a counting sort.
func leastLinkedFirst(degrees []uint32) []uint32 {
	highest := uint32(0)
	for _, degree := range degrees {
		highest = max(highest, degree)
	}
	starts := make([]int, highest+2)
	for _, degree := range degrees {
		starts[degree+1]++
	}
	unlinked := starts[1]
	for degree := range highest {
		starts[degree+1] += starts[degree]
	}
	papers := make([]uint32, len(degrees))
	for paper, degree := range degrees {
		papers[starts[degree]] = uint32(paper)
		starts[degree]++
	}
	return papers[unlinked:]
}

func (a *adjacency) of(rank uint32) []uint32 { return a.links[a.start[rank]:a.start[rank+1]] }

func (a *adjacency) referencesOf(rank uint32) []uint32 { return a.of(rank)[:a.references[rank]] }

func (a *adjacency) citersOf(rank uint32) []uint32 { return a.of(rank)[a.references[rank]:] }

// isLeaf reports whether a paper has a single link, to one that has more.
func (a *adjacency) isLeaf(rank uint32) bool { return rank < a.singles && a.links[rank] >= a.singles }
