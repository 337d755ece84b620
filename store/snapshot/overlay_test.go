package snapshot

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/store/internal/mapped"
)

// writeOverlay writes c as an overlay on a base that lacks some of its papers, has some others in
// another form or besides, and has other links. It returns the path of the overlay.
func writeOverlay(t *testing.T, c corpus, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 1))
	other := randomCorpus(seed+100, len(c.papers), 0)
	earlier := corpus{abstracts: map[int]string{}}
	add := func(from corpus, paper int) {
		earlier.abstracts[len(earlier.papers)] = from.abstracts[paper]
		earlier.papers = append(earlier.papers, from.papers[paper])
		earlier.terms = append(earlier.terms, from.terms[paper])
		earlier.citations = append(earlier.citations, Cite(len(earlier.papers)/3, random.IntN(len(earlier.papers))))
	}
	kept := slices.Repeat([]int{-1}, len(c.papers))
	for paper := range kept {
		switch random.IntN(5) {
		case 0:
		case 1:
			add(other, paper)
		default:
			kept[paper] = len(earlier.papers)
			add(c, paper)
		}
	}
	path := filepath.Join(t.TempDir(), "snapshot")
	must(t, os.WriteFile(path+baseSuffix, earlier.encode(t), 0o666))
	base, err := Open(path + baseSuffix)
	must(t, err)
	defer base.Close()

	contents := c.contents()
	contents.Paper = func(paper int) (*Paper, []uint32, error) {
		if kept[paper] >= 0 {
			t.Errorf("paper %d is asked for, though the base has it", paper)
		}
		return c.contents().Paper(paper)
	}
	var file bytes.Buffer
	must(t, WriteOverlay(t.Context(), &file, contents, base, kept))
	must(t, os.WriteFile(path, file.Bytes(), 0o666))
	return path
}

// everything returns the answer to every question.
func everything(s *Snapshot) (answers []any) {
	add := func(answer any, err error) { answers = append(answers, answer, err) }
	g := s.Graph()
	for p, err := range s.Papers() {
		add(p, err)
		add(s.Abstract(p.Number))
		add(s.Date(p.Number))
		add(s.Year(p.Number))
		add([]any{s.IsAncillary(p.Number), s.HasAncillary(), s.LatestDate()}, nil)
		for _, id := range []string{p.ID(), "t:" + p.Key, "doi:10.1/" + p.Key, "doi:10.1/shared"} {
			add(s.Find(id))
		}
		if v, linked := g.Vertex(p.Number); linked {
			links, references := g.Links(v, nil)
			answers = append(answers, v, links, references, g.Year(v), g.Sketch(v))
		}
	}
	for term := range uint32(vocabulary + 1) {
		answers = append(answers, s.Frequency(term), append([]uint32{}, s.Postings(term, nil)...))
	}
	return append(answers, s.Len(), g.Len(), g.Edges())
}

func TestOverlayAnswersAsAWholeSnapshot(t *testing.T) {
	for seed, papers := range []int{0, 1, 2, 7, 40, 3 * maxFound} {
		c := randomCorpus(uint64(seed), papers, papers)
		for _, p := range c.papers { // more than Find returns
			p.DOIs = append(p.DOIs, "10.1/shared")
		}
		whole, err := openBytes(c.encode(t))
		must(t, err)
		s, err := Open(writeOverlay(t, c, uint64(seed)))
		must(t, err)
		must(t, s.Verify(t.Context()))
		if !reflect.DeepEqual(everything(s), everything(whole)) {
			t.Errorf("with %d papers the answers differ", papers)
		}
		for _, room := range []int{1, 1 << 30} { // for one block, and for all
			s.Unpack(room)
			if !reflect.DeepEqual(everything(s), everything(whole)) {
				t.Errorf("with %d papers the answers differ after Unpack(%d)", papers, room)
			}
		}
		must(t, s.Close())
	}
}

func TestEveryFlippedByteOfAnOverlayIsFound(t *testing.T) {
	path := writeOverlay(t, randomCorpus(1, 12, 20), 1)
	file, err := os.ReadFile(path)
	must(t, err)
	for at := range file {
		for _, bits := range []byte{0x01, 0xff} {
			file[at] ^= bits
			s := &Snapshot{path: path, file: &mapped.File{Bytes: file}}
			if s.load() == nil {
				readAll(t, s)
				if err := s.Verify(t.Context()); !errors.Is(err, errDamaged) {
					t.Errorf("byte %d ^ %#x: Verify returns %v", at, bits, err)
				}
			}
			if s.base != nil {
				must(t, s.base.Close())
			}
			file[at] ^= bits
		}
	}
}

func TestOverlayNeedsItsOwnBase(t *testing.T) {
	path := writeOverlay(t, randomCorpus(1, 12, 20), 1)
	must(t, os.WriteFile(path+baseSuffix, sampleFile(t), 0o666))
	if _, err := Open(path); !errors.Is(err, errDamaged) || !strings.Contains(err.Error(), "is not the snapshot that it was written over") {
		t.Errorf("with another base: %v", err)
	}
	must(t, os.Remove(path+baseSuffix))
	if _, err := Open(path); !errors.Is(err, errDamaged) || !strings.Contains(err.Error(), "base is missing") {
		t.Errorf("with no base: %v", err)
	}
}
