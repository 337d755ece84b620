package ingest

import (
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/citewalk/citewalk/fixtures/realdata"
)

// An outcome is what reading a sample should give.
type outcome struct {
	records, ignored int
	err              string
}

// exceptions lists the samples that do not give the number of records in SOURCES.tsv.
var exceptions = map[string]outcome{
	"dblp/dblp-2023.dtd":             {err: "is a DTD"},
	"dblp/dblp-2019.dtd":             {err: "is a DTD"},
	"dblp/dblp-old.dtd":              {err: "is a DTD"},
	"dblp/www-persons-list-root.xml": {records: 20, ignored: 68},
	"dblp/cacm.xml.gz":               {records: 91, err: "never closed"},

	"arxiv/oai-error-badArgument.xml":        {err: "badArgument"},
	"arxiv/oai-error-badResumptionToken.xml": {err: "badResumptionToken"},
	"arxiv/oai-error-badVerb.xml":            {err: "badVerb"},
	"arxiv/oai-error-idDoesNotExist.xml":     {err: "idDoesNotExist"},
	"arxiv/oai-error-noRecordsMatch.xml":     {err: "noRecordsMatch"},
	"arxiv/atom-2026-error-http400.body.xml": {err: "incorrect id format"},

	"bibliographies/biblatex-examples.bib": {records: 90, ignored: 2}, // two @set entries
	"bibliographies/biber.bbl":             {records: 1, ignored: 2},  // one entry in three lists

	"crossref/api-2025-100-works.body.json": {records: 100, ignored: 28}, // references that name no work
	"crossref/api-cursor-page3.body.json":   {records: 5, ignored: 3},

	"opencitations/coci-doi-4-columns.csv": {records: 1323, ignored: 2}, // unused columns
	"opencitations/coci-doi-7-columns.csv": {records: 6, ignored: 5},

	"openalex/snapshot-works-manifest-2023.json":  {err: "is a snapshot manifest"},
	"openalex/snapshot-merged-ids-authors.csv.gz": {ignored: 4},
}

// samples returns the outcome for each real file.
func samples(t *testing.T) map[string]outcome {
	t.Helper()
	table, err := os.ReadFile(realdata.Path(t, "formats/SOURCES.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	outcomes := map[string]outcome{}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		columns := strings.Split(row, "\t")
		want, ok := exceptions[columns[0]]
		if !ok {
			if want.records, err = strconv.Atoi(columns[1]); err != nil {
				t.Fatal(err)
			}
		}
		outcomes[columns[0]] = want
	}
	return outcomes
}

func TestEverySampleIsReadOrRefused(t *testing.T) {
	for name, want := range samples(t) {
		h := new(haul)
		err := ReadFile(t.Context(), realdata.Path(t, "formats/"+name), Options{Strict: true}, h.add)
		ignored := 0
		for _, n := range h.ignored {
			ignored += n
		}
		if len(h.records) != want.records || ignored != want.ignored || len(h.skipped) > 0 ||
			(err == nil) != (want.err == "") || !strings.Contains(fmt.Sprint(err), want.err) {
			t.Errorf("%s: got %d records, ignored %v, skipped %q, error %v; want %+v", name, len(h.records), h.ignored, h.skipped, err, want)
		}
	}
}

// respellings are ways of storing the same text. They fail if it does not fit them.
var respellings = map[string]func(string) (string, error){
	"CRLF and a mark": func(s string) (string, error) { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n"), nil },
	"CR":              func(s string) (string, error) { return strings.ReplaceAll(s, "\n", "\r"), nil },
	"no last newline": func(s string) (string, error) { return strings.TrimRight(s, "\n"), nil },
	"blank lines":     func(s string) (string, error) { return "\n\n" + s + "\n\n", nil },
	"two gzips":       func(s string) (string, error) { return gzipped(s[:len(s)/2]) + gzipped(s[len(s)/2:]), nil },
	"UTF-16": func(s string) (string, error) {
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
	},
	"UTF-16 unmarked": func(s string) (string, error) {
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(s)
	},
	"Windows-1252": func(s string) (string, error) { return charmap.Windows1252.NewEncoder().String(s) },
}

func checkRespellings(t *testing.T, content string) {
	t.Helper()
	want := readString(t, "f", content, Options{})
	if len(want.records) == 0 {
		t.Fatalf("no records: %v", want.err)
	}
	for name, respell := range respellings {
		if respelt, err := respell(content); err == nil {
			if got := readString(t, "f", respelt, Options{}); !reflect.DeepEqual(want, got) {
				t.Errorf("%s: skipped %q, error %v", name, got.skipped, got.err)
				equal(t, want.records, got.records)
			}
		}
	}
}

func TestRespellingChangesNothing(t *testing.T) {
	for name, sample := range threePapers {
		t.Run(name, func(t *testing.T) { checkRespellings(t, sample.text) })
	}
}

func TestRespellingASampleChangesNothing(t *testing.T) {
	for name, want := range samples(t) {
		if content := sampleText(t, name); want.records > 0 && want.err == "" && len(content) < 1<<20 {
			t.Run(name, func(t *testing.T) { checkRespellings(t, content) })
		}
	}
}

func sampleText(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(realdata.Path(t, "formats/"+name))
	if packed, notGzip := gzip.NewReader(bytes.NewReader(content)); notGzip == nil {
		content, err = io.ReadAll(packed)
	}
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(strings.TrimPrefix(string(content), "\ufeff"), "\r\n", "\n")
}

// BenchmarkDBLP reads a dump from its bytes to finished records. Its peer only
// splits the same text into tokens.
func BenchmarkDBLP(b *testing.B) {
	records := sampleText(b, "dblp/dump-head-2018-rootless.xml")
	dump := "<dblp>\n" + strings.Repeat(records, 32<<20/len(records)) + "</dblp>\n"
	for name, content := range map[string]string{"plain": dump, "gzip": gzipped(dump)} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(dump)))
			for b.Loop() {
				if err := Read(b.Context(), "f", strings.NewReader(content), Options{}, func(e Entry) error { return e.Err }); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	b.Run("encoding-xml", func(b *testing.B) {
		b.SetBytes(int64(len(dump)))
		for b.Loop() {
			tokens := xml.NewDecoder(strings.NewReader(dump))
			tokens.Entity = xml.HTMLEntity
			var err error
			for err == nil {
				_, err = tokens.RawToken()
			}
			if !errors.Is(err, io.EOF) {
				b.Fatal(err)
			}
		}
	})
}
