package snapshot

// A Sketch is short hashes of a paper's title words and authors, which let a query
// compare hundreds of papers without unpacking the catalogue. Each list ends at its
// first zero.
type Sketch struct {
	Words   [11]uint16
	Authors [5]uint16
}

const sketchSize = 32

// Sketch returns that of the paper at vertex v. It is empty if the snapshot has none.
func (g *Graph) Sketch(v uint32) (s Sketch) {
	if int(v) >= len(g.sketches)/sketchSize {
		return s
	}
	b := g.sketches[int(v)*sketchSize:][:sketchSize]
	for i := range s.Words {
		s.Words[i] = le.Uint16(b[2*i:])
	}
	for i := range s.Authors {
		s.Authors[i] = le.Uint16(b[2*(len(s.Words)+i):])
	}
	return s
}

func writeSketches(w *sectionWriter, order []uint32, byPaper []Sketch) {
	var b []byte
	for _, paper := range order {
		b = b[:0]
		for _, hash := range byPaper[paper].Words {
			b = le.AppendUint16(b, hash)
		}
		for _, hash := range byPaper[paper].Authors {
			b = le.AppendUint16(b, hash)
		}
		w.write(b)
	}
	w.end(sectionVertexSketches)
}
