package endnote

import (
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const madeUp = `<xml><records><record><rec-number>4</rec-number><ref-type name="Book Section">7</ref-type>
<contributors><secondary-authors><author><style>Walk Society,</style></author></secondary-authors></contributors>
<titles><title><style>On </style><style face="italic">k</style><style>-walks</style></title></titles><periodical><full-title>arXiv preprint arXiv:1209.5809</full-title></periodical>
<volume>1201.1234</volume><dates><pub-dates><date>May 3, 2012</date></pub-dates></dates><electronic-resource-num>10.1/A [doi]</electronic-resource-num>
<urls><pdf-urls><url>file:///home/a/10.1/b.pdf</url></pdf-urls><web-urls><url>https://pubmed.ncbi.nlm.nih.gov/12/</url></web-urls></urls></record></records></xml>`

func TestFields(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, XML, madeUp), &record.Record{
		Key: "4", Type: record.Chapter, Title: "On k-walks", Authors: []string{"Walk Society"}, Year: 2012, Date: "May 3, 2012",
		Venue: "arXiv preprint arXiv:1209.5809", Volume: "1201.1234",
		DOIs: []string{"10.1/a"}, ArXiv: "1209.5809", SameAs: []string{"pmid:12"}, URL: "https://pubmed.ncbi.nlm.nih.gov/12/",
	})
}

func TestEmptyRecordIsReported(t *testing.T) {
	got, err := formattest.Read(XML, `<xml><records><record><rec-number>9</rec-number></record></records></xml>`)
	if err != nil || len(got.Records) != 0 || len(got.Skips) != 1 || got.Skips[0].Key != "9" {
		t.Errorf("got %+v, error %v", got, err)
	}
}

func TestOAIRecordsAreNotDetected(t *testing.T) {
	if formattest.Detect(XML, "<records><record><header>") {
		t.Error("detected")
	}
}

func TestRealSamples(t *testing.T) {
	formattest.Count(t, formattest.Records(t, XML, formattest.Sample(t, "bibliographies/endnote-xml-from-zotero.xml")),
		formattest.Counts{Records: 1233, Titles: 1233, Authors: 7667, Years: 1233, Venues: 1233, DOIs: 1064})
	formattest.Equal(t, formattest.Records(t, XML, formattest.Sample(t, "bibliographies/endnote-xml-styled.xml")), &record.Record{
		Key: "2954", Type: record.Article,
		Title:   "Trends in the lifetime risk of developing cancer in Great Britain: comparison of risk for those born from 1930 to 1960",
		Authors: []string{"Ahmad, AS", "Ormiston-Smith, N", "Sasieni, PD"},
		Year:    2015, Venue: "Br J Cancer", Volume: "112", Issue: "5", Pages: "943-7", Date: "Mar 3", Abstract: "test abstract",
		DOIs: []string{"10.1038/bjc.2014.606"}, SameAs: []string{"pmid:25647015"}, URL: "http://www.ncbi.nlm.nih.gov/pubmed/25647015",
	})
}

func FuzzXML(f *testing.F) {
	f.Add(madeUp)
	formattest.Fuzz(f, XML)
}

func BenchmarkXML(b *testing.B) {
	formattest.Benchmark(b, XML, "bibliographies/endnote-xml-from-zotero.xml")
}
