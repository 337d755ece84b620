package rule

import (
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

func fuse(records ...record.Record) *snapshot.Paper {
	members := make([]snapshot.Member, len(records))
	for i, r := range records {
		members[i].Record = r
	}
	return Fuse(members, nil, false)
}

func TestBestAbstract(t *testing.T) {
	whole := strings.Repeat("Arctic terns fly from pole to pole. ", 20) + "We followed them."
	longer := strings.Repeat("Another account of the same flight. ", 60)
	for _, c := range []struct {
		name, trusted, other string
		keepsTrusted         bool
	}{
		{"a longer one", whole, longer, true},
		{"a shorter one", whole, "No abstract available.", true},
		{"two short ones", "We followed terns.", "We followed some terns.", true},
		{"a line of copyright", whole, whole + " © 2004 The Tern Society. All rights reserved.", true},
		{"none", "", "Terns.", false},
		{"a stub", "No abstract available.", whole, false},
		{"an ellipsis", longer[:500] + "...", whole, false},
		{"cut within a word", strings.ToUpper(whole[:len(whole)-10]), whole, false},
		{"cut after a sentence", whole[:strings.LastIndex(whole[:400], ".")+1], whole, false},
	} {
		want := c.other
		if c.keepsTrusted {
			want = c.trusted
		}
		if got := fuse(record.Record{Abstract: c.trusted}, record.Record{Abstract: c.other}).Abstract; got != want {
			t.Errorf("%s: got %q", c.name, got)
		}
	}
}

func TestFirstDate(t *testing.T) {
	article := func(year int, date string) record.Record { return record.Record{Year: year, Date: date} }
	preprint := func(year int, date string) record.Record {
		return record.Record{Year: year, Date: date, Type: record.Preprint}
	}
	for _, c := range []struct {
		name, want     string
		trusted, other record.Record
	}{
		{"only years", "", article(2012, ""), article(2012, "")},
		{"a day before a month", "2012-09-26", article(2012, "2012-03"), article(2012, "2012-09-26")},
		{"the earlier day", "2012-02-03", article(2012, "2012-09-26"), preprint(2012, "2012-02-03")},
		{"a year written as 1 January", "2012-09", article(2012, "2012-01-01"), article(2012, "2012-09")},
		{"another year", "", article(2012, ""), article(2011, "2011-09-26")},
		{"a preprint that was published", "2010-05-06", article(2012, "2012-09-26"), preprint(2010, "2010-05-06")},
		{"a copy that was posted later", "", article(2012, ""), preprint(2020, "2020-05-06")},
		{"online the year before", "2011-12-20", article(2012, "2011-12-20"), article(2012, "2012-03-02")},
	} {
		if p := fuse(c.trusted, c.other); p.Date != c.want || p.Year != 2012 {
			t.Errorf("%s: got %d and %q, want %q", c.name, p.Year, p.Date, c.want)
		}
	}
}

func TestANoticeIsNotRetracted(t *testing.T) {
	const title = "Retracted: Migration of arctic terns"
	if !fuse(record.Record{Title: title}).Retracted {
		t.Error("a marked title does not count")
	}
	if fuse(record.Record{Title: title, Retracts: []string{"doi:10.5555/1"}}, record.Record{Retracted: true}).Retracted {
		t.Error("a notice is retracted")
	}
	if fuse(record.Record{Title: title, Members: []string{"s:notice"}}).Retracted {
		t.Error("an exported notice is retracted")
	}
}

func TestCutFieldsLowerARecordsRank(t *testing.T) {
	rank := func(title, venue string) Rank {
		member := snapshot.Member{Record: record.Record{Title: title, Venue: venue}}
		return RankOf(&member.Record, ProfileOf(&member))
	}
	whole := rank("A survey of harbours", "Marine Signals")
	if rank("A survey of …", "Marine Signals") <= whole || rank("A survey of harbours", "… Signals") <= whole {
		t.Error("a record that is cut short is trusted as much as a whole one")
	}
}
