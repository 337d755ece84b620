package list

import (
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
	f.Fuzz(func(t *testing.T, text string) {
		formattest.Detect(Format, text)
		got, err := formattest.Read(Format, text+"\n\n10.1234/last\n")
		if err != nil || !slices.Equal(got.Records[len(got.Records)-1].DOIs, []string{"10.1234/last"}) {
			t.Errorf("the line after the text is lost: %v", err)
		}
	})
}
