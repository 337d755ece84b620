package list

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
)

// layouts pairs each text with the title and the ids of each work in it.
var layouts = map[string][]string{
	`# seeds
10.1234/a  # the first
https://arxiv.org/abs/2001.00001v2
mylab:42

Walks in C# and #P
Graphs, Networks, and Algorithms
Lee, A. (2001). Walks on graphs. Walks, 1, 2-3. doi:10.1234/b
random walks in lower case
`: {"10.1234/a", "2001.00001", "mylab:42", "Walks in C# and #P", "Graphs, Networks, and Algorithms", "Walks on graphs 10.1234/b", "random walks in lower case"},

	"Lee, A. (2001). Walks. Walks, 1, 2-3,\nWu,\u00a0C.\u00a0(2002). Runs. Walks, 2, 3-4,": {"Walks", "Runs"},

	"1.\u00a0Walks:\u00a0a\u00a0survey\n2. 图论:综述": {"Walks: a survey", "图论:综述"},

	"10.1234/a, 10.1234/b,10.1234/c": {"10.1234/a", "10.1234/b", "10.1234/c"},

	"- Walks on very large and sparse graphs\n- 10.1234/a\n- Runs": {"Walks on very large and sparse graphs", "10.1234/a", "Runs"},

	`Lee et al. (2001) Walks on very large and sparse graphs
Wu et al. (2002) Runs and jumps in the plane
Ray et al. (2003) Counting the knots of a net`: {"Walks on very large and sparse graphs", "Runs and jumps in the plane", "Counting the knots of a net"},

	"Walks on graphs\n3D printing of nets\nRuns and jumps": {"Walks on graphs", "3D printing of nets", "Runs and jumps"},

	"1 A. Lee, “Walks,” Walks, 2001.\n\n10.1234/a\n\n2 C. Wu, “Runs,” Walks, 2002.": {"Walks 10.1234/a", "Runs"},

	// A list that a spreadsheet saved.
	`"Lee, A. (2001). ""Walks."" Walks, 1, 2-3."
"Walks, runs and graphs",
"10.1234/a"`: {"Walks", "Walks, runs and graphs", "10.1234/a"},

	// In a numbered list, only a second identifier after the last item is an item too.
	`[1] A. Lee, "Walks," Walks, 2001.

10.1234/a

* Work done while on leave.
[2] C. Wu, "Runs," Walks, 2002.

10.1234/b

10.1234/c`: {"Walks 10.1234/a", "Runs 10.1234/b", "10.1234/c"},

	"Walks on very large and sparse graphs\nRuns, walks and jumps in the plane\nComputational tidology in 1990": {
		"Walks on very large and sparse graphs", "Runs, walks and jumps in the plane", "Computational tidology in 1990",
	},

	`1. Walk Res. 1998 Feb;3(2):1-9. doi: 10.1234/a.

Walks on very large
graphs.

Lee A(1), Ray B(2).

Author information:
(1)Harbour Institute, Northport.
(2)School of Floats, Southport.

We walk, as in doi:10.1234/other.

PMID: 99000001 [Indexed for MEDLINE]

2. Walk Res. 1999 Mar;4(1):10-19.

Runs.

[Article in French]

Wu C.

PMID: 99000002`: {"Walks on very large graphs 10.1234/a pmid:99000001", "Runs pmid:99000002"},

	`Lee, A., Ray, B., Wu, C., and Roan, S.: FloatBase v3.
0: A register of floats, Walks, 5, 77–84, 2008.
Pell, A.: Ropes for cranes, Walks, 4, 29–43,
2002.`: {"FloatBase v3. 0: A register of floats", "Ropes for cranes"},

	`References
[1] A. Lee and B. Ray, "Walks on very large
graphs," Walks, vol. 1, pp. 2-3, March
2001. doi:10.1234/a
[2] C. Wu, "Runs," Walks, 2002.
`: {"Walks on very large graphs 10.1234/a", "Runs"},

	`Lee, A., & Ray, B. (2001). Walks on graphs.
Journal of Walks, 1, 2-3.
https://doi.org/10.1234/a

Wu, C. (2002). Runs on very large-
scale graphs. Walks, 2, 3-4.
`: {"Walks on graphs 10.1234/a", "Runs on very large-scale graphs"},

	`Lee, A. (2001). Walks on very large and
    Sparse Graphs. Walks, 1, 2-3.
Wu, C. (2002). Runs. Walks, 2, 3-4.
`: {"Walks on very large and Sparse Graphs", "Runs"},

	`Lee, A. (2001). Walks. Walks, 1, 2-3.
Wu, C. (2002). Runs. Walks, 2, 3-4.

A title that is long enough to be wrapped
Another title, as long as the one before
`: {"Walks", "Runs", "A title that is long enough to be wrapped", "Another title, as long as the one before"},
}

// wrapped are the same three works as PDF viewers give them.
var wrapped = []string{
	// No labels, and lines that look like the start of an item.
	`References
Ana Pell and Tomo Okabe. 1998. Lantern de-
cay in tidal meshes. In Proceedings of NETS.
Morgan Kaufmann.
Pia Lund, Ravi Desmukh, Kei Horan,
Cato Vance, and Sol Br¨andt. 2001. Sparse
Codes for Kelp. Marine Signals, 26(2):289–
296.
Ilse Varnhagen.
1999.
Counting the knots of a ﬂoat-
ing net. In Proceedings of NETS, Bergen,
Norway.`,
	// The year comes last, and a page ends within an item.
	`Ana Pell and Tomo Okabe. Lantern decay in tidal meshes. In
Proceedings of NETS, pages 1–8, 1998. Morgan Kaufmann.
Pia Lund and Ravi Desmukh. Sparse Codes for

12

Kelp. Marine Signals, 26(2):289–296, 2001.
Ilse Varnhagen. Counting the knots of a floating net. In A. Lee and
B. Ray, editors, Nets, 1999.`,
	// A volume and a year start lines, as the labels do.
	`1. Pell, A., Okabe, T.: Lantern decay in tidal meshes. LNCS, vol.
12. Springer (1998)
2. Lund, P.: Sparse Codes for Kelp. Marine Signals 26,
2001.
3. Varnhagen, I.: Counting the knots of a floating net. Nets (1999)`,
	`[Pell et al., 1998] Ana Pell and Tomo Okabe. Lantern decay in
tidal meshes. In NETS, 1998.
[Lun] Pia Lund. Sparse Codes for Kelp. Marine Signals, 2001.
[Varnhagen1999] Ilse Varnhagen. Counting the knots of a
floating net. Nets, 1999.`,
	`¹ Pell A, Okabe T. Lantern decay in tidal meshes. Nets
1998; 1: 1–8
² Lund P. Sparse Codes for Kelp. Marine Signals 2001; 2: 289
³ Varnhagen I. Counting the knots of a floating
net. Nets 1999; 2: 3`,
	`[1998] A. Pell and T. Okabe, Lantern decay in
tidal meshes, Nets 1, 1-8.
[2001a] P. Lund, Sparse Codes for Kelp, Marine Signals 26, 289.
[1999] I. Varnhagen, Counting the knots of a
floating net, Nets 2, 3.`,
	// Bare numbers, and two works in one item.
	`1 A. Pell, Lantern decay in tidal meshes, Nucl. Phys. B 901
(1998) 31; P. Lund, Sparse Codes for Kelp, JHEP 03 (2001) 903.
2 I. Varnhagen, Counting the knots of a floating net, Nets 2
(1999) 3.`,
}

func TestWrappedLists(t *testing.T) {
	want := []string{"Lantern decay in tidal meshes", "Sparse Codes for Kelp", "Counting the knots of a floating net"}
	prose := strings.Repeat("We walk along the graph. Each step, as Lee (2001) has\nshown, leads on to another one, and so it\n", 15)
	for _, text := range wrapped {
		paper := prose + "References\n" + strings.TrimPrefix(text, "References\n") + "\n\nAppendix A\n" + prose
		var forReview strings.Builder
		for i, line := range strings.Split(paper, "\n") {
			fmt.Fprintf(&forReview, "%d %s\n", 100+i, line)
		}
		for _, form := range []string{text, paper, forReview.String()} {
			var got []string
			for _, r := range formattest.Records(t, Format, form) {
				got = append(got, r.Title)
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s\n(-want +got):\n%s", form, diff)
			}
		}
	}
}

func TestRuleStandsForTheAuthorsBefore(t *testing.T) {
	for _, text := range []string{
		"Pell, Ana. 1997. “Ropes.” In Harbour Days.\n———. 2002. “Cranes.” In Nets.\n",
		"Pell, Ana. Ropes. Northport: Quayside, 1997.\n–––.Cranes. Northport: Quayside, 2002.\n",
		"Pell, Ana (1997): Ropes. In: Nets 1, S. 2–3.\nDies. (2002): Cranes. In: Nets 2, S. 3–4.\n",
		"Pell, Ana\n[1997] Ropes. Nets 1, 2-3.\n[2002] Cranes. Nets 2, 3-4.\n",
	} {
		got := formattest.Records(t, Format, text)
		if len(got) != 2 || got[1].Title != "Cranes" || got[1].Year != 2002 || !slices.Equal(got[1].Authors, []string{"Pell, Ana"}) {
			t.Errorf("%s\ngives %d entries, the last %+v", text, len(got), got[len(got)-1])
		}
	}
}

func TestListInAnUnknownStyleIsCutByItsPattern(t *testing.T) {
	const text = `PELL et alii 1998 = A. Pell, T. Okabe, M. Holt, Lantern Decay in Tidal
Sensor Meshes, Marine Signals, 3, 1–9.
LUND 2001 = P. Lund, Sparse Codes for Kelp Forest Telemetry in Shallow
Basins, Marine Signals, 7, 1713–1725.
VARNHAGEN 1999 = I. Varnhagen, Counting the Knots of a Floating Harbour
Net, Marine Signals, 4, 10–19.
HOLT, SORN 2003 = M. Holt, H. Sorn, Tide Tables and Their Makers in the
North, Marine Data, 5, 77–84.
ROAN 2002 = S. Roan, Copper Salts as Catalysts for Hull Varnish and for
Tar, Marine Data, 4, 29–43.`
	var got []string
	for _, r := range formattest.Records(t, Format, text) {
		got = append(got, strings.Fields(r.Text)[0])
	}
	if want := []string{"PELL", "LUND", "VARNHAGEN", "HOLT,", "ROAN"}; !slices.Equal(got, want) {
		t.Errorf("the entries start with %q, want %q", got, want)
	}
}

func TestPubMedIDsAreNoRunningHeads(t *testing.T) {
	const records = 5
	abstract := strings.Repeat("We walk along the graph, and each step leads on to another one.\n", 20)
	var text strings.Builder
	for n := 1; n <= records; n++ {
		fmt.Fprintf(&text, "%d. Walk Res. 1998 Feb;3(2):1-9.\n\nLong walks.\n\nLee A(1).\n\n%s\nPMID: 9900000%[1]d\n\n", n, abstract)
	}
	got := formattest.Records(t, Format, text.String())
	if len(got) != records {
		t.Fatalf("got %d entries", len(got))
	}
	for _, r := range got {
		if r.Title != "Long walks" || len(r.SameAs) != 1 {
			t.Errorf("got the title %.40q and the ids %q", r.Title, r.SameAs)
		}
	}
}

func TestJoin(t *testing.T) {
	all := []Line{{Text: "a large scale, a state-of-the-art pro-"}, {Text: "gram in BioNLP, and an-"}, {Text: "other"}}
	for text, want := range map[string]string{
		"prob-|abilistic": "probabilistic", "large-|scale": "large-scale", "state-of-|the-art": "state-of-the-art",
		"Calabi-|Yau": "Calabi-Yau", "Bio-|NLP": "BioNLP", "pages 33–|41": "pages 33–41", "hep-|th/9901001": "hep-th/9901001",
		"arXiv:1209.|5809": "arXiv:1209.5809", "doi:10.1234/|ab-|cd.": "doi:10.1234/ab-cd.", "doi:10.1234/ab.|URL x": "doi:10.1234/ab. URL x",
	} {
		var lines []Line
		for part := range strings.SplitSeq(text, "|") {
			lines = append(lines, Line{Text: part})
		}
		if got := Join(lines, all); got != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

func TestLayouts(t *testing.T) {
	for text, want := range layouts {
		result, err := formattest.Read(Format, text)
		var got []string
		for _, r := range result.Records {
			got = append(got, strings.TrimSpace(r.Title+" "+strings.Join(slices.Concat(r.DOIs, r.SameAs), " ")+r.ArXiv))
		}
		if diff := cmp.Diff(want, got); diff != "" || err != nil || !formattest.Detect(Format, text) {
			t.Errorf("%s\ndetected %v, error %v (-want +got):\n%s", text, formattest.Detect(Format, text), err, diff)
		}
	}
}

func TestTurnsDownOtherFiles(t *testing.T) {
	for _, text := range []string{
		"", "# nothing\n", "<!DOCTYPE html><p>Not found", "<dblp>\n<article", "itle>Walks</title>\n<year>2001</year>\n",
		`{"title": "Walks`, `[{"id"`, `alks", "year": 2001}`, "%PDF-1.7\n", "\x00\x01walks", "a\x01\x02\x03b\ufffd",
		"  title = {Walks},\n  year = 2001\n}\n", "AU  - Lee\nTI  - Walks\nER  -\n", "PMID- 42\nTI  - Walks\n",
		"%0 Journal Article\n%T Walks\n", "name,size\nann,3\nbob,4\n", "from,to\n10.1234/a,10.1234/b\n", "1\t2\n3\t4\n", "1 2\n3 4\n",
		"\\providecommand \\x [1]{y}\n",
	} {
		if formattest.Detect(Format, text) {
			t.Errorf("%q is claimed", text)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range layouts {
		f.Add(text)
	}
	for _, text := range wrapped {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		formattest.Detect(Format, text)
		got, err := formattest.Read(Format, text+"\n\n10.1234/last\n")
		if err != nil || !slices.Equal(got.Records[len(got.Records)-1].DOIs, []string{"10.1234/last"}) {
			t.Errorf("the line after the text is lost: %v", err)
		}
	})
}
