package snapshot

import (
	"slices"
	"sync"
)

// A Graph is the citations among the linked papers, with no self-citation and no
// repeated edge. Its vertices are numbered from 0 so that papers on one topic lie
// close together, which makes gaps short and keeps a walk within the cache.
type Graph struct {
	// links holds, for each vertex: the number of its references, the number of
	// its citers, the references, the citers.
	links    lists
	papers   uints  // by vertex
	vertices uints  // by paper: the vertex plus one, or zero
	years    uints  // by vertex
	sketches []byte // by vertex, or nil
	edges    int
	leaves   int

	overlaySketch func(v uint32) Sketch // used instead of sketches in an overlay
}

// Len returns the number of vertices.
func (g *Graph) Len() int { return g.papers.n }

// Edges returns the number of citations.
func (g *Graph) Edges() int { return g.edges }

// Leaves returns how many of the last vertices are leaves. A leaf has a single link, to a vertex
// that has more: its parent. In many real graphs most papers are leaves, known only from one
// reference list. It returns zero for an older snapshot, which does not set them apart.
func (g *Graph) Leaves() int { return g.leaves }

// Paper returns the number of the paper at vertex v.
func (g *Graph) Paper(v uint32) int { return int(g.papers.at(int(v))) }

// Vertex returns the vertex of a paper, or false if it has no links.
func (g *Graph) Vertex(paper int) (uint32, bool) {
	v := g.vertices.at(paper) - 1
	return uint32(v), v < uint64(g.Len())
}

// Year returns the year of the paper at vertex v, or 0 if it is unknown.
func (g *Graph) Year(v uint32) int { return int(g.years.at(int(v))) }

// Degree returns the number of references and of citers of v.
func (g *Graph) Degree(v uint32) (references, citers int) {
	b := g.links.at(int(v))
	references, at := readCount(b, 0)
	citers, _ = readCount(b, at)
	return references, citers
}

// Size returns how many bytes the links of v take, which is what it costs to read
// them. Unlike Degree it does not touch them.
func (g *Graph) Size(v uint32) int {
	start, end := g.links.offsets.pair(int(v))
	return int(end - start)
}

// Prefetch starts to bring the links of the vertices into the cache. The processor
// waits for these loads all at once, where Links would wait for each in turn. The
// result means nothing, and only keeps the compiler from dropping the loads.
func (g *Graph) Prefetch(vertices []uint32) (sum byte) {
	for _, v := range vertices {
		if at := g.links.offsets.at(int(v)); at < uint64(len(g.links.data)) {
			sum += g.links.data[at]
		}
	}
	return sum
}

// Links decodes the neighbours of v into buf, which it grows if it must.
// links[:references] are the papers that v cites, and the rest are those that
// cite it, each in increasing order. Every one is below Len.
func (g *Graph) Links(v uint32, buf []uint32) (links []uint32, references int) {
	b := g.links.at(int(v))
	references, at := readCount(b, 0)
	citers, at := readCount(b, at)
	links = slices.Grow(buf[:0], references+citers)[:references+citers]
	at, ok := readSorted(b, at, v, uint32(g.Len()), links[:references])
	if ok {
		_, ok = readSorted(b, at, v, uint32(g.Len()), links[references:])
	}
	if !ok {
		return links[:0], 0
	}
	return links, references
}

// A Citation is an edge between two papers. Citations sort by the citing paper,
// then by the cited one.
type Citation uint64

// Cite returns the citation of one paper by another, both by number.
func Cite(citing, cited int) Citation { return Citation(citing)<<32 | Citation(cited) }

func (c Citation) ends() (citing, cited uint32) { return uint32(c >> 32), uint32(c) }

// writeGraph takes the rank at each vertex and the year of each paper, and returns the paper at each vertex.
func writeGraph(w *sectionWriter, a *adjacency, order []uint32, years []uint16) (papers []uint32) {
	papers = make([]uint32, len(order))
	vertexYears := make([]uint16, len(order))
	byPaper := make([]uint32, len(years))
	leaves := 0
	for v, rank := range order {
		paper := a.papers[rank]
		papers[v] = paper
		vertexYears[v] = years[paper]
		byPaper[paper] = uint32(v) + 1
		if a.isLeaf(rank) {
			leaves++
		}
	}
	writeLinks(w, a, order)
	w.section(sectionVertexPapers, packUints(papers))
	w.section(sectionVertexYears, packUints(vertexYears))
	w.section(sectionPaperVertices, packUints(byPaper))
	w.section(sectionCounts, packUints([]uint64{uint64(len(a.links) / 2), uint64(leaves)}))
	return papers
}

func writeLinks(w *sectionWriter, a *adjacency, order []uint32) {
	var references, citers vertexLists
	var group sync.WaitGroup
	group.Go(func() { references = transpose(order, a.citersOf, a.referencesOf) })
	citers = transpose(order, a.referencesOf, a.citersOf)
	group.Wait()

	const stretch = 1 << 13 // the vertices of one write
	out := listWriter{sectionWriter: w, offsets: make([]uint64, 0, len(order)+1)}
	var b []byte
	var starts []int
	for first := 0; first < len(order); first += stretch {
		b, starts = b[:0], starts[:0]
		for v := uint32(first); int(v) < min(first+stretch, len(order)); v++ {
			starts = append(starts, len(b))
			b = appendGap(b, uint32(len(references.of(v))))
			b = appendGap(b, uint32(len(citers.of(v))))
			b = appendSorted(b, v, references.of(v))
			b = appendSorted(b, v, citers.of(v))
		}
		out.addAll(b, starts)
	}
	out.finish(sectionGraph)
}

// vertexLists hold a sorted list of vertices for each vertex.
type vertexLists struct {
	starts   []int // by vertex, with one more for the end
	vertices []uint32
}

func (l *vertexLists) of(v uint32) []uint32 { return l.vertices[l.starts[v]:l.starts[v+1]] }

// transpose returns the links that incoming lists, by vertex and not by rank. outgoing lists the
// same links from their other ends. Each vertex in turn is appended to the lists that it belongs
// to, so these need no sorting.
func transpose(order []uint32, outgoing, incoming func(rank uint32) []uint32) vertexLists {
	starts := make([]int, len(order)+1)
	next := make([]int, len(order)) // by rank: where its list goes on
	for v, rank := range order {
		next[rank] = starts[v]
		starts[v+1] = starts[v] + len(incoming(rank))
	}
	vertices := make([]uint32, starts[len(order)])
	for v, rank := range order {
		for _, other := range outgoing(rank) {
			vertices[next[other]] = uint32(v)
			next[other]++
		}
	}
	return vertexLists{starts, vertices}
}
