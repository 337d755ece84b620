package arxiv

import (
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

func inEnvelope(metadata string) string {
	return `<record><header><identifier>oai:arXiv.org:math.CA/9911800</identifier><datestamp>1970-01-02</datestamp></header><metadata>` + metadata + `</metadata></record>`
}

const nativeFields = `<title>Schr\"odinger
  Flows</title><journal-ref>J. X 1 (2001)</journal-ref><doi>10.1/A, 10.1/erratum</doi><created>2005-01-01</created>`

// onePaper is the same paper in each format, with its author as that format names her.
var onePaper = []struct{ text, author, abstract string }{
	{inEnvelope(`<arXiv>` + nativeFields + `<comments><![CDATA[Withdrawn]]></comments><authors><author><keyname>de Léon</keyname><forenames>Ana</forenames><affiliation>U</affiliation></author><author><keyname>:</keyname></author></authors></arXiv>`), "de Léon, Ana", ""},
	{inEnvelope(`<arXivRaw>` + nativeFields + `<version><size>0kb</size><source_type>I</source_type></version><authors>Ana de L\'eon (U, V)</authors></arXivRaw>`), "Ana de Léon", ""},
	{inEnvelope(`<o:dc><d:title>Schrödinger Flows</d:title><d:creator>de Léon, Ana</d:creator><d:description>Flows.</d:description><d:description>Comment: Paper withdrawn</d:description>
<d:identifier>http://arxiv.org/abs/math/9911800</d:identifier><d:identifier>J. X 1 (2001)</d:identifier><d:identifier>doi:10.1/A 10.1/erratum</d:identifier></o:dc>`), "de Léon, Ana", "Flows."},
	{`<feed><entry><id>http://arxiv.org/abs/math/9911800v3</id><updated>1970-01-02T01:00:00+01:00</updated><title>Schrödinger Flows</title><summary> This paper has
been withdrawn.</summary><author><name>Ana de Léon</name></author><a:journal_ref>J. X 1 (2001)</a:journal_ref><a:doi>10.1/A</a:doi><a:doi>10.1/erratum</a:doi></entry></feed>`, "Ana de Léon", "This paper has\nbeen withdrawn."},
}

func readXML(t *testing.T, text string) []*record.Record {
	t.Helper()
	if strings.Contains(text, "<feed") {
		return formattest.Records(t, Atom, text)
	}
	return formattest.Records(t, OAI, text)
}

func TestXMLFormatsAgree(t *testing.T) {
	for _, c := range onePaper {
		formattest.Equal(t, readXML(t, c.text), &record.Record{
			Source: "arxiv", Key: "math/9911800", ArXiv: "math/9911800", Updated: 86400, Type: record.Preprint, Retracted: true,
			Title: "Schrödinger Flows", Authors: []string{c.author}, Year: 1999, Venue: "J. X 1 (2001)",
			DOIs: []string{"10.1/a", "10.1/erratum"}, URL: "https://arxiv.org/abs/math/9911800",
			Date: "1999-11", Abstract: c.abstract, Absent: record.FieldDate,
		})
	}
}

func TestAuthorLists(t *testing.T) {
	for list, want := range map[string][]string{
		`A. M\"uller (1), B. Lee, Jr. and C. Roy ((1) CERN, Geneva)`: {"A. Müller", "B. Lee Jr.", "C. Roy"},
		"A. Anderson, B.\n  Sand, and C.~Roy":                        {"A. Anderson", "B. Sand", "C. Roy"},
		"X Collaboration: A. Lee, et al":                             {"X Collaboration", "A. Lee"},
		"A. Lee et al., for the X Collaboration":                     {"A. Lee", "X Collaboration"},
		`Fran\c cois Roy & J. Pe\~na; B. Metal`:                      {"François Roy", "J. Peña", "B. Metal"},
		"":                                                           nil,
	} {
		if got := splitAuthors(list); !slices.Equal(got, want) {
			t.Errorf("%q gave %q", list, got)
		}
	}
}

func TestWithdrawalNeedsClearEvidence(t *testing.T) {
	for text, want := range map[string]bool{
		"This paper has been withdrawn by the author":         true,
		"5 pages. This submission is withdrawn":               true,
		"We withdraw this paper":                              true,
		"Withdrawn from arXiv":                                true,
		"Withdrawn from the journal; to appear elsewhere":     false,
		"Theorem 3 has been withdrawn":                        false,
		"An earlier version of this paper has been withdrawn": false,
		"Replaces the withdrawn paper math/0101001":           false,
		"Retracted papers are still cited":                    false,
		"Withdrawn plates carry a film":                       false,
	} {
		if got := announcesWithdrawal(text); got != want {
			t.Errorf("%q gave %v", text, got)
		}
	}
}

func TestRealXMLSamples(t *testing.T) {
	type counts = formattest.Counts
	for name, want := range map[string]counts{
		"atom-2026-100.body":                 {Records: 100, Authors: 366, Venues: 18, DOIs: 32},
		"atom-2026-empty.body":               {},
		"atom-2026-old-style-id.body":        {Records: 1, Authors: 4, Venues: 1},
		"atom-legacy":                        {Records: 10, Authors: 24, Venues: 10, DOIs: 10},
		"oai-arXiv-listrecords-cs":           {Records: 46, Authors: 131, Venues: 5, DOIs: 8},
		"oai-arXiv-listrecords-hepcrawl":     {Records: 12, Authors: 44, Venues: 1, DOIs: 1},
		"oai-arXivRaw-getrecord":             {Records: 1, Authors: 4},
		"oai-arXivRaw-listrecords-small":     {Records: 6, Authors: 10, Venues: 6, DOIs: 6},
		"oai-arXivRaw-listrecords-token":     {Records: 387, Authors: 1585, Venues: 157, DOIs: 163, Retracted: 6},
		"oai-dc-listrecords-2014-12-24.body": {Records: 897, Authors: 4630, Venues: 286, DOIs: 280, Retracted: 4},
		"oai-dc-quant-ph-no-envelope":        {Records: 2000, Authors: 5598, Venues: 1216, DOIs: 1432, Retracted: 14},
	} {
		t.Run(name, func(t *testing.T) {
			want.Titles, want.Years, want.ArXiv = want.Records, want.Records, want.Records
			formattest.Count(t, readXML(t, formattest.Sample(t, "arxiv/"+name+".xml")), want)
		})
	}
}

func TestRealDeletionAndError(t *testing.T) {
	formattest.Equal(t, readXML(t, formattest.Sample(t, "arxiv/oai-arXiv-getrecord-deleted.xml")),
		&record.Record{Source: "arxiv", Key: "0901.4014", Kind: record.Deletion, Updated: 1235088000})
	got, err := formattest.Read(Atom, formattest.Sample(t, "arxiv/atom-2026-error-http400.body.xml"))
	if len(got.Records) > 0 || err == nil || !strings.Contains(err.Error(), "incorrect id format") {
		t.Errorf("%d records, error %v", len(got.Records), err)
	}
}

func FuzzXML(f *testing.F) {
	for _, c := range onePaper {
		f.Add(c.text)
	}
	formattest.Fuzz(f, OAI, Atom)
}

func BenchmarkOAI(b *testing.B) { formattest.Benchmark(b, OAI, "arxiv/oai-arXiv-listrecords-cs.xml") }
func BenchmarkRaw(b *testing.B) {
	formattest.Benchmark(b, OAI, "arxiv/oai-arXivRaw-listrecords-token.xml")
}
func BenchmarkAtom(b *testing.B) { formattest.Benchmark(b, Atom, "arxiv/atom-2026-100.body.xml") }
