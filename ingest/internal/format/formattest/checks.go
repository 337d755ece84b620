package formattest

import (
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/fixtures/realdata"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/record"
)

// Sample returns the text of a real file under formats/.
func Sample(tb testing.TB, name string) string {
	tb.Helper()
	text, err := os.ReadFile(realdata.Path(tb, "formats/"+name))
	if err != nil {
		tb.Fatal(err)
	}
	if !utf8.Valid(text) {
		return string(text) // compressed
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// Records returns the records of a text that f must detect and read without fault.
// Their text is put on one line, as package ingest does.
func Records(t *testing.T, f format.Format, text string) []*record.Record {
	t.Helper()
	if !Detect(f, text) {
		t.Errorf("%s does not detect the text", f.Name)
	}
	got, err := Read(f, text)
	if err != nil || len(got.Skips) > 0 {
		t.Fatalf("error %v, skipped %v", err, got.Skips)
	}
	tidy := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	for _, r := range got.Records {
		r.Title, r.Venue = tidy(r.Title), tidy(r.Venue)
		for i, name := range r.Authors {
			r.Authors[i] = tidy(name)
		}
	}
	return got.Records
}

// Equal checks every field of every record.
func Equal(t *testing.T, got []*record.Record, want ...*record.Record) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("records (-want +got):\n%s", diff)
	}
}

// Counts says how many records have each field, and how many items the lists hold.
type Counts struct {
	Records, Titles, Authors, Years, Venues, DOIs, ArXiv, Retracted, References, Citers int
}

// Count checks the totals over the records of a file.
func Count(t *testing.T, records []*record.Record, want Counts) {
	t.Helper()
	got := Counts{Records: len(records)}
	for _, r := range records {
		got.Titles += min(len(r.Title), 1)
		got.Authors += len(r.Authors)
		got.Years += min(r.Year, 1)
		got.Venues += min(len(r.Venue), 1)
		got.DOIs += len(r.DOIs)
		got.ArXiv += min(len(r.ArXiv), 1)
		got.References += len(r.References)
		got.Citers += len(r.Citers)
		if r.Retracted {
			got.Retracted++
		}
	}
	if got != want {
		t.Errorf("counts:\n got %+v\nwant %+v", got, want)
	}
}

// Fuzz checks that the formats give only valid text, at lines that exist.
func Fuzz(f *testing.F, formats ...format.Format) {
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.ToValidUTF8(text, "?")
		for _, each := range formats {
			Detect(each, text)
			got, _ := Read(each, text)
			for i, r := range got.Records {
				if all := r.Key + r.Title + r.Venue + r.URL + strings.Join(r.Authors, " "); !utf8.ValidString(all) {
					t.Errorf("%s gave invalid text %q", each.Name, all)
				}
				if line := got.Lines[i]; line < 1 || line > strings.Count(text, "\n")+1 || r.Source != "" && r.Key == "" {
					t.Errorf("%s gave key %q on line %d", each.Name, r.Key, line)
				}
			}
		}
	})
}

// Benchmark measures f on a real sample, repeated to make a long stream.
func Benchmark(b *testing.B, f format.Format, name string) {
	b.Helper()
	text := Sample(b, name)
	text = strings.Repeat(text, 1+8<<20/len(text))
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if err := f.Read(strings.NewReader(text), discard{}); err != nil {
			b.Fatal(err)
		}
	}
}

type discard struct{}

func (discard) Record(int, *record.Record) error        { return nil }
func (discard) Skip(_ int, _ string, cause error) error { return cause }
func (discard) Ignore(string)                           {}
