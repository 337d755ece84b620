package jsonscan_test

import (
	"compress/gzip"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/internal/source/arxiv"
	"github.com/citewalk/citewalk/ingest/internal/source/crossref"
	"github.com/citewalk/citewalk/ingest/internal/source/csl"
	"github.com/citewalk/citewalk/ingest/internal/source/hal"
	"github.com/citewalk/citewalk/ingest/internal/source/openalex"
	"github.com/citewalk/citewalk/ingest/internal/source/plain"
)

var formats = []format.Format{plain.JSON, plain.CSV, arxiv.Kaggle, hal.Solr, openalex.Works, openalex.Removals, crossref.Works, csl.JSON}

// sample returns a real file as package ingest would hand it to a reader.
func sample(tb testing.TB, name string) string {
	tb.Helper()
	text := formattest.Sample(tb, name)
	if strings.HasSuffix(name, ".gz") {
		unpacked, err := gzip.NewReader(strings.NewReader(text))
		if err != nil {
			tb.Fatal(err)
		}
		all, err := io.ReadAll(unpacked)
		if err != nil {
			tb.Fatal(err)
		}
		text = string(all)
	}
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\r\n", "\n"), "?")
}

// totals counts records, titles, authors, years, DOIs and the references that name a work.
type totals [6]int

func TestRealSamples(t *testing.T) {
	for _, c := range []struct {
		name   string
		format format.Format
		want   totals
	}{
		{"arxiv/kaggle-snapshot-head.jsonl", arxiv.Kaggle, totals{200, 200, 537, 200, 119, 0}},
		{"hal/solr-docs-all-fields.json", hal.Solr, totals{5, 5, 10, 5, 5, 0}},
		{"hal/solr-response-inconsistent-names.json", hal.Solr, totals{1, 1, 5, 1, 0, 0}},
		{"hal/solr-response-with-tei.json", hal.Solr, totals{2, 2, 10, 2, 0, 0}},
		{"openalex/api-2026-cs-page.body.json", openalex.Works, totals{25, 25, 104, 25, 21, 736}},
		{"openalex/api-2026-cs-work.body.json", openalex.Works, totals{1, 1, 6, 1, 1, 49}},
		{"openalex/api-2026-page1.body.json", openalex.Works, totals{25, 25, 45, 25, 19, 887}},
		{"openalex/api-2026-page2.body.json", openalex.Works, totals{25, 25, 59, 25, 25, 1305}},
		{"openalex/api-2026-page3.body.json", openalex.Works, totals{25, 25, 57, 25, 25, 1172}},
		{"openalex/api-work-2023.json", openalex.Works, totals{1, 1, 9, 1, 1, 35}},
		{"openalex/snapshot-works-2021-part_000.gz", openalex.Works, totals{50, 50, 102, 50, 50, 117}},
		{"openalex/snapshot-works-2023-part_000.gz", openalex.Works, totals{27, 11, 0, 27, 27, 0}},
		{"openalex/snapshot-works-oc-part.gz", openalex.Works, totals{29, 29, 48, 29, 29, 775}},
		{"openalex/snapshot-merged-ids-authors.csv.gz", openalex.Removals, totals{}},
		{"crossref/api-2025-100-works.body.json", crossref.Works, totals{100, 100, 440, 100, 100, 5525}},
		{"crossref/api-cursor-page1.body.json", crossref.Works, totals{5, 5, 31, 5, 5, 122}},
		{"crossref/api-cursor-page2.body.json", crossref.Works, totals{5, 5, 25, 5, 5, 12}},
		{"crossref/api-cursor-page3.body.json", crossref.Works, totals{5, 5, 22, 5, 5, 150}},
		{"crossref/api-list-a.json", crossref.Works, totals{24, 24, 132, 24, 24, 544}},
		{"crossref/api-single-work.json", crossref.Works, totals{1, 1, 2, 1, 1, 100}},
		{"crossref/dump-2025.jsonl.gz", crossref.Works, totals{3, 3, 4, 3, 3, 0}},
		{"crossref/dump-file-3000.json.gz", crossref.Works, totals{3000, 2875, 4204, 3000, 3000, 42}},
		{"bibliographies/csl-manubot.json", csl.JSON, totals{98, 98, 6712, 96, 69, 0}},
		{"bibliographies/csl-zotero.json", csl.JSON, totals{250, 250, 320, 250, 0, 0}},
		{"opencitations/coci-doi-4-columns.csv", plain.CSV, totals{1323, 0, 0, 0, 0, 1323}},
		{"opencitations/coci-doi-7-columns.csv", plain.CSV, totals{6, 0, 0, 0, 0, 6}},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := sample(t, c.name)
			for _, other := range formats {
				if other.Name != c.format.Name && formattest.Detect(other, text) {
					t.Errorf("%s claims it too", other.Name)
				}
			}
			var got totals
			for _, r := range formattest.Records(t, c.format, text) {
				for i, n := range (totals{1, min(len(r.Title), 1), len(r.Authors), min(r.Year, 1), len(r.DOIs), len(r.References)}) {
					got[i] += n
				}
			}
			if got != c.want {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestRealGraphsAndTables(t *testing.T) {
	for name, want := range map[string][2]int{
		"graphs/hepth.jsonl.gz": {29555, 352807}, "graphs/aan.jsonl.gz": {18041, 82944},
		"match/dblp-acm/acm.csv": {2294}, "match/dblp-acm/dblp.csv": {2616},
		"match/dblp-scholar/dblp.csv": {2616}, "match/dblp-scholar/scholar.csv.gz": {64262},
	} {
		f := plain.JSON
		if strings.Contains(name, ".csv") {
			f = plain.CSV
		}
		var got [2]int
		for _, r := range formattest.Records(t, f, sample(t, "../"+name)) {
			got[0], got[1] = got[0]+1, got[1]+len(r.References)
		}
		if got != want {
			t.Errorf("%s has %v records and references, want %v", name, got, want)
		}
	}
}

func TestRealManifestIsRefused(t *testing.T) {
	text := sample(t, "openalex/snapshot-works-manifest-2023.json")
	if _, err := formattest.Read(openalex.Works, text); !formattest.Detect(openalex.Works, text) || err == nil || !strings.Contains(err.Error(), "manifest") {
		t.Errorf("error %v", err)
	}
}

func FuzzFormats(f *testing.F) {
	f.Add(`{"id":"p","title":"T","authors":"A, B. and C","year":"2012","references":["q",{"title":"U"}],"updated":"1/2/2024"}`)
	f.Add(`{"id":"0704.0001","authors":"A","authors_parsed":[["A","B",""]],"doi":"10.1/x"}`)
	f.Add(`{"response":{"docs":[{"halId_s":"hal-00000001","label_s":"x ⟨hal-00000001v2⟩","label_xml":"<TEI><biblFull/></TEI>"}]}}`)
	f.Add(`{"id":"https://openalex.org/W1","authorships":[{"author":{"display_name":"A"}}],"locations":[{"pdf_url":"arxiv.org/pdf/1209.5809"}]}`)
	f.Add(`[{"DOI":"10.1/x","title":["T"],"issued":{"date-parts":[[2012]]},"author":[{"family":"A"}],"reference":[{"year":"1"}]}]`)
	f.Add("sep=;\nid;title;authors;references\n1;\"a\n\"\"b\";Smith, A., Jones, B.;['x', 2]\n")
	f.Add("merge_date,id,merge_into_id\n2023-04-13,W1,W2\n")
	formattest.Fuzz(f, formats...)
}

// BenchmarkRead sets each reader beside encoding/json's decoding of the same text.
func BenchmarkRead(b *testing.B) {
	for name, f := range map[string]format.Format{
		"../graphs/hepth.jsonl.gz":              plain.JSON,
		"openalex/api-2026-page1.body.json":     openalex.Works,
		"crossref/api-2025-100-works.body.json": crossref.Works,
	} {
		text := sample(b, name)
		b.Run(f.Name+"/reader", func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := formattest.Read(f, text); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(f.Name+"/encoding-json", func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				for d := json.NewDecoder(strings.NewReader(text)); d.More(); {
					if err := d.Decode(new(any)); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
