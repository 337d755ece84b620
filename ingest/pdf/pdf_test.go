package pdf

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/words"
)

func titles(t *testing.T, content []byte) (found []string, result *formattest.Result) {
	t.Helper()
	result = new(formattest.Result)
	if err := read(t.Context(), content, result); err != nil {
		t.Fatal(err)
	}
	for _, r := range result.Records {
		found = append(found, r.Title)
	}
	return found, result
}

func TestListAcrossColumnsAndPages(t *testing.T) {
	var want []string
	p := paper{
		title: "Walks on harbour nets", abstract: "We walk along the ropes of a net, and count the knots that we pass on the way to the other side.",
		runningHead: "A. Lee et al. / Net Letters 12 (2021) 45",
	}
	for i := range 60 {
		want = append(want, fmt.Sprintf("Experiment %d with probabilistic lanterns in tidal sensor meshes", i))
		p.references = append(p.references, fmt.Sprintf("Ana Pell and Tomo Okabe. %s. In Proceedings of NETS, %d. Morgan Kaufmann.", want[i], 1950+i))
	}
	for _, p.columns = range []int{1, 2} {
		for _, p.lineNumbers = range []bool{false, true} {
			p.labels = p.lineNumbers == (p.columns == 1)
			got, result := titles(t, p.pdf())
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%d columns, line numbers %v, labels %v (-want +got):\n%s", p.columns, p.lineNumbers, p.labels, diff)
			}
			if own := result.Own; own.Title != p.title || own.Abstract != p.abstract || strings.Join(own.Authors, ", ") != "Ann Lee, Bob Ray" {
				t.Errorf("%d columns, line numbers %v: the paper itself is %+v", p.columns, p.lineNumbers, own)
			}
			sections := map[string]int{}
			for _, s := range result.Sentences[1:] {
				if s.Text != step || len(s.Markers) != 1 || s.Markers[0].Works[0] != result.Records[48] {
					t.Fatalf("%d columns, line numbers %v: a sentence is %+v", p.columns, p.lineNumbers, s)
				}
				sections[s.Section]++
			}
			if diff := cmp.Diff(map[string]int{"Introduction": 80, "Proofs": 80}, sections); diff != "" {
				t.Errorf("%d columns, line numbers %v (-want +got):\n%s", p.columns, p.lineNumbers, diff)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	sound := paper{title: "Walks", columns: 1}.pdf()
	key := strings.Repeat("ab", 32)
	locked := bytes.Replace(sound, []byte("/Root"), []byte("/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<"+key+">/U<"+key+">>>/ID[<01><01>]/Root"), 1)
	for want, content := range map[string][]byte{
		"no text, only pictures": pdfOf(make([]string, 5)),
		"has 2000 pages":         pdfOf(make([]string, 2000)),
		"encrypted":              locked,
		"cut short or damaged":   sound[:100],
		"no reference list":      setPages(strings.Repeat("12 34 56 78 90\n", 10)),
	} {
		err := read(t.Context(), content, new(formattest.Result))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestASmallFileGetsLittleMemory(t *testing.T) {
	var packed bytes.Buffer
	packer := zlib.NewWriter(&packed)
	blanks := bytes.Repeat([]byte(" "), 1<<20)
	for range 300 {
		_, _ = packer.Write(blanks) // a buffer takes all
	}
	if err := packer.Close(); err != nil {
		t.Fatal(err)
	}
	content := bytes.Replace(pdfOf([]string{packed.String()}), []byte("<</Length"), []byte("<</Filter/FlateDecode/Length"), 1)
	if _, err := pool(); err != nil {
		t.Fatal(err)
	}

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := read(t.Context(), content, new(formattest.Result))
	runtime.ReadMemStats(&after)
	if err == nil || !strings.Contains(err.Error(), "more memory than the limit of 221 MiB") {
		t.Errorf("got %v", err)
	}
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 64<<20 {
		t.Errorf("%d bytes were allocated besides PDFium's own", allocated)
	}
}

func TestTimeIsCapped(t *testing.T) {
	defer func(usual time.Duration) { maxTime = usual }(maxTime)
	maxTime = time.Millisecond
	slow := pdfOf([]string{strings.Repeat("BT /F1 1 Tf 9 9 Td (x) Tj ET\n", 200_000)})
	err := read(t.Context(), slow, new(formattest.Result))
	if err == nil || !strings.Contains(err.Error(), "longer to read than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestAccentsFindTheirLetters(t *testing.T) {
	var glyphs []glyph
	for i, c := range "Jose Lee" {
		glyphs = append(glyphs, glyph{text: string(c), left: 5 * float64(i), right: 5*float64(i) + 4, top: 5, font: font{size: 10}})
	}
	glyphs = append(glyphs, glyph{text: "´", left: 16, right: 18, bottom: 5.5, top: 7, font: font{size: 10}})
	if got := linesOf(glyphs); len(got) != 1 || got[0].text != "José Lee" {
		t.Errorf("got %+v", got)
	}
}

// The counts of markers are model-labelled: they are those in the running text and footnotes of each page.
func TestRealPapers(t *testing.T) {
	for name, want := range map[string]struct {
		entries, markers int
		title, authors   string
	}{
		"acm-short-2020": {
			26, 25, "Local Self-Attention over Long Text for Efficient Document Retrieval",
			"Sebastian Hofstätter, Hamed Zamani, Bhaskar Mitra, Nick Craswell, Allan Hanbury",
		},
		"hepth-torics":      {48, 101, "Toric methods for Calabi–Yau compactifications and the string landscape", "Andreas Schachner"},
		"nlp-eacl-2017":     {26, 38, "Word Sense Filtering Improves Embedding-Based Lexical Substitution", "Anne Cocos, Marianna Apidianaki, Chris Callison-Burch"},
		"nlp-framenet-2014": {9, 9, "On the role of multiple datasources for Semantic Parsing", "First Author, Second Author"},
		"nlp-pos-tagging":   {10, 10, "Single Token Part-of-Speech Tagging using Support Vector Machines and Word Embedding Features", "Andreas Funke"},
		"nlp-wordnews-2015": {
			17, 16, "Interactive Second Language Learning from News Websites",
			"Tao Chen, Naijia Zheng, Yue Zhao, Muthu Kumar Chandrasekaran, Min-Yen Kan",
		},
	} {
		content, err := os.ReadFile(realdata.Path(t, "more/papers/"+name+".pdf"))
		if err != nil {
			t.Fatal(err)
		}
		got, result := titles(t, content)
		authors := strings.Join(result.Own.Authors, ", ")
		if len(got) != want.entries || result.Own.Title != want.title || authors != want.authors {
			t.Errorf("%s: %d entries, the title %q and the authors %q, want %v", name, len(got), result.Own.Title, authors, want)
		}
		if tied := countTied(t, result); tied < want.markers {
			t.Errorf("%s: %d markers are tied, want %d", name, tied, want.markers)
		}
		// PDFium's plain text is what a user gets by copying all of it in Chrome.
		var texts []string
		err = withDocument(t.Context(), content, func(doc *document) (err error) {
			texts, _, err = readPages(doc, new(formattest.Result))
			return err
		})
		pasted := formattest.Records(t, list.Format, strings.ReplaceAll(strings.Join(texts, "\n"), "\r", ""))
		if off := len(pasted) - want.entries; err != nil || 20*max(off, -off) > want.entries {
			t.Errorf("%s, pasted: %d entries, want %d; error %v", name, len(pasted), want.entries, err)
		}
	}
}

// countTied returns the number of markers, and checks that each shows the label, or the first
// author and the year, of every work that it cites.
func countTied(t *testing.T, result *formattest.Result) (tied int) {
	t.Helper()
	for _, s := range result.Sentences {
		for _, m := range s.Markers {
			tied++
			text := s.Text[m.Start:m.End]
			if len(m.Works) == 0 || m.Unknown != nil {
				t.Errorf("%s is not tied", text)
			}
			for i, work := range m.Works {
				label, _, isNumbered := strings.Cut(strings.TrimPrefix(work.Text, "["), "] ")
				isRight := slices.Contains(strings.Fields(words.Fold(text)), label) || i > 0 && strings.Contains(text, "–")
				if !isNumbered {
					names := strings.Fields(work.Authors[0])
					isRight = strings.Contains(text, names[len(names)-1]) && strings.Contains(text, strconv.Itoa(work.Year))
				}
				if !isRight {
					t.Errorf("%s is tied to %s", text, work.Text)
				}
			}
		}
	}
	return tied
}

// FuzzLayout covers all that is ours, from the glyphs on. Each takes four bytes.
func FuzzLayout(f *testing.F) {
	f.Add([]byte("R\x01\xf0\x0ae\x02\xf0\x0a1\x01\xe0\x05`\x01\xe1\x0a \x02\xe0\x0aA\x04\xe0\x0a"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var glyphs []glyph
		for ; len(data) >= 4; data = data[4:] {
			x, y, size := 5*float64(data[1]), float64(data[2]), float64(data[3]%16)
			glyphs = append(glyphs, glyph{text: string(rune(data[0])), left: x, right: x + 4, bottom: y, top: y + 6, font: font{size: size}})
		}
		draft, _ := draftOf([]page{{number: 1, lines: linesOf(glyphs)}}, true)
		if err := draft.Report(new(formattest.Result)); err != nil {
			t.Error(err)
		}
	})
}
