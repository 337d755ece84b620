package hal

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// TEI is an export of one deposit or of search results.
var TEI = format.Format{Name: "hal-tei", Detect: detectTEI, Read: readTEI}

var export = xmlscan.Layout{Records: []string{"biblFull"}, Roots: []string{"TEI"}, Key: depositKey}

func detectTEI(head []byte) bool {
	switch xmlscan.Root(head).Name {
	case "TEI", "teiCorpus", "listBibl", "biblFull":
		return bytes.Contains(head, []byte("biblFull")) || bytes.Contains(head, []byte("HAL API"))
	}
	return false
}

func readTEI(in io.Reader, out format.Sink) error {
	return export.Read(in, out, func(deposit xmlscan.Element) (*record.Record, error) {
		edition := currentEdition(deposit)
		_, version := splitVersion("hal" + edition.Attr("n"))
		modified := xmlscan.Timestamp(edition.ChildWith("date", "type", "whenModified").Text())
		r := &record.Record{Source: "hal", Key: depositKey(deposit), Updated: versionedTime(version, modified)}
		if r.Key == "" {
			return nil, errors.New("the record has no halId")
		}
		describeDeposit(r, deposit)
		return r, nil
	})
}

func depositKey(deposit xmlscan.Element) string {
	key, _ := splitVersion(deposit.Child("publicationStmt").ChildWith("idno", "type", "halId").Text())
	return key
}

func currentEdition(deposit xmlscan.Element) xmlscan.Element {
	editions := deposit.Child("editionStmt")
	var last xmlscan.Element
	for edition := range editions.All("edition") {
		last = edition
	}
	return cmp.Or(editions.ChildWith("edition", "type", "current"), last)
}

func describeDeposit(r *record.Record, deposit xmlscan.Element) {
	work := deposit.Child("sourceDesc", "biblStruct")
	heading := deposit.Child("titleStmt")
	host := work.Child("monogr") // the journal, book or proceedings
	imprint, meeting := host.Child("imprint"), host.Child("meeting")

	r.Title = cmp.Or(titleIn(heading), titleIn(work.Child("analytic")))
	r.Authors = authorsIn(heading)
	if len(r.Authors) == 0 {
		r.Authors = authorsIn(work.Child("analytic"))
	}
	if len(r.Authors) == 0 {
		r.Authors = host.Texts("editor")
	}
	for _, date := range [...]xmlscan.Element{
		imprint.ChildWith("date", "type", "datePub"),
		currentEdition(deposit).ChildWith("date", "type", "whenProduced"),
		imprint.Child("date"),
		meeting.Child("date"),
	} {
		addDate(r, date.Text())
	}
	r.Abstract = abstractIn(proseOf(deposit.Child("profileDesc"), "abstract"))
	r.Absent = record.FieldIDs // only the search API lists a deposit's other HAL ids
	r.Venue = plainText(cmp.Or(
		host.ChildWith("title", "level", "j").Text(),
		meeting.Child("title").Text(),
		host.Child("title").Text(),
		host.ChildWith("authority", "type", "institution").Text()))
	r.Volume = imprint.ChildWith("biblScope", "unit", "volume").Text()
	r.Issue = imprint.ChildWith("biblScope", "unit", "issue").Text()
	r.Pages = imprint.ChildWith("biblScope", "unit", "pp").Text()
	r.Type = typeOf(deposit.Child("profileDesc", "textClass").ChildWith("classCode", "scheme", "halTypology").Attr("n"))
	r.URL = "https://hal.science/" + r.Key
	for id := range work.All("idno") {
		addIdentifier(r, id.Attr("type"), id.Text())
	}
}

// addDate takes the year and the date from the first text that has a year.
func addDate(r *record.Record, text string) {
	if year := xmlscan.Year(text); r.Year == 0 && year != 0 {
		r.Year, r.Date = year, text
	}
}

// proseOf returns the text of each child of that name, those in English first:
// abstracts are compared across sources, and the others are in English.
func proseOf(parent xmlscan.Element, name string) []string {
	var english, others []string
	for child := range parent.All(name) {
		if child.Attr("xml:lang") == "en" {
			english = append(english, child.Prose())
		} else {
			others = append(others, child.Prose())
		}
	}
	return append(english, others...)
}

// titleIn returns the first title, with the subtitle in the same language.
func titleIn(heading xmlscan.Element) string {
	var main xmlscan.Element
	for title := range heading.All("title") {
		if title.Attr("type") != "sub" && title.Text() != "" {
			main = title
			break
		}
	}
	for title := range heading.All("title") {
		if title.Attr("type") == "sub" && title.Attr("xml:lang") == main.Attr("xml:lang") {
			return plainText(scalar.Title(main.Text(), title.Text()))
		}
	}
	return plainText(main.Text())
}

func authorsIn(heading xmlscan.Element) []string {
	var names []string
	for author := range heading.All("author") {
		person := author.Child("persName")
		name := strings.Join(append(person.Texts("forename"), person.Texts("surname")...), " ")
		if name == "" {
			name = cmp.Or(person, author.Child("orgName")).Text()
		}
		if name != "" {
			names = append(names, plainText(name))
		}
	}
	return names
}
