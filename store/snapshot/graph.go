package snapshot

import (
	"runtime"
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
	byRank := make([]uint32, len(order))
	byPaper := make([]uint32, len(years))
	for v, rank := range order {
		paper := a.papers[rank]
		papers[v] = paper
		vertexYears[v] = years[paper]
		byRank[rank] = uint32(v)
		byPaper[paper] = uint32(v) + 1
	}
	// Each core encodes a stretch of the vertices at a time.
	const stretch = 1 << 13
	out := listWriter{sectionWriter: w, offsets: make([]uint64, 0, len(order)+1)}
	encoders := make([]linkEncoder, runtime.GOMAXPROCS(0))
	leaves := 0
	for first := 0; first < len(order); first += stretch * len(encoders) {
		var group sync.WaitGroup
		for i := range encoders {
			from := min(first+i*stretch, len(order))
			group.Go(func() { encoders[i].encode(a, byRank, order[from:min(from+stretch, len(order))]) })
		}
		group.Wait()
		for _, e := range encoders {
			out.addAll(e.lists, e.starts)
			leaves += e.leaves
		}
	}
	out.finish(sectionGraph)
	w.section(sectionVertexPapers, packUints(papers))
	w.section(sectionVertexYears, packUints(vertexYears))
	w.section(sectionPaperVertices, packUints(byPaper))
	w.section(sectionCounts, packUints([]uint64{uint64(len(a.links) / 2), uint64(leaves)}))
	return papers
}

// A linkEncoder holds the encoded links of some vertices.
type linkEncoder struct {
	lists  []byte
	starts []int // of each vertex's list
	leaves int   // among the vertices
}

// encode replaces the lists by those of some ranks. vertices is by rank.
func (e *linkEncoder) encode(a *adjacency, vertices, ranks []uint32) {
	b, starts, leaves := e.lists[:0], e.starts[:0], 0
	var links []uint32
	for _, rank := range ranks {
		if a.isLeaf(rank) {
			leaves++
		}
		links = links[:0]
		for _, neighbour := range a.of(rank) {
			links = append(links, vertices[neighbour])
		}
		references, citers := links[:a.references[rank]], links[a.references[rank]:]
		slices.Sort(references)
		slices.Sort(citers)
		v := vertices[rank]
		starts = append(starts, len(b))
		b = appendGap(b, uint32(len(references)))
		b = appendGap(b, uint32(len(citers)))
		b = appendSorted(b, v, references)
		b = appendSorted(b, v, citers)
	}
	*e = linkEncoder{b, starts, leaves}
}
