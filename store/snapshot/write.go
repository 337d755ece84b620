package snapshot

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Contents is what Write stores. Papers are asked for as they are written, so
// that they need not all be in memory.
type Contents struct {
	// Papers is their number.
	Papers int
	// Paper returns one, and its terms for the inverted index. Ids must increase
	// with the number. It is called once for each, from several goroutines.
	Paper func(number int) (p *Paper, terms []uint32, err error)
	// Citations may be in any order, and hold repeats and self-citations, which
	// are left out. Write reorders the slice.
	Citations []Citation
	// Sketch, if set, is called like Paper.
	Sketch func(number int) Sketch
	// Scratch, if set, is a folder in which the indexes are sorted and the abstracts wait
	// their turn. Otherwise both are in memory.
	Scratch string
}

// Write writes a snapshot to out. Equal contents give equal bytes.
func Write(ctx context.Context, out io.Writer, c Contents) error {
	w := newSectionWriter(out)
	columns := newColumns(c)
	graph, order, err := arrangeGraph(c, func() error { return writeCatalogue(ctx, w, c, columns) })
	if err != nil {
		return err
	}
	columns.write(w)
	vertexPapers := writeGraph(w, graph, order, columns.years)
	if c.Sketch != nil {
		writeSketches(w, vertexPapers, columns.sketches)
	}
	return w.close()
}

// arrangeGraph returns the graph of the contents, and the rank at each vertex. That takes only
// one core, so it calls meanwhile as it works.
func arrangeGraph(c Contents, meanwhile func() error) (graph *adjacency, order []uint32, err error) {
	if c.Papers > maxPapers {
		return nil, nil, fmt.Errorf("%d papers are more than the %d that a snapshot holds", c.Papers, maxPapers)
	}
	for _, citation := range c.Citations {
		if citing, cited := citation.ends(); uint64(max(citing, cited)) >= uint64(c.Papers) {
			return nil, nil, fmt.Errorf("paper %d cites paper %d, but there are %d papers", citing, cited, c.Papers)
		}
	}
	var group errgroup.Group
	group.Go(meanwhile)
	graph = newAdjacency(c.Papers, distinctCitations(c.Papers, c.Citations))
	order = communityOrder(graph)
	return graph, order, group.Wait()
}

// distinctCitations sorts the citations in place, and leaves out repeats and self-citations. It
// is a radix sort whose two digits are the cited paper and the citing one.
func distinctCitations(papers int, citations []Citation) []Citation {
	byCiting, byCited := make([]int, papers+1), make([]int, papers+1) // where each paper's citations start
	for _, c := range citations {
		citing, cited := c.ends()
		byCiting[citing+1]++
		byCited[cited+1]++
	}
	for paper := range papers {
		byCiting[paper+1] += byCiting[paper]
		byCited[paper+1] += byCited[paper]
	}
	citers := make([]uint32, len(citations))
	for _, c := range citations {
		citing, cited := c.ends()
		citers[byCited[cited]] = citing
		byCited[cited]++
	}
	start := 0
	for cited, end := range byCited[:papers] {
		for _, citing := range citers[start:end] {
			citations[byCiting[citing]] = Cite(int(citing), cited)
			byCiting[citing]++
		}
		start = end
	}
	return slices.DeleteFunc(slices.Compact(citations), func(c Citation) bool {
		citing, cited := c.ends()
		return citing == cited
	})
}

// writeCatalogue writes the papers, their abstracts and their two indexes, and fills in their columns.
func writeCatalogue(ctx context.Context, w *sectionWriter, c Contents, columns columns) (err error) {
	spilled := &overflow{scratchFile: scratchFile{dir: c.Scratch, prefix: "hashes"}}
	abstracts := &frameQueue{scratchFile: scratchFile{dir: c.Scratch, prefix: "abstracts"}}
	defer func() {
		spilledErr := spilled.close()
		abstractsErr := abstracts.close()
		err = cmp.Or(err, spilledErr, abstractsErr)
	}()
	var (
		out        = listWriter{sectionWriter: w}
		ids, terms = hashSorter{overflow: spilled}, hashSorter{overflow: spilled}
		// Runs are packed in parallel, and queue here in order.
		queue = make(chan chan *run, 2*runtime.GOMAXPROCS(0))
	)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(queue)
		for first := 0; first < c.Papers && ctx.Err() == nil; first += runSize {
			packed := make(chan *run, 1)
			queue <- packed
			group.Go(func() error {
				r := &run{catalogue: blockPacker{size: blockSize}, abstracts: blockPacker{size: abstractBlockSize}}
				defer func() { packed <- r }()
				return r.pack(c, first, columns)
			})
		}
		return ctx.Err()
	})
	for packed := range queue {
		r := <-packed
		for _, frame := range r.catalogue.frames {
			out.add(frame)
		}
		abstracts.add(r.abstracts.frames)
		ids.add(r.ids...)
		terms.add(r.terms...)
	}
	if err := group.Wait(); err != nil {
		return err
	}
	out.finish(sectionCatalogue)
	abstracts.writeTo(w, sectionAbstracts)
	writeHashIndex(w, sectionIDs, &ids)
	writeTerms(w, &terms)
	return nil
}

// A run is the work of one goroutine on runSize consecutive papers.
type run struct {
	catalogue, abstracts blockPacker
	ids, terms           []uint64
}

const runSize = 128 * blockSize

func (r *run) pack(c Contents, first int, columns columns) error {
	var encoded []byte
	const usualIDs, usualTerms = 3, 20 // of one paper
	r.ids = make([]uint64, 0, usualIDs*runSize)
	r.terms = make([]uint64, 0, usualTerms*runSize)
	end := min(first+runSize, c.Papers)
	for number := first; number < end; number++ {
		p, terms, err := c.Paper(number)
		if err != nil {
			return err
		}
		columns.set(number, p)
		if c.Sketch != nil {
			columns.sketches[number] = c.Sketch(number)
		}
		for _, id := range p.ids() {
			r.ids = append(r.ids, hashEntry(hashID(id), uint32(number)))
		}
		for _, term := range terms {
			r.terms = append(r.terms, hashEntry(term, uint32(number)))
		}
		withoutAbstract := *p
		withoutAbstract.Abstract = ""
		encoded = AppendPaper(encoded[:0], &withoutAbstract)
		last := number+1 == end
		err = r.catalogue.add(encoded, last)
		if err == nil {
			err = r.abstracts.add([]byte(p.Abstract), last)
		}
		if err != nil {
			return fmt.Errorf("around %s: %w", p.ID(), err)
		}
	}
	return nil
}
