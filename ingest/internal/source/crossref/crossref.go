// Package crossref reads Crossref's works: the files of its public dump and the
// replies of its REST API.
package crossref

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

// Works is a dump file, a page of a list, or a single work. A record's key is its DOI.
var Works = format.Format{
	Name:   "crossref",
	Detect: jsonscan.Crossref.Detect,
	Read:   jsonscan.Schema{KeyField: "DOI", Key: record.DOI, Decode: decode}.Read,
}

var needs = []jsonscan.Need{
	jsonscan.Needs(record.FieldTitle, "title"),
	jsonscan.Needs(record.FieldAuthors, "author"),
	jsonscan.Needs(record.FieldDate, "issued", "published"),
	jsonscan.Needs(record.FieldVenue, "container-title"),
	jsonscan.Needs(record.FieldPages, "volume"),
	jsonscan.Needs(record.FieldPages, "issue"),
	jsonscan.Needs(record.FieldPages, "page", "article-number"),
	jsonscan.Needs(record.FieldType, "type"),
	jsonscan.Needs(record.FieldIDs, "URL"),
	jsonscan.Needs(record.FieldIDs, "relation"),
	jsonscan.Needs(record.FieldRetracted, "updated-by"),
	jsonscan.Needs(record.FieldRetracted, "update-to"),
	jsonscan.Needs(record.FieldAbstract, "abstract"),
	jsonscan.Needs(record.FieldReferences, "reference"),
}

func decode(work jsonscan.Value) (*record.Record, error) {
	doi := record.DOI(work.Get("DOI").Text())
	if doi == "" {
		return nil, fmt.Errorf("the work's DOI is missing or malformed: %.80q", work.Get("DOI").Text())
	}
	r := csl.Describe(work)
	r.Source, r.Key = "crossref", doi
	r.DOIs = []string{doi}
	r.URL = scalar.URL(work.Get("URL").Text())
	// A retraction changes a work's index time, but not its deposit time.
	r.Updated = jsonscan.Parse(work.First("indexed", "deposited").First("date-time", "timestamp"), scalar.Time)
	if r.Title == "" {
		r.Title = markup.Plain(work.Get("original-title").Text())
	}
	if r.Venue == "" && work.Get("event").IsObject() {
		r.Venue = markup.Plain(work.Get("event", "name").Text())
	}
	if subtype := work.Get("subtype").Text(); r.Type == record.Preprint && subtype != "" && subtype != "preprint" {
		r.Type = record.Unknown
	}
	addRetractions(r, work)
	r.Type = cmp.Or(noticeType(r, work), r.Type)
	r.Absent = work.Absent(needs)
	r.SameAs = versions(work.Get("relation"))

	list := work.Get("reference").List()
	r.References = slices.Grow(r.References, len(list))
	for _, item := range list {
		r.References = append(r.References, reference(item))
	}
	return r, nil
}

// addRetractions marks a work that is retracted, and notes the works that a notice
// retracts. A publisher that replaces a work with its notice names the work's own DOI.
func addRetractions(r *record.Record, work jsonscan.Value) {
	r.Retracted = slices.ContainsFunc(work.Get("updated-by").List(), retracts)
	for _, update := range work.Get("update-to").List() {
		switch target := record.DOI(update.Get("DOI").Text()); {
		case !retracts(update) || target == "":
		case target == r.Key:
			r.Retracted = true
		case !slices.Contains(r.Retracts, "doi:"+target):
			r.Retracts = append(r.Retracts, "doi:"+target)
		}
	}
}

func retracts(update jsonscan.Value) bool {
	return slices.Contains([]string{"retraction", "withdrawal", "removal"}, update.Get("type").Text())
}

// noticeType returns the type of a notice about another work, which Crossref files as an
// article. It is Unknown for any other work, even one that was corrected in place.
func noticeType(r *record.Record, work jsonscan.Value) record.Type {
	if len(r.Retracts) > 0 {
		return record.Retraction
	}
	for _, update := range work.Get("update-to").List() {
		target := record.DOI(update.Get("DOI").Text())
		corrects := slices.Contains([]string{"erratum", "correction", "corrigendum"}, update.Get("type").Text())
		if corrects && target != "" && target != r.Key {
			return record.Erratum
		}
	}
	return record.Unknown
}

// versions returns the ids of a work's preprints, or of a preprint's publication.
func versions(relations jsonscan.Value) []string {
	var ids []string
	for _, relation := range [...]string{"has-preprint", "is-preprint-of"} {
		for _, other := range relations.Get(relation).List() {
			text := other.Get("id").Text()
			if other.Get("id-type").Text() == "pmid" {
				text = "pmid:" + text
			}
			if id := record.ParseID(text); id != "" {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// reference keeps the description beside a DOI, because the cited work may be
// known only from a source that lacks the DOI.
func reference(item jsonscan.Value) record.Reference {
	ref := record.Reference{
		Title:  markup.Plain(item.Get("article-title").Text()),
		Venue:  markup.Plain(item.First("journal-title", "volume-title", "series-title").Text()),
		Volume: item.Get("volume").Text(),
		Pages:  item.Get("first-page").Text(),
	}
	ref.Year, _ = scalar.Year(item.Get("year").Text()) // publishers deposit anything here
	if doi := record.DOI(item.Get("DOI").Text()); doi != "" {
		ref.ID = "doi:" + doi
	}
	if author := markup.Plain(item.Get("author").Text()); author != "" {
		ref.Authors = []string{author}
	}
	if ref.Title == "" {
		ref.Text = markup.Plain(item.Get("unstructured").Text())
	}
	// Without a page, a volume's title names the cited book and not where the work appeared.
	if ref.Title == "" && ref.Text == "" && ref.Pages == "" && item.Has("volume-title") && !item.Has("journal-title") {
		ref.Title, ref.Venue = ref.Venue, ""
	}
	return ref
}
