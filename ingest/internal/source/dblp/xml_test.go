package dblp

import (
	"compress/gzip"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

const madeUp = `<?xml version="1.0"?><!DOCTYPE dblp SYSTEM "dblp.dtd"><dblp>
<article key="journals/x/Li01" mdate="1970-01-02" publtype="withdrawn"><author>Ren&eacute; Li 0002</author><editor>No One</editor>
<title>H<sub>2</sub>O.</title><journal>J. X</journal><year>2001</year><volume>3</volume><number>4</number><pages>5-6</pages>
<ee>https://doi.org/10.1/A</ee><ee>http://doi.acm.org/10.1/a</ee><ee>https://hal.inria.fr/inria-00000001v2</ee>
<cite>...</cite><cite label="B">conf/y/2000</cite></article><proceedings key="conf/y/2000"><editor>Ed Itor</editor>
<title>And So On...</title><publisher>P</publisher><booktitle>Y</booktitle><url>db/conf/y.html</url></proceedings>
<article key="journals/corr/cs-DB-0310006"><journal>CoRR</journal><volume>cs.DB/0310006</volume></article>
<article key="journals/corr/X"><journal>CoRR</journal><ee>https://doi.org/10.48550/arXiv.2101.00001</ee></article>
<www key="homepages/1/2"><author>A Person</author><title>Home Page</title></www></dblp>`

func TestFields(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, XML, madeUp),
		&record.Record{
			Source: "dblp", Key: "journals/x/Li01", Updated: 86400, Type: record.Article, Retracted: true,
			Title: "H2O", Authors: []string{"René Li"}, Year: 2001, Venue: "J. X", Volume: "3", Issue: "4", Pages: "5-6",
			DOIs: []string{"10.1/a"}, SameAs: []string{"hal:inria-00000001"}, URL: "https://doi.org/10.1/A",
			References: []record.Reference{{ID: "conf/y/2000"}},
		},
		&record.Record{
			Source: "dblp", Key: "conf/y/2000", Type: record.Proceedings, Title: "And So On...",
			Authors: []string{"Ed Itor"}, Venue: "Y", URL: "https://dblp.org/rec/conf/y/2000",
		},
		&record.Record{
			Source: "dblp", Key: "journals/corr/cs-DB-0310006", Type: record.Preprint, Venue: "CoRR", Volume: "cs.DB/0310006",
			ArXiv: "cs/0310006", URL: "https://dblp.org/rec/journals/corr/cs-DB-0310006",
		},
		&record.Record{
			Source: "dblp", Key: "journals/corr/X", Type: record.Preprint, Venue: "CoRR",
			ArXiv: "2101.00001", URL: "https://doi.org/10.48550/arXiv.2101.00001",
		})
}

func TestEveryEntryIsAccountedFor(t *testing.T) {
	text := strings.NewReplacer(`key="conf/y/2000"`, "", "H<sub>", "H&bad;<sub>").Replace(madeUp)
	got, err := formattest.Read(XML, text)
	if err != nil || len(got.Records) != 2 || len(got.Skips) != 2 || got.Ignored["person"] != 1 {
		t.Fatalf("got %+v, error %v", got, err)
	}
	if got.Skips[0].Key != "journals/x/Li01" || got.Skips[0].Line != 2 || got.Skips[1].Line != 5 {
		t.Errorf("skipped %v", got.Skips)
	}
}

func TestOtherFilesAreNotDetected(t *testing.T) {
	for _, text := range []string{`<html><article key="a">`, `<article><front>`, `{"xml": "<dblp>"}`, `<!ELEMENT dblp (article)*>`} {
		if formattest.Detect(XML, text) {
			t.Errorf("detected %q", text)
		}
	}
}

func TestRealSamples(t *testing.T) {
	for name, want := range map[string]formattest.Counts{
		"curated-cite-corr.xml":        {Records: 932, Titles: 932, Authors: 4367, Years: 932, Venues: 932, DOIs: 674, ArXiv: 8, References: 646},
		"dump-head-2014.xml":           {Records: 1288, Titles: 1288, Authors: 3155, Years: 1288, Venues: 1288, DOIs: 1262},
		"dump-head-2018-rootless.xml":  {Records: 1245, Titles: 1245, Authors: 1585, Years: 1245, Venues: 1229, DOIs: 656, References: 24},
		"dump-head-recent.xml":         {Records: 131, Titles: 131, Authors: 73, Years: 131, Venues: 131, DOIs: 131},
		"icws-scc-accents-damaged.xml": {Records: 4218, Titles: 4218, Authors: 14843, Years: 4218, Venues: 4218, DOIs: 4074},
		"mixed-types.xml":              {Records: 330, Titles: 330, Authors: 508, Years: 304, Venues: 294, DOIs: 1},
		"www-persons-list-root.xml":    {Records: 20, Titles: 20, Authors: 49, Years: 20, Venues: 20, DOIs: 17, References: 9},
	} {
		t.Run(name, func(t *testing.T) {
			formattest.Count(t, formattest.Records(t, XML, formattest.Sample(t, "dblp/"+name)), want)
		})
	}
}

func TestRealSampleWithUnclosedRoot(t *testing.T) {
	unzipped, err := gzip.NewReader(strings.NewReader(formattest.Sample(t, "dblp/cacm.xml.gz")))
	if err != nil {
		t.Fatal(err)
	}
	var got formattest.Result
	if err := XML.Read(unzipped, &got); len(got.Records) != 91 || err == nil || !strings.Contains(err.Error(), "never closed") {
		t.Errorf("%d records, error %v", len(got.Records), err)
	}
}

func FuzzXML(f *testing.F) {
	f.Add(madeUp)
	formattest.Fuzz(f, XML)
}

func BenchmarkXML(b *testing.B) { formattest.Benchmark(b, XML, "dblp/dump-head-2014.xml") }
