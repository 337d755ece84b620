// Package openalex reads OpenAlex's works, from its snapshot or its API, and its
// lists of merged and deleted ids.
package openalex

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/csl"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

const source = "openalex"

// Works is a part of the snapshot, a page of a list, or a single work.
var Works = format.Format{
	Name:   "openalex",
	Detect: jsonscan.OpenAlex.Detect,
	Read:   jsonscan.Schema{KeyField: "id", Key: workKey, Decode: decodeWork}.Read,
}

var needs = []jsonscan.Need{
	jsonscan.Needs(record.FieldTitle, "title", "display_name"),
	jsonscan.Needs(record.FieldAuthors, "authorships"),
	jsonscan.Needs(record.FieldDate, "publication_date"),
	jsonscan.Needs(record.FieldVenue|record.FieldType|record.FieldIDs, "primary_location", "host_venue"),
	jsonscan.Needs(record.FieldPages, "biblio"),
	jsonscan.Needs(record.FieldType, "type"),
	jsonscan.Needs(record.FieldIDs, "doi"),
	jsonscan.Needs(record.FieldIDs, "ids"),
	jsonscan.Needs(record.FieldIDs, "locations", "alternate_host_venues"),
	jsonscan.Needs(record.FieldRetracted, "is_retracted"),
	jsonscan.Needs(record.FieldAbstract, "abstract_inverted_index"),
	jsonscan.Needs(record.FieldReferences, "referenced_works"),
}

func decodeWork(work jsonscan.Value) (*record.Record, error) {
	id := work.Get("id").Text()
	r := &record.Record{Source: source, Key: workKey(id)}
	switch {
	case id == "" && (work.Has("entries") || work.Has("files")):
		return nil, jsonscan.Refusal("this is the manifest of an OpenAlex snapshot, which holds no works: ingest the part files that it lists")
	case entityOf(id) != "":
		return nil, jsonscan.Ignored("OpenAlex " + entityOf(id))
	case r.Key == "":
		return nil, fmt.Errorf("%.80q is not the id of an OpenAlex work", id)
	}

	r.Updated = jsonscan.Parse(work.First("updated_date", "updated"), scalar.Time)
	r.Title = markup.Plain(work.First("title", "display_name").Text())
	r.Authors = authors(work)
	// The date is computed, and a few are absurd; that must not cost the work its links.
	r.Year, _ = scalar.Year(work.First("publication_year", "publication_date").Text())
	r.Date = work.Get("publication_date").Lenient().Text()
	r.Abstract = markup.Plain(work.Get("abstract_inverted_index").Lenient().Uninvert())
	r.Absent = work.Absent(needs)
	r.Retracted = jsonscan.Parse(work.Get("is_retracted"), scalar.Bool)
	biblio := work.Get("biblio")
	r.Volume, r.Issue = biblio.Get("volume").Text(), biblio.Get("issue").Text()
	r.Pages = scalar.Pages(biblio.Get("first_page").Text(), biblio.Get("last_page").Text())

	primary := work.First("primary_location", "host_venue")
	r.Venue = venue(primary)
	r.Type = typeOf(work, primary)
	r.URL = scalar.URL(primary.First("landing_page_url", "url").Text())
	identify(r, work, primary)
	r.OpenCopy = openCopy(r, work)

	cited := work.Get("referenced_works").List()
	r.References = slices.Grow(r.References, len(cited))
	for _, item := range cited {
		if text := item.Text(); text != "" {
			r.References = append(r.References, record.Reference{ID: cmp.Or(workKey(text), text)})
		}
	}
	return r, nil
}

func authors(work jsonscan.Value) []string {
	var names []string
	for _, a := range work.Get("authorships").List() {
		if name := cmp.Or(a.Get("author", "display_name").Text(), a.Get("raw_author_name").Text()); name != "" {
			names = append(names, markup.Plain(name))
		}
	}
	return names
}

func venue(location jsonscan.Value) string {
	name := cmp.Or(location.Get("source", "display_name").Text(), location.First("display_name", "raw_source_name").Text())
	if scalar.URL(name) != "" { // where a crawler found the file
		return ""
	}
	return markup.Plain(name)
}

// typeOf looks further for "article", which since 2023 covers meetings' papers too.
func typeOf(work, primary jsonscan.Value) record.Type {
	name := work.Get("type").Text()
	switch name {
	case "article", "letter", "editorial":
	case "conference-paper", "conference-abstract":
		return record.Conference
	default:
		return csl.TypeOf(name)
	}
	if t := csl.TypeOf(cmp.Or(work.Get("type_crossref").Text(), primary.Get("raw_type").Text())); t != record.Unknown {
		return t
	}
	switch primary.Get("source", "type").Text() {
	case "journal":
		return record.Article
	case "conference":
		return record.Conference
	}
	return record.Unknown
}
