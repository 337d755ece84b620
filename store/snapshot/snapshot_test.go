package snapshot

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
	"pgregory.net/rapid"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/internal/mapped"
)

// A tester is a *testing.T, a *testing.F or a *rapid.T.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Context() context.Context
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// A corpus is the contents of a snapshot, uncompressed.
type corpus struct {
	papers    []*Paper
	terms     [][]uint32
	citations []Citation
	abstracts map[int]string
}

const vocabulary = 20

// randomCorpus has repeated citations and terms, self-citations, and papers without links.
func randomCorpus(seed uint64, papers, citations int) (c corpus) {
	random := rand.New(rand.NewPCG(seed, 0))
	c.abstracts = map[int]string{}
	for i := range papers {
		r := record.Record{Source: "s", Key: fmt.Sprintf("%05d", i), Title: fmt.Sprint("T", random.IntN(99)), Year: random.IntN(2) * (1900 + i%120)}
		if i%3 == 0 {
			r.Date = []string{"2012-09", "2012-09-26"}[i%2]
		}
		if (uint64(i)+seed)%50 == 0 {
			r.Type = record.Dataset
		}
		// Every other block has no abstract at all.
		if i/abstractBlockSize%2 == 0 && random.IntN(2) == 0 {
			c.abstracts[i] = fmt.Sprint("On ", i)
		}
		p := &Paper{Number: i, Members: []Member{{Curated: i%2 == 0, Namesakes: i}}}
		if random.IntN(4) == 0 {
			r.DOIs, r.Authors = []string{"10.1/" + r.Key}, []string{"Zoë"}
			p.Members = append(p.Members, Member{Record: record.Record{Source: "t", Key: r.Key, Venue: "V"}})
		}
		p.Record, p.Members[0].Record = r, r
		c.papers = append(c.papers, p)
		c.terms = append(c.terms, []uint32{random.Uint32N(vocabulary), random.Uint32N(vocabulary)})
	}
	for i := 0; i < citations && papers > 0; i++ {
		c.citations = append(c.citations, Cite(random.IntN(papers), random.IntN(1+random.IntN(papers))))
	}
	return c
}

func (c corpus) contents() Contents {
	return Contents{
		Papers: len(c.papers), Citations: slices.Clone(c.citations),
		Paper: func(i int) (*Paper, []uint32, error) {
			p := *c.papers[i]
			p.Abstract = c.abstracts[i]
			return &p, c.terms[i], nil
		},
		Sketch: func(i int) Sketch { return testSketch(c.papers[i]) },
	}
}

func testSketch(p *Paper) Sketch {
	return Sketch{Words: [11]uint16{0: uint16(p.Year), 10: 0x0102}, Authors: [5]uint16{0: uint16(p.Number), 4: 0x0304}}
}

func (c corpus) encode(t tester) []byte {
	var file bytes.Buffer
	must(t, Write(t.Context(), &file, c.contents()))
	return file.Bytes()
}

// openBytes is Open without the mapping. The result must not be closed.
func openBytes(file []byte) (*Snapshot, error) {
	s := &Snapshot{path: "test", file: &mapped.File{Bytes: slices.Clip(file)}}
	return s, s.load()
}

func TestSortingOnDiskChangesNoByte(t *testing.T) {
	defer func(was int) { chunkEntries = was }(chunkEntries)
	chunkEntries = 3
	c := randomCorpus(1, 2000, 100)
	write := func(scratch string) ([]byte, error) {
		var file bytes.Buffer
		contents := c.contents()
		contents.Scratch = scratch
		err := Write(t.Context(), &file, contents)
		return file.Bytes(), err
	}
	dir := t.TempDir()
	got, err := write(dir)
	if left, _ := os.ReadDir(dir); err != nil || !bytes.Equal(got, c.encode(t)) || len(left) > 0 {
		t.Errorf("the snapshot differs, or %v is left: %v", left, err)
	}
	if _, err := write(filepath.Join(dir, "absent")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("without a folder to sort in: %v", err)
	}
}

func TestTinyFileByteByByte(t *testing.T) {
	paper := func(key string, year int) *Paper {
		r := record.Record{Source: "s", Key: key, Year: year}
		return &Paper{Record: r, Members: []Member{{Record: r}}}
	}
	// b cites a, and c has no links. Vertex 0 is b, and vertex 1 is a.
	got := corpus{[]*Paper{paper("a", 1), paper("b", 2), paper("c", 0)}, [][]uint32{{7}, nil, {7}}, []Citation{Cite(1, 0)}, map[int]string{1: "On b"}}.encode(t)

	u32 := func(v uint32) string { return string(le.AppendUint32(nil, v)) }
	u64 := func(v int) string { return string(le.AppendUint64(nil, uint64(v))) }
	crc := func(s string) string { return u32(crc32.Checksum([]byte(s), crc32.MakeTable(crc32.Castagnoli))) }
	zeros := func(n int) string { return strings.Repeat("\x00", n) }
	packed := func(count int, width, bits string) string { return u64(count) + width + bits + zeros(8) }
	sketch := func(year string) string { return year + zeros(19) + "\x02\x01" + zeros(8) + "\x04\x03" }
	id := func(paper uint32, id string) string { return u32(paper) + u32(uint32(xxhash.Sum64String(id))) }
	// Length; kind, updated, source, key, type, retracted, year, 13 empty fields; one member, curated, namesakes.
	entry := func(key, year string) string {
		return "\x19" + "\x00\x00\x01s\x01" + key + "\x00\x00" + year + zeros(13) + "\x01\x00\x00"
	}
	// The frame's bytes are the compressor's choice. Its content is ours.
	frame := string(compressor().EncodeAll([]byte(entry("a", "\x02")+entry("b", "\x04")+entry("c", "\x00")), nil))
	abstracts := string(compressor().EncodeAll([]byte("\x00"+"\x04On b"+"\x00"), nil))
	ids := []string{id(0, "s:a"), id(1, "s:b"), id(2, "s:c")}
	slices.SortFunc(ids, func(a, b string) int { return int(le.Uint32([]byte(a[4:]))>>1) - int(le.Uint32([]byte(b[4:]))>>1) })

	want, table := "citewalk"+u32(2), ""
	for _, s := range [][2]string{
		{"catalogue", frame + zeros(8)},
		{"catalogue.offsets", string(packUints([]uint32{0, uint32(len(frame))}))},
		{"abstracts", abstracts + zeros(8)},
		{"abstracts.offsets", string(packUints([]uint32{0, uint32(len(abstracts))}))},
		{"ids", strings.Join(ids, "")},
		{"postings", "\x08" + "\x00\x04" + zeros(8)},    // two papers: 0, then a gap of 1
		{"postings.offsets", packed(2, "\x02", "\x0c")}, // 0, 3
		{"terms", u32(0) + u32(7)},                      // term 7 has list 0
		{"paper.years", string(packUints([]uint32{1, 2, 0}))},
		{"paper.dates", string(packUints([]uint32{1_00_00, 2_00_00, 0}))},
		{"date.latest", string(packUints([]uint32{2_00_00}))},
		{"graph", "\x04\x00\x08" + "\x00\x04\x04" + zeros(8)}, // a reference at +1; a citer at -1
		{"graph.offsets", packed(3, "\x03", "\x98\x01")},      // 0, 3, 6
		{"vertex.papers", packed(2, "\x01", "\x01")},          // 1, 0
		{"vertex.years", packed(2, "\x02", "\x06")},           // 2, 1
		{"paper.vertices", packed(3, "\x02", "\x06")},         // vertex 1, vertex 0, none
		{"counts", packed(2, "\x01", "\x01")},                 // one edge, and no leaf
		{"vertex.sketches", sketch("\x02") + sketch("\x01")},
	} {
		table += s[0] + zeros(24-len(s[0])) + u64(len(want)) + u64(len(s[1])) + crc(s[1])
		want += s[1]
	}
	want += table + u32(18) + crc(table)
	want += u64(len(want)+16) + "citewalk"
	if string(got) != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestReadsBackWhatWasWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := randomCorpus(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 200).Draw(t, "papers"), rapid.IntRange(0, 900).Draw(t, "citations"))
		s, err := openBytes(c.encode(t))
		must(t, err)
		must(t, s.Verify(t.Context()))
		c.checkCatalogue(t, s)
		c.checkAbstractsAndDates(t, s)
		c.checkGraph(t, s.Graph())
	})
}

func (c corpus) checkAbstractsAndDates(t tester, s *Snapshot) {
	for n := range c.papers {
		abstract, err := s.Abstract(n)
		must(t, err)
		if abstract != c.abstracts[n] {
			t.Fatalf("paper %d has the abstract %q, want %q", n, abstract, c.abstracts[n])
		}
		p := c.papers[n]
		want := map[string]int{"": p.Year * 10000, "2012-09": 20120900, "2012-09-26": 20120926}[p.Date]
		if got, err := s.Date(n); got != want || err != nil {
			t.Fatalf("paper %d has the date %d, %v; want %d", n, got, err, want)
		}
	}
	_, noAbstract := s.Abstract(len(c.papers))
	_, noDate := s.Date(len(c.papers))
	if noAbstract == nil || noDate == nil {
		t.Fatalf("past the last paper: %v and %v", noAbstract, noDate)
	}
}

func TestVersion1HasYearsAndNoAbstracts(t *testing.T) {
	c := randomCorpus(1, 100, 50)
	c.abstracts = nil
	for _, p := range c.papers {
		p.Date, p.Members[0].Date = "", ""
	}
	sections, err := readSections(c.encode(t))
	must(t, err)
	var file bytes.Buffer
	w := newSectionWriter(&file)
	for _, s := range sections {
		if s.name != sectionPaperDates && s.name != sectionPaperYears && !strings.HasPrefix(s.name, sectionAbstracts) {
			w.section(s.name, s.data)
		}
	}
	must(t, w.close())
	file.Bytes()[len(magic)] = 1
	s, err := openBytes(file.Bytes())
	must(t, err)
	must(t, s.Verify(t.Context()))
	c.checkCatalogue(t, s)
	c.checkAbstractsAndDates(t, s)
}

func TestMembersKeepNeitherAbstractNorAbsent(t *testing.T) {
	c := randomCorpus(1, 20, 0)
	want := c.encode(t)
	for _, p := range c.papers {
		p.Absent = record.FieldVenue
		for i := range p.Members {
			p.Members[i].Abstract, p.Members[i].Absent = "A member's own", record.FieldVenue
		}
	}
	if !bytes.Equal(c.encode(t), want) {
		t.Error("the snapshot changed")
	}
}

func (c corpus) checkCatalogue(t tester, s *Snapshot) {
	n := 0
	for p, err := range s.Papers() {
		if err != nil || !reflect.DeepEqual(p, c.papers[n]) {
			t.Fatalf("paper %d is %+v, %v; want %+v", n, p, err, c.papers[n])
		}
		for _, id := range p.ids() {
			if found, err := s.Find(id); err != nil || !reflect.DeepEqual(found, []*Paper{p}) {
				t.Fatalf("Find(%q) = %v, %v", id, found, err)
			}
		}
		n++
	}
	if found, err := s.Find("s:absent"); n != len(c.papers) || s.Len() != n || found != nil || err != nil {
		t.Fatalf("%d papers of %d; an absent id finds %v, %v", n, len(c.papers), found, err)
	}
	for term := range uint32(vocabulary + 1) {
		var want []uint32
		for paper, terms := range c.terms {
			if slices.Contains(terms, term) {
				want = append(want, uint32(paper))
			}
		}
		if got := s.Postings(term, nil); !slices.Equal(got, want) || s.Frequency(term) != len(want) {
			t.Fatalf("term %d has %v, want %v", term, got, want)
		}
	}
}

func (c corpus) checkGraph(t tester, g *Graph) {
	var want, forward, backward []Citation
	linked := map[int]bool{}
	for _, citation := range c.citations {
		if citing, cited := citation.ends(); citing != cited {
			want, linked[int(citing)], linked[int(cited)] = append(want, citation), true, true
		}
	}
	for paper, p := range c.papers {
		v, ok := g.Vertex(paper)
		if ok != linked[paper] || ok && (g.Paper(v) != paper || g.Year(v) != p.Year || g.Sketch(v) != testSketch(p)) {
			t.Fatalf("paper %d has vertex %d, %v", paper, v, ok)
		}
		if !ok {
			continue
		}
		links, references := g.Links(v, nil)
		if r, citers := g.Degree(v); r != references || r+citers != len(links) {
			t.Fatalf("vertex %d has degrees %d, %d and links %v", v, r, citers, links)
		}
		for _, cited := range links[:references] {
			forward = append(forward, Cite(paper, g.Paper(cited)))
		}
		for _, citer := range links[references:] {
			backward = append(backward, Cite(g.Paper(citer), paper))
		}
	}
	want = slices.Compact(slices.Sorted(slices.Values(want)))
	slices.Sort(forward)
	slices.Sort(backward)
	if !slices.Equal(forward, want) || !slices.Equal(backward, want) || g.Edges() != len(want) || g.Len() != len(linked) {
		t.Fatalf("references %x\nciters %x\nwant %x", forward, backward, want)
	}
}

func TestGapsOfEveryLength(t *testing.T) {
	vertex := rapid.Uint32Range(0, maxPapers-1)
	rapid.Check(t, func(t *rapid.T) {
		base, want := vertex.Draw(t, "origin"), rapid.SliceOfDistinct(vertex, rapid.ID).Draw(t, "list")
		slices.Sort(want)
		b, got := slices.Grow(appendSorted(nil, base, want), tailPadding), make([]uint32, len(want))
		if end, ok := readSorted(b, 0, base, maxPapers, got); !ok || end != len(b) || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v after %d of %d bytes", got, ok, end, len(b))
		}
	})
}

func TestFindPrefersAMemberToASharedID(t *testing.T) {
	c := randomCorpus(1, 3, 0)
	for _, p := range c.papers {
		p.DOIs, p.SameAs = []string{"10.1/book"}, []string{"s:00002", "gone:1"}
	}
	c.papers[0].Record.Members = []string{"s:00000", "s:00002"}
	c.papers[2].Record.Members = []string{"s:00002", "gone:1"}
	s, err := openBytes(c.encode(t))
	must(t, err)
	for id, want := range map[string]int{"doi:10.1/book": 3, "s:00002": 1, "gone:1": 1} {
		if found, err := s.Find(id); err != nil || len(found) != want || found[want-1].Number != 2 {
			t.Errorf("Find(%q) = %v, %v", id, found, err)
		}
	}
}

func TestBytesDependOnNeitherCoresNorOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	c := randomCorpus(1, 3*runSize+5, 40_000)
	want := c.encode(t)
	for _, cores := range []int{2, 7} {
		runtime.GOMAXPROCS(cores)
		slices.Reverse(c.citations)
		if !bytes.Equal(c.encode(t), want) {
			t.Errorf("%d cores give other bytes than one", cores)
		}
	}
	s, err := openBytes(want)
	must(t, err)
	must(t, s.Verify(t.Context()))
	c.checkGraph(t, s.Graph())
}

func TestWriteReportsBadContents(t *testing.T) {
	c := randomCorpus(1, 3, 0).contents()
	c.Citations = []Citation{Cite(0, 3)}
	if err := Write(t.Context(), io.Discard, c); err == nil || !strings.Contains(err.Error(), "cites paper 3") {
		t.Errorf("a citation of no paper: %v", err)
	}
	lost := errors.New("lost")
	c = Contents{Papers: 20 * runSize, Paper: func(int) (*Paper, []uint32, error) { return nil, nil, lost }}
	if err := Write(t.Context(), io.Discard, c); !errors.Is(err, lost) {
		t.Errorf("a paper that fails: %v", err)
	}
}
