package snapshot

import (
	"context"
	"errors"
	"io"
)

// WriteOverlay is Write for contents that have most of their papers in common with a whole
// snapshot, the base. kept holds, by paper, its number in the base, or −1 if the base does not
// have it with the same fields, terms and sketch. c.Paper is called only for those.
//
// Open reads the result if the base's file lies beside it, under its name plus ".base".
func WriteOverlay(ctx context.Context, out io.Writer, c Contents, base *Snapshot, kept []int) error {
	if base.base != nil || base.dates.n != base.papers || len(kept) != c.Papers {
		return errors.New("an overlay needs a whole snapshot of version 2 as its base, and each paper's number there")
	}
	var own []int
	places := make([]uint32, c.Papers)
	numbers := make([]uint32, base.papers)
	previous := -1
	for paper, inBase := range kept {
		switch {
		case inBase < 0:
			places[paper] = uint32(len(numbers))
			numbers = append(numbers, uint32(paper+1))
			own = append(own, paper)
		case inBase <= previous || inBase >= base.papers:
			return errors.New("the papers that an overlay keeps are not in the order of its base")
		default:
			places[paper] = uint32(inBase)
			numbers[inBase] = uint32(paper + 1)
			previous = inBase
		}
	}
	stored := Contents{Papers: len(own), Scratch: c.Scratch}
	stored.Paper = func(index int) (*Paper, []uint32, error) { return c.Paper(own[index]) }
	ownColumns := newColumns(stored)

	w := newVersionWriter(out, overlayVersion)
	graph, order, err := arrangeGraph(c, func() error {
		w.section(sectionBase, packUints([]uint32{base.checksum()}))
		w.section(sectionPaperPlaces, packUints(places))
		w.section(sectionPlacePapers, packUints(numbers))
		w.section(sectionDroppedTerms, droppedTerms(base, numbers))
		return writeCatalogue(ctx, w, stored, ownColumns)
	})
	if err != nil {
		return err
	}
	all := columns{
		years:     gatherColumn(places, base.papers, &base.years, ownColumns.years),
		dates:     gatherColumn(places, base.papers, &base.dates, ownColumns.dates),
		ancillary: gatherColumn(places, base.papers, &base.ancillary, ownColumns.ancillary),
	}
	all.write(w)
	vertexPapers := writeGraph(w, graph, order, all.years)

	var sketched []uint32
	for v, paper := range vertexPapers {
		if c.Sketch == nil {
			break
		}
		if _, inBase := base.graph.Vertex(kept[paper]); !inBase {
			sketched = append(sketched, uint32(v))
			sketch, _ := c.Sketch(int(paper)).AppendBinary(nil) // it never fails
			w.write(sketch)
		}
	}
	w.end(sectionSketches)
	w.section(sectionSketchVertices, packUints(sketched))
	return w.close()
}

// gatherColumn returns a value for each paper, from the base's column or from the overlay's own.
func gatherColumn[T uint8 | uint16 | uint32](places []uint32, basePapers int, base *uints, own []T) []T {
	column := make([]T, len(places))
	for paper, place := range places {
		if int(place) < basePapers {
			column[paper] = T(base.at(int(place)))
		} else {
			column[paper] = own[int(place)-basePapers]
		}
	}
	return column
}

// droppedTerms counts, for each term of base, its papers whose entry in numbers is zero.
func droppedTerms(base *Snapshot, numbers []uint32) (dropped hashIndex) {
	var papers []uint32
	for i := range base.terms.len() {
		entry := base.terms.at(i)
		papers = base.readPostings(base.postings.at(int(uint32(entry))), papers)
		var count uint32
		for _, paper := range papers {
			if numbers[paper] == 0 {
				count++
			}
		}
		if count > 0 {
			dropped = le.AppendUint64(dropped, hashEntry(uint32(entry>>32), count))
		}
	}
	return dropped
}
