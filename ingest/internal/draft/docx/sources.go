package docx

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/office"
	"github.com/citewalk/citewalk/ingest/record"
)

var sourceTypes = map[string]record.Type{
	"JournalArticle": record.Article, "ArticleInAPeriodical": record.Article, "ConferenceProceedings": record.Conference,
	"Book": record.Book, "BookSection": record.Chapter, "Report": record.Report,
}

// readSources returns the works in Word's own Source Manager, by their tags.
func readSources(file *office.File) (map[string]*record.Record, error) {
	sources := map[string]*record.Record{}
	values := map[string]string{} // of the current source, by element
	var authors, names []string   // names are those of the current role
	visitor := office.Visitor{Leave: func(e *office.Element) error {
		switch {
		case e.Name == "Source":
			sources[values["Tag"]] = sourceRecord(values, authors)
			values, authors = map[string]string{}, nil
		case e.Name == "Person":
			given := strings.TrimSpace(values["First"] + " " + values["Middle"])
			names = append(names, strings.Trim(values["Last"]+", "+given, ", "))
			values["Last"], values["First"], values["Middle"] = "", "", ""
		case e.Name == "Corporate":
			names = append(names, e.Text())
		case e.Parent.Name == "Author" && e.Parent.Parent.Name == "Source": // a role, such as Author or Editor
			if e.Name == "Author" || authors == nil {
				authors = names
			}
			names = nil
		default:
			values[e.Name] = strings.TrimSpace(e.Text())
		}
		return nil
	}}
	// Word numbers its custom parts from 1, and the sources may be in any of them.
	for i := 1; ; i++ {
		part := fmt.Sprintf("customXml/item%d.xml", i)
		if !file.Has(part) {
			return sources, nil
		}
		if err := file.Walk(part, visitor); err != nil {
			return nil, err
		}
	}
}

func sourceRecord(values map[string]string, authors []string) *record.Record {
	r := &record.Record{
		Type:    sourceTypes[values["SourceType"]],
		Title:   values["Title"],
		Authors: authors,
		Year:    citation.Year(values["Year"]),
		Venue:   cmp.Or(values["JournalName"], values["PeriodicalTitle"], values["ConferenceName"], values["BookTitle"]),
		Volume:  values["Volume"],
		Issue:   values["Issue"],
		Pages:   citation.Pages(values["Pages"]),
	}
	for _, name := range [...]string{"URL", "DOI", "StandardNumber"} {
		citation.Identify(r, values[name])
	}
	return r
}
