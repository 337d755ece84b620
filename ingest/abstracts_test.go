package ingest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

func oaiRecord(identifier, metadata string) string {
	return `<record><header><identifier>` + identifier + `</identifier></header><metadata>` + metadata + `</metadata></record>`
}

func arXivRecord(metadata string) string { return oaiRecord("oai:arXiv.org:1209.5809", metadata) }

// readOne returns the only record in content, and what was ignored.
func readOne(t *testing.T, content string) (*record.Record, map[string]int) {
	t.Helper()
	h := readString(t, "f", content, Options{})
	if h.err != nil || h.skipped != nil || len(h.records) != 1 {
		t.Fatalf("%.300s: %d records, skipped %q, error %v", content, len(h.records), h.skipped, h.err)
	}
	return h.records[0], h.ignored
}

// datedFiles hold one work of 2012 each. Its abstract is "On " and then the argument.
var datedFiles = []struct{ name, date, content string }{
	{"JSON", "2012-09-26", `{"title":"T","date":"2012-09-26","abstract":"On %s"}`},
	{"CSV", "2012-09-26", "Title,Publication Year,Date,Abstract Note\nT,2012,26 Sep 2012,On %s\n"},
	{"WoS table", "2012-09", "TI\tPY\tPD\tAB\nT\t2012\tSEP\tOn %s\n"},
	{"arXiv", "2012-09-26", arXivRecord(`<arXiv><created>2012-09-26</created><abstract>On %s</abstract></arXiv>`)},
	{"arXiv, revised", "2012-09", arXivRecord(`<arXiv><created>2012-11-02</created><abstract>On %s</abstract></arXiv>`)},
	{"arXivRaw", "2012-09-26", arXivRecord(`<arXivRaw><version version="v1"><date>Wed, 26 Sep 2012 02:04:11 GMT</date></version>
<version version="v2"><date>Thu, 27 Sep 2012 02:04:11 GMT</date></version><abstract>On %s</abstract></arXivRaw>`)},
	{"arXiv DC", "2012-09-26", arXivRecord(`<dc><date>2013-01-01</date><date>2012-09-26</date><description>On %s</description></dc>`)},
	{"Atom", "2012-09-26", `<feed><entry><id>http://arxiv.org/abs/1209.5809v2</id><published>2012-09-26T02:04:11Z</published><summary>On %s</summary></entry></feed>`},
	{"Kaggle", "2012-09-26", `{"id":"1209.5809","submitter":"A","versions":[{"version":"v1","created":"Wed, 26 Sep 2012 02:04:11 GMT"}],"abstract":" On %s\n"}`},
	{"HAL DC", "2012-09", oaiRecord("oai:HAL:hal-00000001v1", `<dc><date>2012-09</date><description>National audience</description><description>On %s</description></dc>`)},
	{"HAL TEI", "2012-09-26", `<TEI><biblFull><publicationStmt><idno type="halId">hal-00000001</idno></publicationStmt>
<sourceDesc><biblStruct><monogr><imprint><date type="datePub">2012-09-26</date></imprint></monogr></biblStruct></sourceDesc>
<profileDesc><abstract xml:lang="fr">Sur</abstract><abstract xml:lang="en"><p>On</p><p>%s</p></abstract></profileDesc></biblFull></TEI>`},
	{"HAL JSON", "2012-09", `{"halId_s":"hal-00000001","publicationDateY_i":2012,"publicationDate_s":"2012-09","abstract_s":["On %s"]}`},
	{"CiteSeerX", "", oaiRecord("oai:CiteSeerX.psu:10.1.1.1.1", `<dc><date>2012-09-26</date><date>2012</date><description>On %s</description></dc>`)},
	{"CiteSeerX document", "", `<document id="10.1.1.1.1"><year>2012</year><abstract>On %s</abstract></document>`},
	{"OpenAlex", "2012-09-26", `{"id":"https://openalex.org/W1","publication_date":"2012-09-26","abstract_inverted_index":{"%s":[9000000000000],"On":[-1,"x"]}}`},
	{"Crossref", "2012-09-26", `{"DOI":"10.1/x","title":["T"],"issued":{"date-parts":[[2012,9,26]]},
"abstract":"<jats:title>Abstract</jats:title><jats:list><jats:p>On<jats:italic>%s</jats:italic></jats:p></jats:list>"}`},
	{"CSL", "2012-09", `{"id":"a","issued":{"date-parts":[["2012","9"]]},"abstract":"On %s"}`},
	{"BibTeX", "2012-09-26", "@article{a, year = 2012, month = sep, day = 26, abstract = {{O}n %s}}"},
	{"RIS", "2012-09-26", "TY  - JOUR\nTI  - T\nPY  - 2012\nDA  - 2012/09/26/\nAB  - On\nAB  - %s\nER  - \n"},
	{"MEDLINE", "2012-09-26", "PMID- 1\nDP  - 2012 Sep 26\nAB  - On\n      %s\n"},
	{"WoS", "2012-09-26", "PT J\nTI T\nAB On %s\nPD SEP 26\nPY 2012\nER\n"},
	{"enw", "2012-09-26", "%%0 Book\n%%T T\n%%D 2012\n%%8 September 26\n%%X On %s\n"},
	{"EndNote XML", "2012-09", `<xml><records><record><titles><title>T</title></titles>
<dates><year>2012</year><pub-dates><date>Sep</date></pub-dates></dates><abstract>On %s</abstract></record></records></xml>`},
}

func TestEveryReaderKeepsAbstractAndDate(t *testing.T) {
	for _, file := range datedFiles {
		t.Run(file.name, func(t *testing.T) {
			r, ignored := readOne(t, fmt.Sprintf(file.content, "Go\u0308del"))
			equal(t, []any{2012, file.date, "On Gödel", 0}, []any{r.Year, r.Date, r.Abstract, len(ignored)})

			r, ignored = readOne(t, fmt.Sprintf(file.content, "walks\x02 (ann@example.org)"))
			equal(t, []any{"On walks\ufffd", 1}, []any{r.Abstract, ignored["stray byte"]})
		})
	}
}

func TestAFaultyAbstractCostsNoRecord(t *testing.T) {
	for content, want := range map[string]string{
		arXivRecord(`<arXiv><abstract>a&#11;b &nosuch; c</abstract></arXiv>`): "a b &nosuch; c",
		`{"title":"T","abstract":{"en":"a"}}`:                                 "",
		`{"DOI":"10.1/x","title":["T"],"abstract":{"en":"a"}}`:                "",
		`{"id":"https://openalex.org/W1","abstract_inverted_index":"a"}`:      "",
		"@book{a,\n abstract = {a} b},\n title = {T}\n}\n":                    "",
	} {
		r, _ := readOne(t, content)
		equal(t, want, r.Abstract)
	}
}

func TestLongAbstractsAreCut(t *testing.T) {
	for want, word := range map[int]string{9_995: "walker ", 9_999: "漢"} {
		r, ignored := readOne(t, `{"title":"T","abstract":"`+strings.Repeat(word, format.MaxAbstractBytes)+`"}`)
		equal(t, []int{want, 1}, []int{len(r.Abstract), ignored["end of an abstract over 10000 bytes"]})
	}
	// Written out, this would take 100 GB.
	index := `{"` + strings.Repeat("a", 1e6) + `":[` + strings.Repeat("1,", 1e5) + `1]}`
	r, _ := readOne(t, `{"id":"https://openalex.org/W1","abstract_inverted_index":`+index+`}`)
	equal(t, format.MaxAbstractBytes, len(r.Abstract))
}

func TestDoubtfulDatesAreCounted(t *testing.T) {
	h := readString(t, "f", "title,year,date\nA,2012,2011-12-31\nB,,01/02/2024\nC,2013,2013-02-29\nD,2011-12,\n", Options{})
	var got []string
	for _, r := range h.records {
		got = append(got, fmt.Sprint(r.Year, r.Date))
	}
	equal(t, []string{"2012", "2024", "2013", "2011"}, got)
	equal(t, map[string]int{
		"date that disagrees with the year": 1, "date that may have its day or its month first": 1, "malformed date": 1,
	}, h.ignored)
}

func TestAbstractAndDateDoNotChangeAKey(t *testing.T) {
	bare, _ := readOne(t, `{"title":"T"}`)
	full, _ := readOne(t, `{"title":"T","published_at":"2012-09-26","abstract":"A"}`)
	equal(t, []any{bare.Key, 2012}, []any{full.Key, full.Year})
}
