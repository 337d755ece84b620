package hal

import (
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const madeUpTEI = `<tei:TEI><tei:text><tei:body><tei:listBibl><tei:biblFull><titleStmt>
<title xml:lang="fr">Écrire l\'exemple</title><title xml:lang="en" type="sub">Other</title><title xml:lang="fr" type="sub">un essai</title>
<author><persName><forename>Ana</forename><forename>B.</forename><surname>Roy</surname></persName><idno type="arXiv">1111.1111</idno></author>
<editor role="depositor"><persName><surname>Clerk</surname></persName></editor></titleStmt>
<editionStmt><edition n="v1"/><edition n="v2" type="current"><date type="whenModified">1970-01-02 00:00:00</date><date type="whenProduced">2010-05</date></edition></editionStmt>
<publicationStmt><idno type="halId">hal-00000001</idno></publicationStmt>
<sourceDesc><biblStruct><monogr><meeting><title>A &amp;amp; B</title></meeting><imprint><biblScope unit="pp">1-2</biblScope></imprint></monogr>
<idno type="doi">10.1/A</idno><idno type="arxiv">1001.0001v2</idno><idno type="pubmed">7</idno></biblStruct></sourceDesc>
<profileDesc><textClass><classCode scheme="halTypology" n="COMM"/></textClass></profileDesc></tei:biblFull></tei:listBibl></tei:body></tei:text></tei:TEI>`

func inEnvelope(id, datestamp, metadata string) string {
	return `<record><header><identifier>oai:HAL:` + id + `</identifier><datestamp>` + datestamp + `</datestamp></header><metadata>` + metadata + `</metadata></record>`
}

func TestTEIAloneAndOverOAI(t *testing.T) {
	want := &record.Record{
		Source: "hal", Key: "hal-00000001", Updated: versionedTime(2, 86400), Type: record.Conference,
		Title: "Écrire l'exemple: un essai", Authors: []string{"Ana B. Roy"}, Year: 2010, Venue: "A & B", Pages: "1-2",
		DOIs: []string{"10.1/a"}, ArXiv: "1001.0001", SameAs: []string{"pmid:7"}, URL: "https://hal.science/hal-00000001",
		Date: "2010-05", Absent: record.FieldIDs,
	}
	formattest.Equal(t, formattest.Records(t, TEI, madeUpTEI), want)
	formattest.Equal(t, formattest.Records(t, OAI, inEnvelope("hal-00000001v2", "1970-01-02", madeUpTEI)), want)
}

func TestOldVersionNeverOutranksNew(t *testing.T) {
	edited := inEnvelope("hal-00000001v1", "2025-01-01", "<dc/>")
	deleted := strings.Replace(edited, "<header>", `<header status="deleted">`, 1)
	got := formattest.Records(t, OAI, inEnvelope("hal-00000001v2", "2005-01-01", "<dc/>")+edited+deleted)
	for _, old := range got[1:] {
		if old.Key != got[0].Key || old.Updated >= got[0].Updated {
			t.Errorf("%+v outranks %+v", old, got[0])
		}
	}
}

func TestRealDublinCore(t *testing.T) {
	got := formattest.Records(t, OAI, formattest.Sample(t, "hal/oai-dc-getrecord.xml"))
	got[0].Abstract, _, _ = strings.Cut(got[0].Abstract, " that ")
	formattest.Equal(t, got, &record.Record{
		Source: "hal", Key: "hal-00830421", Updated: 1549497600, Type: record.Article,
		Title:   "Wavelet methods to eliminate resonances in the Galerkin-truncated Burgers and Euler equations",
		Authors: []string{"Pereira, Rodrigo M.", "Nguyen-Van-Yen, Romain", "Farge, Marie", "Schneider, Kai"},
		Year:    2013, Venue: "Physical Review E : Statistical, Nonlinear, and Soft Matter Physics", Volume: "87", Issue: "3", Pages: "033017",
		DOIs: []string{"10.1103/physreve.87.033017"}, ArXiv: "1303.0980", URL: "https://hal.science/hal-00830421",
		Date: "2013", Abstract: "It is well known", Absent: record.FieldPages | record.FieldIDs,
	})
}

func TestRealTEI(t *testing.T) {
	for name, want := range map[string]formattest.Counts{
		"tei-search-export-63.xml":            {Records: 63, Titles: 63, Authors: 254, Years: 63, Venues: 61, DOIs: 4, ArXiv: 7},
		"tei-single-episciences.xml":          {Records: 1, Titles: 1, Authors: 6, Years: 1, Venues: 1, DOIs: 1},
		"tei-single-no-default-namespace.xml": {Records: 1, Titles: 1, Authors: 11, Years: 1, Venues: 1, DOIs: 1},
	} {
		t.Run(name, func(t *testing.T) {
			formattest.Count(t, formattest.Records(t, TEI, formattest.Sample(t, "hal/"+name)), want)
		})
	}
}

func FuzzXML(f *testing.F) {
	f.Add(inEnvelope("hal-00000001v2", "2005-01-01", madeUpTEI))
	f.Add(inEnvelope("tel-00000001", "", "<dc><title>T</title><source>J, 2013, 87 (3), pp.1-9</source><identifier>DOI : 10.1/a</identifier></dc>"))
	formattest.Fuzz(f, TEI, OAI)
}

func BenchmarkTEI(b *testing.B) { formattest.Benchmark(b, TEI, "hal/tei-search-export-63.xml") }
