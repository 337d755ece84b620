// Package zotero reads the items that Zotero's web API and its local API reply with.
package zotero

import (
	"cmp"
	"errors"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// JSON is one item, or any number of pages of items. A record's key is its item key.
var JSON = format.Format{
	Name:   "zotero-json",
	Detect: jsonscan.Zotero.Detect,
	Read:   jsonscan.Schema{KeyField: "key", Decode: decode}.Read,
}

var types = map[string]record.Type{
	"journalArticle":      record.Article,
	"magazineArticle":     record.Article,
	"conferencePaper":     record.Conference,
	"preprint":            record.Preprint,
	"book":                record.Book,
	"bookSection":         record.Chapter,
	"encyclopediaArticle": record.Chapter,
	"dictionaryEntry":     record.Chapter,
	"thesis":              record.Thesis,
	"report":              record.Report,
}

func decode(item jsonscan.Value) (*record.Record, error) {
	data := item.Get("data")
	if !data.Exists() { // clients often save just the data
		data = item
	}
	itemType := data.Get("itemType").Text()
	switch {
	case itemType == "":
		return nil, errors.New("the object has no itemType, so it is no Zotero item")
	case itemType == "note", itemType == "attachment", itemType == "annotation":
		return nil, jsonscan.Ignored("Zotero " + itemType)
	case jsonscan.Parse(data.Get("deleted"), scalar.Bool):
		return nil, jsonscan.Ignored("item in Zotero's trash")
	}

	r := &record.Record{
		Key:      cmp.Or(item.Get("key").Text(), data.Get("key").Text()),
		Type:     types[itemType],
		Title:    firstText(data, "title", "caseName", "nameOfAct", "subject"),
		Venue:    firstText(data, "publicationTitle", "proceedingsTitle", "bookTitle", "encyclopediaTitle", "dictionaryTitle", "conferenceName", "repository"),
		Volume:   data.Get("volume").Text(),
		Issue:    data.Get("issue").Text(),
		Pages:    citation.Pages(data.Get("pages").Text()),
		Abstract: firstText(data.Lenient(), "abstractNote"),
	}
	r.Authors = authors(data.Get("creators"), r.Type)
	// The date is free text, such as "in press", so it must not cost the item.
	parsedDate := item.Lenient().Get("meta", "parsedDate").Text()
	r.Date = cmp.Or(parsedDate, data.Get("date").Text())
	r.Year, _ = scalar.Year(r.Date)
	identify(r, data)
	if r.ArXiv != "" && r.Type != record.Thesis && citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	return r, nil
}

// firstText returns the first of the named fields that is not empty, without its markup.
func firstText(data jsonscan.Value, names ...string) string {
	for _, name := range names {
		if text := data.Get(name).Text(); text != "" {
			return markup.Plain(text)
		}
	}
	return ""
}

// authors returns the creators in the item type's main role, which may be "inventor" or
// "presenter". Failing them it returns the editors, unless the work is a part of what they edited.
func authors(creators jsonscan.Value, kind record.Type) []string {
	var names, editors []string
	for _, creator := range creators.List() {
		switch creator.Get("creatorType").Text() {
		case "", "author", "artist", "cartographer", "creator", "director", "interviewee", "inventor",
			"performer", "podcaster", "presenter", "programmer", "sponsor":
			names = append(names, name(creator))
		case "editor":
			editors = append(editors, name(creator))
		}
	}
	if names == nil && kind != record.Chapter && kind != record.Conference {
		return editors
	}
	return names
}

func name(creator jsonscan.Value) string {
	family, given := creator.Get("lastName").Text(), creator.Get("firstName").Text()
	if family == "" || given == "" {
		return cmp.Or(family, given, creator.Get("name").Text())
	}
	return family + ", " + given
}

// identify adds the item's identifiers. Of the field Extra it reads only the labelled
// lines, because the rest can be about other works.
func identify(r *record.Record, data jsonscan.Value) {
	r.URL = scalar.URL(data.Get("url").Text())
	citation.Identify(r, data.Get("DOI").Text())
	citation.Identify(r, "PMID "+data.Get("PMID").Text())
	for _, text := range [...]string{data.Get("archiveID").Text(), r.Venue, r.Volume} {
		if strings.Contains(strings.ToLower(text), "arxiv") {
			citation.Identify(r, text)
		}
	}
	for line := range strings.Lines(data.Get("extra").Text()) {
		label, _, _ := strings.Cut(strings.TrimSpace(line), ":")
		switch strings.ToLower(label) {
		case "doi", "arxiv", "pmid":
			citation.Identify(r, line)
		}
	}
	citation.Identify(r, data.Get("url").Text())
}
