package codec

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/citewalk/citewalk/ingest/record"
)

func decode(b []byte) (r record.Record, err error) {
	d := NewDecoder(b)
	d.Record(&r)
	return r, d.Err()
}

var sample = record.Record{
	Source: "s", Key: "k", Updated: 64, Type: record.Article, Year: 2012, Title: "T", Authors: []string{"Al"},
	References: []record.Reference{{ID: "x"}, {Title: "U"}},
}

const sampleBytes = "\x00" + "\x80\x01" + "\x01s" + "\x01k" + // kind, updated, source, key
	"\x01" + "\x00" + "\xb8\x1f" + // type, retracted, year
	"\x01T" + "\x00\x00\x00\x00\x00\x00\x00" + // title, and seven empty strings
	"\x01\x02Al" + "\x00\x00\x00" + // authors, and three empty lists
	"\x02" + "\x01x\x00" + // two references; the first is an id alone
	"\x00\x01" + "\x00" + "\x01U\x00\x00\x00\x00" + "\x00" // no id, described: year, five strings, authors

func TestLayout(t *testing.T) {
	if got := string(AppendRecord(nil, &sample)); got != sampleBytes {
		t.Errorf("got  %q\nwant %q", got, sampleBytes)
	}
}

// Records are drawn by reflection, so a field that the codec forgets fails here.
func TestRoundTrip(t *testing.T) {
	records := rapid.Make[record.Record]()
	rapid.Check(t, func(t *rapid.T) {
		want := records.Draw(t, "record")
		want.MoreAuthors = false // only the entries of a bibliography need it, and those are not stored
		b := AppendRecord(nil, &want)
		got, err := decode(b)
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" || err != nil {
			t.Fatalf("error %v, difference:\n%s", err, diff)
		}
		if kind, updated := Head(b); kind != want.Kind || updated != want.Updated {
			t.Fatalf("Head = %d, %d", kind, updated)
		}
	})
}

func TestWrongLengthIsDamage(t *testing.T) {
	for n := range len(sampleBytes) + 2 {
		if _, err := decode([]byte(sampleBytes + "\x00")[:n]); errors.Is(err, ErrDamaged) != (n != len(sampleBytes)) {
			t.Errorf("%d of %d bytes: error %v", n, len(sampleBytes), err)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	f.Add([]byte(sampleBytes))
	f.Fuzz(func(t *testing.T, b []byte) {
		Head(b)
		first, err := decode(b)
		if err != nil {
			return
		}
		second, err := decode(AppendRecord(nil, &first))
		if diff := cmp.Diff(first, second); diff != "" || err != nil {
			t.Fatalf("error %v, difference:\n%s", err, diff)
		}
	})
}
