package oai

import (
	"errors"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

var toy = Repository{
	Source: "toy",
	Key: func(identifier string) string {
		_, key, _ := strings.Cut(identifier, "oai:toy:")
		return key
	},
	Describe: func(r *record.Record, metadata xmlscan.Element) error {
		r.Title = metadata.Text()
		return nil
	},
}

func reply(verb, body string) string {
	return `<OAI-PMH><responseDate>1970-01-01T00:01:00Z</responseDate><request verb="` + verb + `"/>` + body + `</OAI-PMH>`
}

var page = reply("ListRecords", `<ListRecords>
<o:record><o:header status=""><o:identifier>oai:toy:1</o:identifier><o:datestamp>1970-01-02</o:datestamp></o:header><o:metadata><dc>One</dc></o:metadata></o:record>
<record><header status='deleted'><identifier>oai:toy:2</identifier></header></record>
<resumptionToken cursor="0">a&amp;b|1</resumptionToken></ListRecords>`)

func TestPage(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, toy.Format("toy"), page),
		&record.Record{Source: "toy", Key: "1", Updated: 86400, Title: "One"},
		&record.Record{Source: "toy", Key: "2", Kind: record.Deletion})
	got, err := toy.ReadPage(strings.NewReader(page), new(formattest.Result))
	if want := (Page{ResponseDate: 60, ResumptionToken: "a&b|1", Verb: "ListRecords"}); got != want || err != nil {
		t.Errorf("got %+v, error %v", got, err)
	}
	if formattest.Detect(Reply, page) {
		t.Error("Reply claims a page of records")
	}
}

func TestFaultyRecords(t *testing.T) {
	got, err := formattest.Read(toy.Format("toy"), `<record><header><identifier>oai:toy:1</identifier></header></record>
<record><header><identifier>oai:other:2</identifier></header><metadata><dc/></metadata></record>
<record><header><identifier>oai:toy:3</identifier></header><metadata><dc></metadata></record>`)
	if err != nil || len(got.Records) != 0 || len(got.Skips) != 3 || got.Skips[0].Key != "1" || got.Skips[2].Key != "3" {
		t.Errorf("got %+v, error %v", got, err)
	}
}

func TestRepliesInARow(t *testing.T) {
	for code, fails := range map[string]bool{NoRecordsMatch: false, "badResumptionToken": true} {
		got, err := formattest.Read(toy.Format("toy"), page+reply("ListRecords", `<error code="`+code+`"/>`)+page)
		if len(got.Records) != 4 || (err != nil) != fails {
			t.Errorf("%s: %d records, error %v", code, len(got.Records), err)
		}
	}
}

func TestReplyWithoutRecords(t *testing.T) {
	formattest.Equal(t, formattest.Records(t, Reply, reply("ListRecords", "<ListRecords/>")))
	if _, err := formattest.Read(Reply, reply("ListSets", "<ListSets/>")); err == nil || !strings.Contains(err.Error(), "ListSets") {
		t.Errorf("error %v", err)
	}
}

func TestRealErrors(t *testing.T) {
	for _, code := range []string{"badArgument", "badResumptionToken", "badVerb", "idDoesNotExist", NoRecordsMatch} {
		text := formattest.Sample(t, "arxiv/oai-error-"+code+".xml")
		_, err := formattest.Read(Reply, text)
		if refusal, ok := errors.AsType[*Error](err); !ok || refusal.Code != code || refusal.Message == "" || !formattest.Detect(Reply, text) {
			t.Errorf("%s: error %v", code, err)
		}
	}
}

func FuzzEnvelope(f *testing.F) {
	f.Add(page + reply("GetRecord", `<error code="badVerb">No</error>`))
	formattest.Fuzz(f, toy.Format("toy"), Reply)
}
