package snapshot

import "slices"

// columns hold what is stored of each paper outside the catalogue, by number, so that a query
// can test many papers without unpacking any.
type columns struct {
	years     []uint16
	dates     []uint32
	ancillary []uint8 // 1 or 0
	sketches  []Sketch
}

func newColumns(c Contents) columns {
	n := columns{years: make([]uint16, c.Papers), dates: make([]uint32, c.Papers), ancillary: make([]uint8, c.Papers)}
	if c.Sketch != nil {
		n.sketches = make([]Sketch, c.Papers)
	}
	return n
}

// set fills in all but the sketch.
func (c columns) set(number int, p *Paper) {
	c.years[number] = p.shortYear()
	c.dates[number] = p.sortableDate()
	if p.Type.IsAncillary() {
		c.ancillary[number] = 1
	}
}

// write writes all but the sketches, which go by vertex.
func (c columns) write(w *sectionWriter) {
	w.section(sectionPaperYears, packUints(c.years))
	w.section(sectionPaperDates, packUints(c.dates))
	if len(c.dates) > 0 {
		w.section(sectionLatestDate, packUints([]uint32{slices.Max(c.dates)}))
	}
	if slices.Contains(c.ancillary, 1) {
		w.section(sectionPaperAncillary, packUints(c.ancillary))
	}
}

// HasAncillary reports whether any paper is of an ancillary type.
func (s *Snapshot) HasAncillary() bool { return s.ancillary.n > 0 }

// IsAncillary reports whether the paper with the given number is of an ancillary type.
func (s *Snapshot) IsAncillary(paper int) bool { return s.ancillary.at(paper) != 0 }

// LatestDate returns the greatest Date of any paper, or zero if the snapshot does not say.
func (s *Snapshot) LatestDate() int { return int(s.latestDate.at(0)) }
