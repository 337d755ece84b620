package citeseer

import (
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const classic = `<record><header><identifier>oai:CiteSeerPSU:7</identifier><datestamp>1970-01-02</datestamp></header><metadata><c:oai_citeseer>
<dc:title>Walks</dc:title><c:author name="Ana Roy"><address>Here</address></c:author><dc:date>1998-04-10</dc:date><dc:source>http://example.org/w.ps</dc:source>
<c:relation type="References"><c:uri>oai:CiteSeerPSU:8</c:uri></c:relation><c:relation type="References"><c:uri>oai:CiteSeerPSU:7</c:uri></c:relation>
<c:relation type="Is Referenced By"> <c:uri>oai:CiteSeerPSU:9</c:uri> </c:relation></c:oai_citeseer></metadata></record>
`

const modern = `<record><header><identifier>oai:CiteSeerX.psu:10.1.1.1.1</identifier></header><metadata><o:dc><dc:title>A &amp;amp; B</dc:title>
<dc:creator> Ana Roy</dc:creator><dc:creator>et al.</dc:creator><dc:date>2009-04-19</dc:date><dc:date>2000</dc:date><dc:relation>10.1.1.2.2</dc:relation></o:dc></metadata></record>`

const repositoryDocument = `<document id="10.1.1.1.1"><clusterid>5</clusterid><title src="SVM">Walks</title><year>2001</year><venue>X</venue><venType>CONFERENCE</venType><pages>1--2</pages>
<authors><author id="2"><name>Bo Lee</name><order>2</order></author><author id="1"><name>Ana Roy</name><email>a@example.org</email><order>1</order></author></authors>
<citations><citation id="3"><clusterid>6</clusterid><authors>C Day,D Fox</authors><title>Runs</title><year>1999</year><raw>Day, Fox. Runs.</raw><paperid>10.1.1.1.1</paperid></citation><citation/></citations>
<fileInfo><urls><url>http://example.org/w.pdf</url></urls></fileInfo></document>`

const exportedDocument = `<document><doi>10.1.1.2.2</doi><doicluster>6</doicluster><title>Runs</title><authors>C Day, D Fox</authors><year>null</year><venue>None</venue>
<citations><citation><raw>Roy. Steps.</raw><contexts>see</contexts><clusterid>0</clusterid></citation></citations></document>`

func TestClassic(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, Classic, classic), &record.Record{
		Source: "citeseer", Key: "7", Updated: 86400, Title: "Walks", Authors: []string{"Ana Roy"}, URL: "http://example.org/w.ps",
		References: []record.Reference{{ID: "8"}}, Citers: []string{"9"},
	})
}

func TestStrayQuoteInAName(t *testing.T) {
	got, err := formattest.Read(Classic, classic+strings.Replace(classic, "Ana Roy", `Ana "A" Roy`, 1)+classic)
	if err != nil || len(got.Records) != 2 || len(got.Skips) != 1 || got.Skips[0].Key != "7" || got.Skips[0].Line != 5 {
		t.Errorf("got %+v, error %v", got, err)
	}
}

func TestOAI(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, OAI, modern), &record.Record{
		Source: "citeseer", Key: "10.1.1.1.1", Title: "A & B", Authors: []string{"Ana Roy"}, Year: 2000,
		References: []record.Reference{{ID: "10.1.1.2.2"}},
	})
}

func TestDocumentLayouts(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, Document, repositoryDocument), &record.Record{
		Source: "citeseer", Key: "10.1.1.1.1", Type: record.Conference, Title: "Walks", Authors: []string{"Ana Roy", "Bo Lee"},
		Year: 2001, Venue: "X", Pages: "1-2", SameAs: []string{"citeseer-cluster:5"}, URL: "http://example.org/w.pdf",
		References: []record.Reference{{ID: "citeseer-cluster:6", Title: "Runs", Authors: []string{"C Day", "D Fox"}, Year: 1999, Text: "Day, Fox. Runs."}},
	})
	formattest.Equal(t, formattest.Records(t, Document, exportedDocument), &record.Record{
		Source: "citeseer", Key: "10.1.1.2.2", Title: "Runs", Authors: []string{"C Day", "D Fox"}, SameAs: []string{"citeseer-cluster:6"},
		References: []record.Reference{{Text: "Roy. Steps."}},
	})
}

func TestRealSamples(t *testing.T) {
	for _, c := range []struct {
		name   string
		format format.Format
		want   formattest.Counts
	}{
		{"classic-oai_citeseer1.dump", Classic, formattest.Counts{Records: 100, Titles: 100, Authors: 209, References: 419, Citers: 4385}},
		{"citeseerx-oai-dc-2013-page5.xml", OAI, formattest.Counts{Records: 500, Titles: 499, Authors: 1650, Years: 358, References: 2876}},
		{"citeseerx-oai-dc-2015-lastpage.body.xml", OAI, formattest.Counts{Records: 306, Titles: 306, Authors: 670, Years: 272}},
		{"citeseerx-oai-dc-no-date.xml", OAI, formattest.Counts{Records: 1, Titles: 1, Authors: 2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			formattest.Count(t, formattest.Records(t, c.format, formattest.Sample(t, "citeseer/"+c.name)), c.want)
		})
	}
}

func FuzzReaders(f *testing.F) {
	for _, seed := range []string{classic, modern, repositoryDocument, exportedDocument} {
		f.Add(seed)
	}
	formattest.Fuzz(f, Classic, OAI, Document)
}

func BenchmarkClassic(b *testing.B) {
	formattest.Benchmark(b, Classic, "citeseer/classic-oai_citeseer1.dump")
}
func BenchmarkOAI(b *testing.B) {
	formattest.Benchmark(b, OAI, "citeseer/citeseerx-oai-dc-2013-page5.xml")
}
