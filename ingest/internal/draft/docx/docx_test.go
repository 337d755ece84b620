package docx

import (
	"encoding/base64"
	"fmt"
	"html"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/citewalk/citewalk/ingest/internal/format/formattest"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office/officetest"
	"github.com/citewalk/citewalk/ingest/record"
)

func read(t *testing.T, body, footnotes string) (*formattest.Result, error) {
	got := new(formattest.Result)
	return got, Read(t.Context(), officetest.Zip(t, map[string]string{
		"word/document.xml":  "<w:document><w:body>" + body + "</w:body></w:document>",
		"word/footnotes.xml": "<w:footnotes>" + footnotes + "</w:footnotes>",
		"word/styles.xml": `<w:styles><w:style w:styleId="Titre"><w:name w:val="Title"/></w:style>
			<w:style w:styleId="Titre1"><w:name w:val="heading 1"/></w:style></w:styles>`,
		"customXml/item1.xml": `<b:Sources><b:Source><b:Tag>Lee01</b:Tag><b:Title>Word</b:Title><b:Author><b:Author><b:NameList>
			<b:Person><b:Last>Lee</b:Last><b:First>Ann</b:First></b:Person></b:NameList></b:Author></b:Author></b:Source>
			<b:Source><b:Tag>Ray02</b:Tag><b:Title>Never cited</b:Title></b:Source></b:Sources>`,
	}), got)
}

func runOf(text string) string   { return "<w:r><w:t>" + html.EscapeString(text) + "</w:t></w:r>" }
func para(runs ...string) string { return "<w:p>" + strings.Join(runs, "") + "</w:p>" }
func typed(text string) string   { return para(runOf(text)) }
func bold(text string) string    { return para("<w:r><w:rPr><w:b/></w:rPr><w:t>" + text + "</w:t></w:r>") }
func deleted(runs string) string { return "<w:del>" + runs + "</w:del>" }
func encoded(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
func styled(id, text string) string {
	return para(`<w:pPr><w:pStyle w:val="`+id+`"/></w:pPr>`, runOf(text))
}

// fieldOf splits the instruction over two runs, as Word does with a long one.
func fieldOf(instruction, data string) string {
	half := len(instruction) / 2
	return fmt.Sprintf(`<w:r><w:fldChar w:fldCharType="begin"><w:fldData>%s</w:fldData></w:fldChar></w:r>
		<w:r><w:instrText>%s</w:instrText></w:r><w:r><w:instrText>%s</w:instrText></w:r>%s<w:r><w:fldChar w:fldCharType="end"/></w:r>`,
		data, html.EscapeString(instruction[:half]), html.EscapeString(instruction[half:]), runOf("[1]"))
}

func cslCitation(title string) string {
	return `{"citationItems":[{"itemData":{"id":"ITEM-1","title":"` + title + `"}}]}`
}

func zotero(title string) string {
	return fieldOf(" ADDIN ZOTERO_ITEM CSL_CITATION "+cslCitation(title)+" RND1", "")
}

func mendeleyControl(title, content string) string {
	return `<w:sdt><w:sdtPr><w:tag w:val="MENDELEY_CITATION_v3_` + encoded(cslCitation(title)) + `"/></w:sdtPr>` + content + "</w:sdt>"
}

func endNoteCitation(title string) string {
	return "<EndNote><Cite><record><rec-number>1</rec-number><titles><title>" + title + "</title></titles></record></Cite></EndNote>"
}

func titles(got *formattest.Result) []string {
	var all []string
	for _, r := range got.Records {
		all = append(all, r.Title)
	}
	return all
}

var citingBody = para(zotero("Zotero"), zotero("ZOTERO."), deleted(zotero("Deleted"))) +
	para(fieldOf("ADDIN CSL_CITATION "+cslCitation("Desktop"), "")) +
	para(mendeleyControl("Cite", runOf("[2]")), mendeleyControl("Deleted", deleted(runOf("[3]"))), runOf(".")) +
	para(fieldOf(" ADDIN EN.CITE "+endNoteCitation("Short"), ""), fieldOf(" ADDIN EN.CITE.DATA ", encoded(endNoteCitation("Long")+"\x00"))) +
	para(fieldOf(`CITATION Lee01 \l 1033`, ""), fieldOf("PAGE", ""), fieldOf("ADDIN CSL_CITATION {", ""))

func TestFieldsGiveEachWorkOnce(t *testing.T) {
	got, err := read(t, citingBody+typed("References")+typed(lee), para(zotero("Note"), zotero("Zotero")))
	if diff := cmp.Diff([]string{"Zotero", "Desktop", "Cite", "Short", "Long", "Word", "Note"}, titles(got)); err != nil || diff != "" {
		t.Fatalf("error %v, titles (-want +got):\n%s", err, diff)
	}
	if len(got.Skips) != 1 || got.Skips[0].Line != 5 || !slices.Equal(got.Records[5].Authors, []string{"Lee, Ann"}) {
		t.Errorf("skipped %v, Word's source %+v", got.Skips, got.Records[5])
	}
}

const (
	lee = "Lee, A. (2001). Walks on large graphs. Journal of Walks, 7, 1-9."
	ray = "Ray, B. (2002). Runs on small trees. Journal of Runs, 8, 2-5."
)

func TestTypedLists(t *testing.T) {
	const prose = "We count the knots of a net, and find that there are many."
	both := typed(lee) + typed(ray)
	for name, c := range map[string]struct {
		body, footnotes string
		own             record.Record
	}{
		"styles": {
			body: typed("Draft 3") + styled("Titre", "Knots") + styled("Titre1", "Abstract") + typed(prose) + styled("Titre1", "Nets") +
				typed("References") + styled("Titre1", "References") + styled("Heading2", "Articles") + both +
				para(deleted(runOf(lee))) + styled("Titre1", "Proofs") + typed(prose),
			own: record.Record{Title: "Knots", Abstract: prose},
		},
		"no styles": {
			body: typed("Knots") + typed("Abstract: "+prose) + typed("Keywords: nets") + bold("References") + both + typed("Appendix A") + typed(prose),
			own:  record.Record{Title: "Knots", Abstract: prose},
		},
		"a table after the list": {
			body: typed("References") + both + "<w:tbl>" + typed("Reference") + typed("[2]") + "</w:tbl>",
		},
		"line breaks": {body: typed("References") + para(runOf(lee), "<w:r><w:br/></w:r>", runOf(ray))},
		"only a list": {body: bold("To read") + both},
		"footnotes":   {body: typed("Knots") + typed(prose), footnotes: both + typed("Ibid."), own: record.Record{Title: "Knots"}},
	} {
		got, err := read(t, c.body, c.footnotes)
		if err != nil || !slices.Equal(titles(got), []string{"Walks on large graphs", "Runs on small trees"}) || !cmp.Equal(c.own, *got.Own) {
			t.Errorf("%s: error %v, titles %q, own %+v", name, err, titles(got), got.Own)
		}
	}
}

func TestAStrayFieldDoesNotHideALongerList(t *testing.T) {
	got, err := read(t, para(zotero("Pasted"))+typed("References")+typed(lee)+typed(ray)+typed("https://doi.org/10.5555/a"), "")
	if err != nil || len(got.Records) != 3 || len(got.Ignored) != 1 {
		t.Errorf("error %v, titles %q, ignored %v", err, titles(got), got.Ignored)
	}
}

// body describes each sentence by its paragraph, section and text.
func body(got *formattest.Result) (lines []string) {
	for _, s := range got.Sentences {
		lines = append(lines, fmt.Sprintf("%d %s: %s", s.Line, s.Section, got.WithTies(s)))
	}
	return lines
}

func TestBodies(t *testing.T) {
	raisedRun := func(text string) string {
		return `<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>` + text + "</w:t></w:r>"
	}
	mark := func(id string) string { return `<w:r><w:footnoteReference w:id="` + id + `"/></w:r>` }
	note := func(id, content string) string { return `<w:footnote w:id="` + id + `">` + content + "</w:footnote>" }
	for name, c := range map[string]struct {
		body, footnotes string
		authors         string
		records         int
		want            []string
	}{
		"fields": {
			body: styled("Titre", "Knots") + para(runOf("Ann Lee"), raisedRun("a"), runOf(" Bob Ray"), mark("1")) + typed("Kelp Works") +
				typed("Abstract: We count.") + typed("Keywords: nets") + styled("Titre1", "1. Nets") +
				para(runOf("They"), mark("2"), runOf(" fray "), zotero("A"), runOf(". So does "), "<m:oMath>"+runOf("X")+"</m:oMath>",
					runOf(". Knots slip "), mendeleyControl("B", runOf("(Ray, ")+runOf("2002)")), runOf("."), mark("3")) +
				typed("Figure 1. A net.") + "<w:tbl>" + typed("A cell.") + "</w:tbl>" +
				para(runOf("Figure 1 shows it "), fieldOf("ADDIN CSL_CITATION {", ""), runOf(" [?].")) + para(fieldOf("ADDIN ZOTERO_BIBL {}", ""), runOf(lee)),
			footnotes: note("1", typed("Paid.")) + note("2", typed("Most do.")) + note("3", para(zotero("A"), runOf("."))),
			authors:   "Ann Lee|Bob Ray", records: 2,
			want: []string{
				"4 Abstract: We count.", "7 Nets: They fray [1]<0>.", "7 Nets: So does X.", "7 Nets: Knots slip (Ray, 2002)<1>.[footnote 3]<0>",
				"13 Nets: Most do.", "10 Nets: Figure 1 shows it [1]<[1]> [?]<>.",
			},
		},
		"numbers": {
			body: typed("Knots") + para(runOf("Nets fray"), raisedRun("1,2"), runOf(".")) + typed("References") + typed(lee) + typed(ray) +
				typed("Appendix A") + typed("So there."),
			records: 2, want: []string{"2 : Nets fray¹,²<0 1>.", "7 Appendix A: So there."},
		},
		"names, and prose under the list": {
			body:    typed("Nets fray (Ray, 2002).") + typed("References") + typed(lee) + typed(ray) + typed("We thank the crew, who were patient."),
			records: 2, want: []string{"1 : Nets fray (Ray, 2002)<1>.", "5 References: We thank the crew, who were patient."},
		},
		"no citations yet": {
			body:      typed("Knots") + bold("Literature") + para(runOf("Lee and Ray (2001) counted knots."), mark("1")) + typed("It is not known why they slip."),
			footnotes: note("1", typed("Orr et al. (2003) found none in their nets.")),
			want: []string{
				"3 Literature: Lee and Ray (2001) counted knots.", "5 Literature: Orr et al. (2003) found none in their nets.",
				"4 Literature: It is not known why they slip.",
			},
		},
	} {
		got, err := read(t, c.body, c.footnotes)
		if err != nil || len(got.Records) != c.records || strings.Join(got.Own.Authors, "|") != c.authors {
			t.Fatalf("%s: error %v, titles %q, own %+v", name, err, titles(got), got.Own)
		}
		if diff := cmp.Diff(c.want, body(got)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, body := range map[string]string{
		"no citations":            para(),
		"document.xml is damaged": "<w:p>",
		"zip bomb":                strings.Repeat(" ", 16<<20),
	} {
		if _, err := read(t, body, ""); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

func FuzzBody(f *testing.F) {
	f.Add(citingBody)
	f.Add(styled("Titre", "Knots") + typed("Abstract") + bold("References") + typed(lee))
	f.Fuzz(func(t *testing.T, body string) {
		got, err := read(t, body, "")
		if err != nil && len(got.Records) > 0 {
			t.Errorf("records came before the error %v", err)
		}
	})
}
