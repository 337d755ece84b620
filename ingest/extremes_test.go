package ingest

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// numbered joins n copies of pattern, each with its number in place of %d and
// with a name of its own in place of %s.
func numbered(n int, pattern, separator string) string {
	items := make([]string, n)
	for i := range items {
		name := "Ro" + string([]byte{'a' + byte(i%26), 'a' + byte(i/26%26), 'a' + byte(i/26/26)})
		items[i] = strings.ReplaceAll(strings.ReplaceAll(pattern, "%s", name), "%d", fmt.Sprint(i+2))
	}
	return strings.Join(items, separator)
}

// The lists come first where they can, so that detection sees little else.
func TestHugePapersAreReadWhole(t *testing.T) {
	const authors, references = 5000, 10000
	for name, c := range map[string]struct {
		text       string
		references int
	}{
		"bibtex": {"@article{a, author={" + numbered(authors, "%s, Ana", " and ") + "}, title={T}}", 0},
		"ris":    {"TY  - JOUR\n" + numbered(authors, "AU  - %s, Ana\n", "") + "TI  - T\nER  -\n", 0},
		"list":   {numbered(authors, "%s, A.", ", ") + " (2012). Walks on graphs. Walks, 7(1), 1-29.\n", 0},
		"csl":    {`[{"author":[` + numbered(authors, `{"given":"Ana","family":"%s"}`, ",") + `],"id":"a","title":"T"}]`, 0},
		"csv": {
			"id,authors,references\na,\"" + numbered(authors, "Ana %s", ", ") + `",` + numbered(references, "10.1000/%d", ";") + "\n",
			references,
		},
		"dblp": {
			`<dblp><article key="a">` + numbered(authors, "<author>Ana %s</author>", "") + numbered(references, "<cite>a/%d</cite>", "") + "</article></dblp>",
			references,
		},
		"crossref": {
			`{"DOI":"10.1000/a","author":[` + numbered(authors, `{"family":"%s","given":"Ana","sequence":"additional"}`, ",") +
				`],"reference":[` + numbered(references, `{"DOI":"10.1000/%d"}`, ",") + `],"title":["T"]}`,
			references,
		},
		"openalex": {
			`{"authorships":[` + numbered(authors, `{"author":{"display_name":"Ana %s"}}`, ",") +
				`],"id":"https://openalex.org/W1","referenced_works":[` + numbered(references, `"https://openalex.org/W%d"`, ",") + `]}`,
			references,
		},
	} {
		h := readString(t, "f", c.text, Options{})
		if h.err != nil || len(h.records) != 1 {
			t.Errorf("%s: %d records, skipped %q, error %v", name, len(h.records), h.skipped, h.err)
		} else if r := h.records[0]; len(r.Authors) != authors || len(r.References) != c.references {
			t.Errorf("%s: %d authors and %d references", name, len(r.Authors), len(r.References))
		}
	}
}

func TestADirtyArchiveLosesOnlyItsDirtyRecords(t *testing.T) {
	entry := func(key int, author, title, abstract string) string {
		return fmt.Sprintf("<record><header><identifier>oai:CiteSeerPSU:%d</identifier></header>\r\n<metadata><c:oai_citeseer>"+
			`<dc:title>%s</dc:title><c:author name="%s"/><dc:description>%s</dc:description>`+
			"</c:oai_citeseer></metadata></record>\r\n", key, title, author, abstract)
	}
	var packed bytes.Buffer
	archive := tar.NewWriter(&packed)
	for i, file := range []string{
		entry(1, `J"urgen Roy`, "T", "") + entry(2, "Roy", "T", "a\x0c\x00b &#0;"),
		entry(3, "Roy", "T", "") + entry(4, "Roy", "T\x0bU", "") + entry(5, "Roy", "T", ""),
	} {
		_ = archive.WriteHeader(&tar.Header{Name: fmt.Sprint("part", i), Size: int64(len(file))})
		_, _ = io.WriteString(archive, file)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	h := readString(t, "f", gzipped(packed.String()), Options{})
	equal(t, nil, h.err)
	equal(t, []string{"citeseer:2", "citeseer:3", "citeseer:5"}, h.ids())
	equal(t, []string{
		"f/part0:1 1: the tag <author> is malformed, as by a stray quote",
		"f/part1:3 4: control character 0x0B in the title",
	}, h.skipped)
}

func TestEntitiesReachNoFurtherThanTheirRecord(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "outside")
	if err := os.WriteFile(outside, []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	laughs := `<!ENTITY e0 "ha">`
	for i := range 9 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	for declarations, cause := range map[string]string{laughs: "inside another", `<!ENTITY e9 SYSTEM "file://` + outside + `">`: "external"} {
		h := readString(t, "f", "<!DOCTYPE dblp ["+declarations+`]><dblp><article key="a"><title>&e9;</title></article><article key="b"/></dblp>`, Options{})
		equal(t, []string{"dblp:b"}, h.ids())
		if len(h.skipped) != 1 || !strings.Contains(h.skipped[0], cause) {
			t.Errorf("skipped %q, want one for %q", h.skipped, cause)
		}
	}
}
