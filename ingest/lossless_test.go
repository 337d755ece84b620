package ingest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
)

func TestPartialRepliesSayWhatIsAbsent(t *testing.T) {
	const crossrefPage = `{"status":"ok","message-type":"work-list","message":{"items":[{"DOI":"10.1/x",`
	for _, c := range []struct {
		source, content string
		present         record.Fields
	}{
		{"openalex", `{"meta":{},"results":[{"id":"https://openalex.org/W1","doi":null,"display_name":"T"}]}`, record.FieldTitle},
		{"openalex", `{"meta":{},"results":[{"id":"https://openalex.org/W1","abstract_inverted_index":null}]}`, record.FieldAbstract},
		{"openalex", `{"id":"https://openalex.org/W1","referenced_works":[]}`, record.FieldReferences},
		{"crossref", crossrefPage + `"type":"book"}]}}`, record.FieldType},
		{"crossref", crossrefPage + `"abstract":"A"}]}}`, record.FieldAbstract},
		{"crossref", crossrefPage + `"issued":{"date-parts":[[2012]]}}]}}`, record.FieldDate},
		{"hal", `{"response":{"docs":[{"halId_s":"hal-00000001","abstract_s":[]}]}}`, record.FieldAbstract},
	} {
		r, _ := readOne(t, c.content)
		common := record.FieldTitle | record.FieldAuthors | record.FieldDate | record.FieldIDs | record.FieldAbstract | c.present
		if r.Source != c.source || common&^r.Absent != c.present {
			t.Errorf("%s: source %s, absent %010b", c.content, r.Source, r.Absent)
		}
	}
	r, _ := readOne(t, `{"id":"a"}`)
	equal(t, 0, r.Absent)
}

func TestSemanticScholar(t *testing.T) {
	h := readString(t, "f", `{"corpusid":1,"externalids":{"DOI":"10.1/X","ArXiv":"1209.5809","PubMed":"7","DBLP":null},"title":"T","publicationdate":"2012-09-26"}
{"corpusid":1,"openaccessinfo":{},"abstract":"A"}
{"citingcorpusid":"1","citedcorpusid":"2"}
{"citingcorpusid":"1","citedcorpusid":null}
`, Options{})
	equal(t, []string{"s2:1", "s2:1", "s2:s2:1"}, h.ids())
	paper, abstract, link := h.records[0], h.records[1], h.records[2]
	equal(t, []any{[]string{"10.1/x"}, "1209.5809", []string{"pmid:7"}, "2012-09-26"}, []any{paper.DOIs, paper.ArXiv, paper.SameAs, paper.Date})
	equal(t, []any{"A", record.Fields(0)}, []any{abstract.Abstract, paper.Absent & abstract.Absent & (record.FieldTitle | record.FieldAbstract)})
	equal(t, []record.Reference{{ID: "s2:2"}}, link.References)
	equal(t, map[string]int{"citation that Semantic Scholar did not resolve": 1}, h.ignored)

	fromAPI, _ := readOne(t, `{"paperId":"ab","externalIds":{"DOI":"10.1/X","CorpusId":1},"title":"T"}`)
	equal(t, [][]string{{"10.1/x"}, {"s2:1"}}, [][]string{fromAPI.DOIs, fromAPI.SameAs})
}

func TestAnOMIDAloneIsAFullID(t *testing.T) {
	r, _ := readOne(t, "id,title\nomid:br/061,T\n")
	equal(t, []string{"omid:br/061"}, r.SameAs)
}

func TestUnusedNames(t *testing.T) {
	h := readString(t, "f", "title,Empty,A,B,C,D,E,F,G\nT,,1,1,1,1,1,1,1\nU,,1,1,1,1,1,1,1\n", Options{})
	equal(t, map[string]int{
		`unused column "A"`: 1, `unused column "B"`: 1, `unused column "C"`: 1, `unused column "D"`: 1, `unused column "E"`: 1,
		"unused column of another name": 2,
	}, h.ignored)
	h = readString(t, "f", `{"title":"T","cites":["a"],"none":null} {"title":"U","cites":[],"published":true}`, Options{})
	equal(t, map[string]int{`unused key "cites"`: 1, `unused key "published"`: 1}, h.ignored)
}

func TestAnExportIsReadAsWritten(t *testing.T) {
	const line = `{"id":"my:key: of a b","year":2012,"date":"2012-09","venue":"arXiv preprint arXiv:1209.5809","url":"https://doi.org/10.1/u",
"same_as":["pmid:7"],"abstract":"A","reference_count":1,"citation_count":0,"references":["my:a b c d"],"members":["my:key: of a b","dblp:x"]}`
	r, ignored := readOne(t, line)
	equal(t, &record.Record{
		Source: "my", Key: "key: of a b", Year: 2012, Date: "2012-09", Venue: "arXiv preprint arXiv:1209.5809", URL: "https://doi.org/10.1/u",
		Abstract: "A", SameAs: []string{"dblp:x", "pmid:7"}, Members: []string{"my:key: of a b", "dblp:x"},
		References: []record.Reference{{ID: "my:a b c d"}},
	}, r)
	equal(t, nil, ignored)

	r, _ = readOne(t, `{"id":"a:1","doi":"10.1/a","dois":["10.1/a","10.1/b"],"members":["a:1"]}`)
	equal(t, []string{"10.1/a", "10.1/b"}, r.DOIs)
	r, _ = readOne(t, `{"id":"a:1","members":["b:2","a:1"]}`)
	equal(t, "f:a:1", r.ID())
	renamed := readString(t, "f", line, Options{Source: "s"})
	equal(t, []string{"s:my:key: of a b"}, renamed.ids())
	equal(t, nil, renamed.records[0].Members)
}

func TestNodesAndEdges(t *testing.T) {
	for _, nodes := range []string{"Id,Label\n1,T\n", "id,title,label\n1,T,0\n", "Id,Label,timeset,year\n1,T,,2012\n"} {
		r, _ := readOne(t, nodes)
		equal(t, []string{"1", "T"}, []string{r.Key, r.Title})
	}
	for _, edges := range []string{
		"Source,Target,Type,Id,Label,Weight\n1,2,Directed,0,x,1.0\n", "from,to\n1,2\n", "src,dst\n1,2\n", "citing,cited\n1,2\n",
		"# Directed graph\n# Nodes: 2 Edges: 1\n# FromNodeId\tToNodeId\n1\t2\n",
	} {
		r, _ := readOne(t, edges)
		equal(t, &record.Record{Source: "f", Kind: record.Link, Key: "1", References: []record.Reference{{ID: "2"}}}, r)
	}
}

// readTree writes the files under a new folder, and reads that.
func readTree(t *testing.T, files map[string]string) *haul {
	t.Helper()
	root := t.TempDir()
	for name, content := range files {
		name = filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	h := new(haul)
	if err := ReadFile(t.Context(), root, Options{}, h.add); err != nil || h.skipped != nil {
		t.Fatalf("skipped %q, error %v", h.skipped, err)
	}
	return h
}

// unreadable fails the reading if a file that holds it is opened.
const unreadable = "%PDF-"

func TestAWholeOpenAlexSnapshot(t *testing.T) {
	h := readTree(t, map[string]string{
		"browse.html":                                              "<html>",
		"data/jsonl/manifest.json":                                 `{"date":"2026-10-14","entities":[{"entity":"works","record_count":1}]}`,
		"data/jsonl/works/manifest.json":                           `{"files":[{"url":"s3://openalex/x"}]}`,
		"data/jsonl/works/updated_date=2026-01-01/part_0000.gz":    gzipped(`{"id":"https://openalex.org/W1"}`),
		"data/jsonl/authors/updated_date=2026-01-01/part_0000.gz":  unreadable,
		"data/jsonl/authors/deleted_ids.csv.gz":                    unreadable,
		"data/jsonl/novelties/updated_date=2026-01-01/part_000.gz": gzipped(`{"id":"https://openalex.org/novelties/x"}`),
		"data/parquet/works/updated_date=2026-01-01/part.parquet":  unreadable,
		"data/work-types/updated_date=2023-01-01/part_000.gz":      unreadable,
		"data/merged_ids/sources/2023-01-01.csv.gz":                unreadable,
		"data/merged_ids/works/2023-01-01.csv.gz":                  gzipped("merge_date,id,merge_into_id\n2023-01-01,W2,W1\n"),
		"mine/sources/refs.bib":                                    "@book{a, title={T}}",
	})
	equal(t, []string{"openalex:W1", "openalex:W2", "refs:a"}, h.ids())
	equal(t, map[string]int{
		"index page": 1, "snapshot manifest": 2, "OpenAlex entity of another kind": 1, "part of OpenAlex's authors": 2,
		"part of OpenAlex's parquet": 1, "part of OpenAlex's sources": 1, "part of OpenAlex's work-types": 1,
	}, h.ignored)
}

func TestADataFolderIsPassedOver(t *testing.T) {
	h := readTree(t, map[string]string{
		"a/lock": "", "a/generations/1/snapshot": unreadable, "a/staging/000001.sst": unreadable, "a/demo/.revision": "1",
		"a/sources.json": `{"revision":1,"sources":[]}`, "a/mine.jsonl": `{"id":"1"}`,
		"b/CURRENT": "1", "b/generations/1/snapshot": unreadable, "b/sources.json": `{"id":"2"}`, "b/demo/mine.jsonl": `{"id":"3"}`,
		"c/staging/mine.jsonl": `{"id":"4"}`,
	})
	equal(t, []string{"mine:1", "mine:3", "sources:2", "mine:4"}, h.ids())
	equal(t, map[string]int{"entry of a citewalk data folder": 7}, h.ignored)
}
