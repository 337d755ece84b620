package xlsx

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office/officetest"
	"github.com/citewalk/citewalk/ingest/record"
)

// read reads a workbook with these shared strings, and a sheet for each text of rows.
func read(t *testing.T, texts string, sheets ...string) (*formattest.Result, error) {
	parts := map[string]string{
		"xl/sharedStrings.xml": "<sst>" + texts + "</sst>",
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]mmm\-yy"/></numFmts>
			<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
	}
	var names, links string
	for i, rows := range sheets {
		names += fmt.Sprintf(`<sheet name="S%d" r:id="r%[1]d"/>`, i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Target="s%[1]d.xml"/>`, i)
		parts[fmt.Sprintf("xl/s%d.xml", i)] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
	}
	parts["xl/workbook.xml"] = "<workbook><sheets>" + names + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>"
	got := new(formattest.Result)
	return got, Read(t.Context(), officetest.Zip(t, parts), got)
}

func row(cells ...string) string {
	return `<row><c t="inlineStr"><is><t>` + strings.Join(cells, `</t></is></c><c t="inlineStr"><is><t>`) + "</t></is></c></row>"
}

const (
	sharedTitle = `<si><r><t>Kelp_x0020_</t></r><r><t>codes</t></r><rPh><t>hint</t></rPh></si>`
	dataRows    = `<row r="5"><c r="A5" t="s"><v>0</v></c><c r="C5" s="1"><v>41178</v></c><c><v>1209.5808999999999</v></c></row>
		<row><c t="str"><f>A1</f><v>Nets</v></c><c><v>1.2E1</v></c><c s="2"><v>41178</v></c><c t="e"><v>#REF!</v></c></row>`
)

func TestTheSheetWithTheBestHeaderIsReadAsShown(t *testing.T) {
	got, err := read(t, sharedTitle, row("Title", "My review"), row("Notes")+row("Title", "Volume", "Date", "arXiv")+dataRows)
	if err != nil || !slices.Equal(got.Lines, []int{5, 6}) || got.Ignored["other sheet"] != 1 {
		t.Errorf("error %v, lines %v, ignored %v", err, got.Lines, got.Ignored)
	}
	formattest.Equal(t, got.Records,
		&record.Record{Title: "Kelp codes", Year: 2012, Date: "2012-09-26", ArXiv: "1209.5809"},
		&record.Record{Title: "Nets", Volume: "12", Year: 2012, Date: "2012-09"})
}

func TestOneColumnIsAList(t *testing.T) {
	got, err := read(t, "", row("10.5555/a")+row("10.5555/b"))
	if err != nil {
		t.Fatal(err)
	}
	formattest.Count(t, got.Records, formattest.Counts{Records: 2, DOIs: 2})
}

func TestRefusals(t *testing.T) {
	longText := "<si><t>" + strings.Repeat("kelp ", 200_000) + "</t></si>"
	for _, c := range []struct{ name, rows, want string }{
		{"no header", row("a", "b"), "no header row"},
		{"empty", "", "is empty"},
		{"damaged", "<row><c>", "s0.xml is damaged"},
		{"large part", strings.Repeat(" ", 16<<20), "zip bomb"},
		{"repeated text", row("Title") + strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 100), "zip bomb"},
		{"wide row", `<row><c r="ZZZZZZZZ1"><v>1</v></c></row>`, "columns"},
		{"deep", strings.Repeat("<a>", 1000), "nested deeper"},
	} {
		if _, err := read(t, longText, c.rows); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got error %v, want %q", c.name, err, c.want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(sharedTitle, row("Title", "Volume", "Date", "arXiv")+dataRows)
	f.Fuzz(func(t *testing.T, texts, rows string) {
		got, _ := read(t, texts, rows)
		if !slices.IsSorted(got.Lines) || slices.Contains(got.Lines, 0) {
			t.Errorf("records are in rows %v", got.Lines)
		}
	})
}
