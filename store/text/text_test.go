package text

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build indexes the records, and returns the folder and how many it had to read.
func build(t *testing.T, records []record.Record, earlier string) (dir string, indexed int) {
	t.Helper()
	paper := func(i int) *snapshot.Paper {
		return &snapshot.Paper{Number: i, Record: records[i], Members: []snapshot.Member{{Record: records[i]}}}
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "snapshot"))
	must(t, err)
	contents := snapshot.Contents{Papers: len(records), Paper: func(i int) (*snapshot.Paper, []uint32, error) { return paper(i), nil, nil }}
	must(t, errors.Join(snapshot.Write(t.Context(), file, contents), file.Close()))
	s, err := snapshot.Open(file.Name())
	must(t, err)
	defer s.Close()
	hashes := make([]uint64, len(records))
	for i := range hashes {
		hashes[i] = Hash(paper(i))
	}
	dir = filepath.Join(t.TempDir(), "text")
	totals := make(chan int, len(records)+1)
	must(t, Build(t.Context(), dir, s, hashes, earlier, func(_, total int) { totals <- total }))
	close(totals)
	return dir, <-totals
}

func open(t *testing.T, dir string) *Index {
	t.Helper()
	x, err := Open(dir)
	must(t, err)
	t.Cleanup(func() { must(t, x.Close()) })
	return x
}

func best(x *Index, query []Term) int {
	found, most := -1, float32(0)
	for paper, score := range x.Search(query, 1000) {
		if score > most {
			found, most = paper, score
		}
	}
	return found
}

func TestTextFindsItselfInAnyLanguage(t *testing.T) {
	records := []record.Record{
		{Title: "Random walks on graphs", Abstract: "We bound the mixing of a lazy walker.", Authors: []string{"Ada B. Quill 0002"}},
		{Title: "基于图的机器翻译", Authors: []string{"王小明"}}, {Title: "翻修机房的器材"},
		{Title: "Случайные блуждания"}, {Title: "グラフの彩色"}, {Title: "การเดินสุ่ม"}, {Title: "المشي العشوائي"},
		{}, {Title: `The <i>Ovis</i> of Schr\"odinger`, Authors: []string{"Moss, Bo"}},
	}
	dir, _ := build(t, records, "")
	x := open(t, dir)
	for paper, r := range records {
		doc := x.Analyze(r.Title, r.Abstract, r.Authors)
		if diff := cmp.Diff(doc, x.Document(paper)); diff != "" && r.Title != "" {
			t.Errorf("%s:\n%s", r.Title, diff)
		}
		if got := best(x, doc.Words); got != paper && r.Title != "" {
			t.Errorf("%s finds paper %d", r.Title, got)
		}
	}
	for query, want := range map[string]int{"MIXED walking": 0, "机器": 1, "schrödinger": 8, "the of": -1, "turnip": -1} {
		if got := best(x, x.Analyze(query, "", nil).Words); got != want {
			t.Errorf("%q finds paper %d, want %d", query, got, want)
		}
	}
	for name, want := range map[string]int{"Quill, A.": 0, "A.B.Quill": 0, "Moss B.": 8, "Ada Moss": -1} {
		if got := best(x, x.Analyze("", "", []string{name}).Authors); got != want {
			t.Errorf("%q finds paper %d, want %d", name, got, want)
		}
	}
}

func randomRecord(random *rand.Rand) record.Record {
	var words []string
	for range random.IntN(6) {
		words = append(words, fmt.Sprint("w", random.IntN(1+random.IntN(40))))
	}
	return record.Record{Title: strings.Join(words[:len(words)/2], " "), Abstract: strings.Join(words[len(words)/2:], " ")}
}

func TestManyNightsAnswerAsAFullBuildDoes(t *testing.T) {
	defer func(old int) { partSize = old }(partSize)
	partSize = 32
	random := rand.New(rand.NewPCG(1, 2))
	var records []record.Record
	for range 200 {
		records = append(records, randomRecord(random))
	}
	dir, _ := build(t, records, "")
	cheapNights := 0
	const nights = 70
	for range nights {
		records[random.IntN(len(records))] = randomRecord(random)
		records = slices.Insert(records[1:], random.IntN(len(records)), randomRecord(random), randomRecord(random))
		var indexed int
		dir, indexed = build(t, records, dir)
		if indexed <= 3 {
			cheapNights++
		}
		fullDir, _ := build(t, records, "")
		x, full := open(t, dir), open(t, fullDir)
		for paper := 0; paper < len(records); paper += 20 {
			doc := full.Document(paper)
			if !cmp.Equal(doc, x.Document(paper)) || !maps.Equal(maps.Collect(x.Search(doc.Words, 100)), maps.Collect(full.Search(doc.Words, 100))) {
				t.Fatalf("paper %d differs from a full build's", paper)
			}
		}
		if len(x.parts) > len(records)/(partSize/2)+maxSmallParts+1 {
			t.Fatalf("%d parts for %d papers", len(x.parts), len(records))
		}
	}
	if cheapNights < nights/2 {
		t.Errorf("only %d of %d nights indexed no more than they brought", cheapNights, nights)
	}
}

func TestDamageNeverPanics(t *testing.T) {
	dir, _ := build(t, []record.Record{{Title: "Random walks", Authors: []string{"Quill"}}, {Title: "Random graphs"}}, "")
	query := open(t, dir).Document(0).Words
	for _, name := range []string{directoryFile, "part-0"} {
		damagedDir := t.TempDir()
		must(t, os.CopyFS(damagedDir, os.DirFS(dir)))
		sound, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		for at := range min(len(sound), 400) {
			damaged := slices.Clone(sound)
			damaged[at] ^= 0x81
			must(t, os.WriteFile(filepath.Join(damagedDir, name), damaged, 0o666))
			x, err := Open(damagedDir)
			if err != nil {
				continue
			}
			for paper := range x.Search(query, 100) {
				x.Document(paper)
				if paper > 1 {
					t.Errorf("byte %d of %s gives paper %d", at, name, paper)
				}
			}
			must(t, x.Close())
		}
	}
}

func FuzzTerms(f *testing.F) {
	f.Add("Random <i>walks</i>", "机器翻译 $x^2$", "Quill, A. Jr")
	f.Fuzz(func(t *testing.T, title, abstract, author string) {
		terms := appendTerms(nil, title, abstract, []string{author})
		for i := 1; i < len(terms); i++ {
			if terms[i-1]&^countMask >= terms[i]&^countMask {
				t.Fatalf("the terms are out of order: %v", terms)
			}
		}
	})
}

func TestOnlyALargeTableOfBareTitlesGetsFewerBuckets(t *testing.T) {
	for _, c := range []struct{ texts, uses, want int }{
		{0, 0, 6},
		{30_000, 90_000, 21},
		{200_000, 600_000, 22},
		{200_000, 20_000_000, 24},
		{3_000_000, 400_000_000, 24},
	} {
		if got := prefixBits(c.texts, c.uses); got != c.want {
			t.Errorf("%d texts with %d uses of terms get %d bits, want %d", c.texts, c.uses, got, c.want)
		}
	}
}
