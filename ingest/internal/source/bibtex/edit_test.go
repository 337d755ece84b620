package bibtex

import (
	"bytes"
	"maps"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// edited changes each entry, and returns the file and the last refusal.
func edited(t *testing.T, file, kind string, changes ...string) (result string, refusal error) {
	t.Helper()
	out, err := Edit([]byte(file), func(e *Editable) { refusal = e.Change(kind, changes...) })
	if err != nil {
		t.Fatal(err)
	}
	return string(out), refusal
}

func TestEditCopiesTheLayout(t *testing.T) {
	for name, c := range map[string]struct{ before, after string }{
		"braces": {
			"@article{k,\n  title = {T},\n  note = {N},\n  year = {1999}\n}\n",
			"@article{k,\n  title = {T},\n  doi = {D},\n  year = {2001}\n}\n",
		},
		"one line, in parentheses, with quotes": {
			`% a @misc{x}` + "\n" + `@ARTICLE ( k,NOTE="N",TITLE="T",YEAR=1999 ) text`,
			`% a @misc{x}` + "\n" + `@ARTICLE ( k,TITLE="T",DOI="D",YEAR=2001 ) text`,
		},
		"aligned signs, CRLF": {
			"@article{k,\r\n\tTitle   = {T},\r\n\tJournal = {J},\r\n\tYear    = {1999},\r\n\tNote    = {N},\r\n}",
			"@article{k,\r\n\tTitle   = {T},\r\n\tJournal = {J},\r\n\tYear    = {2001},\r\n\tDoi     = {D},\r\n}",
		},
		"aligned values, CR": {
			"@article{k,\r title =   {T},\r journal = {J},\r year =    {1999}}\r",
			"@article{k,\r title =   {T},\r journal = {J},\r doi =     {D},\r year =    {2001}}\r",
		},
		"names aligned right": {
			"@article{k,\n    title = {T},\n  journal = {J},\n     year = 1999\n}",
			"@article{k,\n    title = {T},\n  journal = {J},\n      doi = {D},\n     year = 2001\n}",
		},
		"commas first": {
			"@article{k\n, title = {T}\n, note = {N}\n, year = {1999}\n}",
			"@article{k\n, title = {T}\n, doi = {D}\n, year = {2001}\n}",
		},
		"comments": {
			"@article{k,\n  title = {T}, % sic\n  note = {N},\n  year = {1999} % checked\n}",
			"@article{k,\n  title = {T}, % sic\n  doi = {D},\n  year = {2001} % checked\n}",
		},
		"macros": {
			`@string{y = "19"} @article{k, note = {a}, note = other, month = jan, year = y # "99"}`,
			`@string{y = "19"} @article{k, month = jan, doi = {D}, year = {2001}}`,
		},
		"an entry in a comment": {
			"@comment{\n@article{x, year = 1999}\n}\n@article{k, year = 1999}",
			"@comment{\n@article{x, year = 1999}\n}\n@article{k, doi = {D}, year = 2001}",
		},
	} {
		got, err := edited(t, c.before, "article", "year", "2001", "doi", "D", "note", "")
		if got != c.after || err != nil {
			t.Errorf("%s: got %q and %v, want %q", name, got, err, c.after)
		}
	}
}

func TestEditSetsTheTypeAndAvoidsAQuoteWithinQuotes(t *testing.T) {
	got, err := edited(t, `@Misc{k, title = "T", note = "N"}`, "article", "title", `"T"`, "note", `{\"o}`)
	if want := `@Article{k, title = {"T"}, note = "{\"o}"}`; got != want || err != nil {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestEditRefusesWhatIsNotSafe(t *testing.T) {
	for _, c := range []struct{ file, title, cause string }{
		{"@misc{k, title = {A}, title = {B}}", "T", "given twice"},
		{"@misc{k, title = {A} # elsewhere}", "T", "does not define"},
		{"@misc{k,\n title = {A},\n abstract = {Open,\n year = 1999\n}\n", "T", "damaged"},
		{"@misc{k, title = {A}}, year = 1999}", "T", "damaged"},
		{"@misc{k, title = {A} year = 1999}", "T", "damaged"},
		{"@misc{k, title = {A}}", "T}, note = {N", "unbalanced"},
		{"@misc{k, title = {A}}", "é", "character"},
		{"@misc{k, title = {caf\xe9}}", "中", "character"},
	} {
		got, err := edited(t, c.file, "article", "doi", "D", "title", c.title)
		if got != c.file || err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q became %q, with the error %v", c.file, got, err)
		}
	}
}

func TestEditKeepsTheEncoding(t *testing.T) {
	const file = "% été\r\n@misc{k,\r\n  author = {Gödel and\r\n    Wrong},\r\n  year = 1999\r\n}"
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		before, _ := e.NewEncoder().Bytes([]byte(file))
		want, _ := e.NewEncoder().Bytes([]byte(strings.Replace(file, "Wrong", "Right", 1)))
		got, err := Edit(before, func(e *Editable) {
			if err := e.Change(e.Type, "author", strings.Replace(e.Fields["author"], "Wrong", "Right", 1)); err != nil {
				t.Error(err)
			}
		})
		if !bytes.Equal(got, want) || err != nil {
			t.Errorf("%v: got %q and %v, want %q", e, got, err, want)
		}
	}
}

// FuzzEdit checks that a file without changes keeps its bytes, and that changes read back as they were made.
func FuzzEdit(f *testing.F) {
	f.Add([]byte(library))
	f.Add([]byte("\ufeff@a(k,\r\n Note = \"x\", % c\r\n year = 1 % d\r\n)\r\n@b{j\n, doi={caf\xe9}}"))
	f.Add([]byte("\xff\xfe@\x00a\x00{\x00k\x00,\x00b\x00=\x001\x00}\x00"))
	f.Fuzz(func(t *testing.T, file []byte) {
		same, err := Edit(file, func(*Editable) {})
		if err != nil {
			return
		}
		if !bytes.Equal(same, file) {
			t.Fatalf("with no change, got %q", same)
		}
		var want, got []map[string]string
		isSound := true // else the text between entries may be read in two ways
		changed, err := Edit(file, func(e *Editable) {
			isSound = isSound && e.Fields != nil
			_ = e.Change(e.Type, "year", "2001", "doi", `{\"o}`, "note", "") // a refusal leaves Fields as they were
			want = append(want, maps.Clone(e.Fields))
		})
		if err != nil {
			t.Fatal(err)
		}
		_, err = Edit(changed, func(e *Editable) { got = append(got, e.Fields) })
		if diff := cmp.Diff(want, got); isSound && (diff != "" || err != nil) {
			t.Fatalf("%q: error %v, fields (-want +got):\n%s", changed, err, diff)
		}
	})
}
