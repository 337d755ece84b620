package xmlscan

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/record"
)

// toy reads <r k="key"><t>title</t></r>.
var toy = format.Format{Read: func(in io.Reader, out format.Sink) error {
	layout := Layout{Records: []string{"r"}, Marker: "k", Roots: []string{"all"}, Key: func(e Element) string { return e.Attr("k") }}
	return layout.Read(in, out, func(e Element) (*record.Record, error) {
		return &record.Record{Key: e.Attr("k"), Title: e.Child("t").Text()}, nil
	})
}}

// outcome lists the records, then the skips, then the error.
func outcome(text string) []string {
	got, err := formattest.Read(toy, text)
	var lines []string
	for i, r := range got.Records {
		lines = append(lines, fmt.Sprintf("%d %s=%s", got.Lines[i], r.Key, r.Title))
	}
	for _, skip := range got.Skips {
		lines = append(lines, fmt.Sprintf("%d %s! %v", skip.Line, skip.Key, skip.Cause))
	}
	if err != nil {
		lines = append(lines, err.Error())
	}
	return lines
}

func outcomeWithWindow(size int, text string) []string {
	defer func(usual int) { windowBytes = usual }(windowBytes)
	windowBytes = size
	return outcome(text)
}

// check puts the edge of the window at every place in text.
func check(t *testing.T, text string, want ...string) {
	t.Helper()
	for size := 1; size <= min(len(text)+1, 400); size++ {
		if diff := cmp.Diff(want, outcomeWithWindow(size, text)); diff != "" {
			t.Fatalf("%.200q in a window of %d (-want +got):\n%s", text, size, diff)
		}
	}
}

const (
	first = `<r k="a"><t>A</t></r>`
	last  = `<r k="z"><t><![CDATA[Z]]><!-- z --></t></r>`
)

func TestText(t *testing.T) {
	for written, want := range map[string]string{
		`H<sub>2</sub>O and <i>k</i>-means<br/>`: "H2O and k-means",
		`&lt;&amp;&apos;&eacute;&Scedil;&semi;`:  "<&'éŞ;",
		`&#233;&#xE9;&#x1F600;&#146;`:            "éé😀’",
		`&amp;amp;`:                              "&amp;",
		`AT&T & a < b <5`:                        "AT&T & a < b <5",
		`<![CDATA[<r> &x; </r>]]>`:               "<r> &x; </r>",
		`a<!-- <r k="x"> -->b<?pi > ?>c`:         "abc",
		"\n padded\t":                            "padded",
	} {
		check(t, `<r k="a"><t>`+written+`</t></r>`, "1 a="+want)
	}
}

func TestDocuments(t *testing.T) {
	check(t, "<?xml version='1.0'?>\n<x:all>\n<x:r j='>' k = 'a\"b'><y:t>A</y:t ></x:r><r k='e'/></x:all>", `3 a"b=A`, "3 e=")
	check(t, first+"\n"+last+"</all>", "1 a=A", "2 z=Z")
	check(t, "<all>"+first+"</all>\n<?xml?><all><!--"+first+"-->"+last+"</all>", "1 a=A", "2 z=Z")
	check(t, `<all><new k="n"><t>N</t></new></all>`, "1 n=N")
	check(t, "<r k='a'><unread>&bad;\x01</unread><t>A</t></r>", "1 a=A")
	check(t, "<all/>")
	check(t, "<html><body>Are you a bot?</body></html>", "found no <r> record: the file is in another format")
}

func TestFaultCostsOneRecord(t *testing.T) {
	for bad, want := range map[string]string{
		`<r k="m"><t n="J "Q" S">M</t></r>`:      "m! the tag <t> is malformed, as by a stray quote",
		`<r k="m"><t n="O"Neil">M</t></r>`:       "m! the tag <t> is malformed, as by a stray quote",
		`<r k="m" n="><t>M</t></r>`:              "m! the tag <r> is malformed, as by a stray quote",
		`<r k="m"><t>M</t></r`:                   "m! the tag <r> is malformed, as by a stray quote",
		"<r k='m'><t>M\x0c</t></r>":              "m! text holds the control character U+000C",
		`<r k="m"><t>&#0;</t></r>`:               "m! text holds the control character U+0000",
		`<r k="m"><t>&notit;</t></r>`:            "m! entity &notit; is unknown or external",
		`<r k="m"><t>&#xD800;</t></r>`:           "m! entity &#xD800; is unknown or external",
		`<r k="m"><t><i>M</t></r>`:               "m! <i> is not closed before </t>",
		`<r k="m"><t>M</t>`:                      "m! </r> is missing",
		`<r k="m"><t>M`:                          "m! </r> is missing",
		`r k="m"><t>M</t></r>`:                   "! </r> ends a record whose start tag is missing",
		`<r k="m"><t><![CDATA[M</t></r>`:         "m! " + errUnclosed.Error(),
		`<r k="m"><t><!-- M</t></r>`:             "m! " + errUnclosed.Error(),
		`<r k="m">` + strings.Repeat("<i>", 300): "m! " + format.ErrTooDeep.Error(),
	} {
		records := first + "\n" + bad + "\n" + last
		check(t, records, "1 a=A", "3 z=Z", "2 "+want)
		check(t, "<all>"+records+"</all>", "1 a=A", "3 z=Z", "2 "+want)
	}
	check(t, `<all><r k="m"><t>M</t></all>`, "1 m! <r> is not closed before </all>")
}

func TestEveryTruncationIsAnError(t *testing.T) {
	text := "<all>" + first + last + "</all>"
	for size := range len(text) {
		got, err := formattest.Read(toy, text[:size])
		if whole := strings.Count(text[:size], "</r>"); err == nil || len(got.Records) != whole || got.Skips != nil {
			t.Errorf("%q gave %q", text[:size], outcome(text[:size]))
		}
	}
	check(t, first+"\n<r k='b'><t>", "1 a=A", "line 2: the file is cut short: it ends inside the <r> that starts here")
	check(t, "<all>"+first+"\n<all>"+last+"</all>", "1 a=A", "2 z=Z", "line 2: the file is cut short: <all> on line 1 is never closed")
	check(t, "<all><r k='b'><t>B<all>"+last+"</all>", "1 z=Z", "1 b! </r> is missing", "line 1: the file is cut short: <all> on line 1 is never closed")
}

func TestDeclaredEntities(t *testing.T) {
	const doctype = `<!DOCTYPE all SYSTEM "a>b" [<!-- it's ]> --><!ENTITY who 'Ren&#233; <r>'><!ENTITY loop "&loop;&loop;"><!ENTITY file SYSTEM "title.txt">]>`
	check(t, doctype+`<all><r k="a"><t>&who;</t></r><r k="b"><t>&loop;</t></r><r k="c"><t>&file;</t></r></all>`,
		"1 a=René", "1 b! entity &loop; is used inside another, and is not expanded there", "1 c! entity &file; is unknown or external")
}

func TestLimits(t *testing.T) {
	doctype := `<!DOCTYPE all [<!ENTITY e "` + strings.Repeat("x", 1000) + `">]>`
	for _, c := range []struct {
		content string
		want    error
	}{
		{strings.Repeat("x", format.MaxRecordBytes), format.ErrTooLarge},
		{strings.Repeat("&e;", format.MaxRecordBytes/999), format.ErrTooLarge},
		{strings.Repeat("<i/>", maxElements), errTooMany},
	} {
		got, err := formattest.Read(toy, doctype+`<r k="big"><t>`+c.content+"</t></r>"+last)
		if err != nil || len(got.Records) != 1 || len(got.Skips) != 1 || !errors.Is(got.Skips[0].Cause, c.want) {
			t.Errorf("%.8s: error %v, %d records, skipped %v", c.content, err, len(got.Records), got.Skips)
		}
	}
}

func TestInputErrorIsPassedOn(t *testing.T) {
	failure := errors.New("disk failed")
	for _, text := range []string{first, first + "<r><t>", first + "<!--"} {
		var got formattest.Result
		err := toy.Read(io.MultiReader(strings.NewReader(text), iotest.ErrReader(failure)), &got)
		if !errors.Is(err, failure) || len(got.Records) != 1 {
			t.Errorf("%q: error %v after %d records", text, err, len(got.Records))
		}
	}
}

func FuzzScan(f *testing.F) {
	f.Add("<!DOCTYPE a [<!ENTITY e 'x'>]><all>"+first+"<r k='&e;'><t><i>&#65;</t>"+last+"</all>", uint8(3))
	f.Fuzz(func(t *testing.T, text string, window uint8) {
		if diff := cmp.Diff(outcome(text), outcomeWithWindow(int(window)+1, text)); diff != "" {
			t.Errorf("the size of the window changes the outcome:\n%s", diff)
		}
	})
}
