package hal

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// Solr is a JSON reply of the search API, or just its documents.
var Solr = format.Format{
	Name:   "hal-json",
	Detect: jsonscan.HAL.Detect,
	Read:   jsonscan.Schema{KeyField: "halId_s", Key: withoutVersion, Decode: decodeSolr}.Read,
}

func withoutVersion(id string) string {
	key, _ := splitVersion(id)
	return key
}

var solrNeeds = []jsonscan.Need{
	jsonscan.Needs(record.FieldTitle, "title_s"),
	jsonscan.Needs(record.FieldAuthors, "authFullName_s", "authFullNameFormIDPersonIDIDHal_fs", "authLastName_s"),
	jsonscan.Needs(record.FieldDate, "publicationDate_s", "producedDate_s"),
	jsonscan.Needs(record.FieldVenue, "journalTitle_s", "conferenceTitle_s", "bookTitle_s", "authorityInstitution_s"),
	jsonscan.Needs(record.FieldPages, "volume_s"),
	jsonscan.Needs(record.FieldPages, "issue_s"),
	jsonscan.Needs(record.FieldPages, "page_s"),
	jsonscan.Needs(record.FieldType, "docType_s"),
	jsonscan.Needs(record.FieldIDs, "doiId_s"),
	jsonscan.Needs(record.FieldIDs, "arxivId_s"),
	jsonscan.Needs(record.FieldIDs, "pubmedId_s"),
	jsonscan.Needs(record.FieldIDs, "halIdSameAs_s"),
	jsonscan.Needs(record.FieldAbstract, "abstract_s", "en_abstract_s"),
}

// decodeSolr makes do with whichever fields the query asked for.
func decodeSolr(doc jsonscan.Value) (*record.Record, error) {
	label := plainText(doc.First("label_s", "citationFull_s").Text())
	key, version := solrID(doc, label)
	if key == "" {
		return nil, errors.New("the document has no HAL id: add halId_s to the query's fl")
	}
	modified := jsonscan.Parse(doc.First("modifiedDate_tdate", "modifiedDate_s"), scalar.Time)
	r := &record.Record{Source: "hal", Key: key, Updated: versionedTime(version, modified), URL: "https://hal.science/" + key}
	r.Absent = doc.Absent(solrNeeds)
	if tei := doc.Get("label_xml").Text(); tei != "" {
		describeEmbedded(r, tei)
	}

	r.Title = cmp.Or(r.Title, solrTitle(doc))
	if len(r.Authors) == 0 {
		r.Authors = solrAuthors(doc)
	}
	year := jsonscan.Parse(doc.First("publicationDateY_i", "publicationDate_s", "publicationDate_tdate",
		"producedDateY_i", "producedDate_s", "producedDate_tdate", "defenseDateY_i", "conferenceStartDateY_i"), scalar.Year)
	r.Year = cmp.Or(year, r.Year)
	r.Date = cmp.Or(solrDate(doc, r.Year), r.Date)
	r.Abstract = cmp.Or(r.Abstract, solrAbstract(doc))
	venue := doc.First("journalTitle_s", "conferenceTitle_s", "bookTitle_s", "authorityInstitution_s").Text()
	r.Venue = cmp.Or(r.Venue, plainText(venue))
	r.Volume = cmp.Or(r.Volume, doc.Get("volume_s").Text())
	r.Issue = cmp.Or(r.Issue, doc.Get("issue_s").Text())
	r.Pages = cmp.Or(r.Pages, doc.Get("page_s").Text())
	r.Type = cmp.Or(typeOf(doc.Get("docType_s").Text()), r.Type)
	if r.Title == "" {
		r.Text = label
	}

	addIdentifier(r, "doi", doc.Get("doiId_s").Text())
	addIdentifier(r, "arxiv", doc.Get("arxivId_s").Text())
	addIdentifier(r, "pubmed", doc.Get("pubmedId_s").Text())
	for _, other := range doc.Get("halIdSameAs_s").Texts() {
		r.SameAs = append(r.SameAs, "hal:"+withoutVersion(other))
	}
	return r, nil
}

// solrID falls back on the address and on the end of the label, "⟨hal-00830421v2⟩",
// which are all that a query without fl returns.
func solrID(doc jsonscan.Value, label string) (key string, version int) {
	uri := doc.Get("uri_s").Text()
	_, inLabel, _ := strings.Cut(label[max(0, strings.LastIndex(label, "⟨")):], "⟨")
	key, version = splitVersion(doc.Get("halId_s").Text())
	for _, id := range [...]string{uri[strings.LastIndexByte(uri, '/')+1:], strings.TrimSuffix(inLabel, "⟩")} {
		other, otherVersion := splitVersion(id)
		if key == "" && record.ParseID("HAL: "+other) == "hal:"+other {
			key = other
		}
		if other == key {
			version = max(version, otherVersion)
		}
	}
	if n, err := strconv.ParseUint(doc.Get("version_i").Text(), 10, 16); err == nil {
		version = int(n)
	}
	return key, version
}

// solrDate returns the first date that is in the given year. It leaves out the fields
// that end in _tdate, which give a bare year as its first of January.
func solrDate(doc jsonscan.Value, year int) string {
	for _, name := range [...]string{"publicationDate_s", "producedDate_s", "defenseDate_s", "conferenceStartDate_s"} {
		if date := doc.Get(name).Lenient().Text(); date != "" && (year == 0 || xmlscan.Year(date) == year) {
			return date
		}
	}
	return ""
}

func solrAbstract(doc jsonscan.Value) string {
	doc = doc.Lenient()
	return abstractIn(slices.Concat(doc.Get("en_abstract_s").Texts(), doc.Get("abstract_s").Texts(), doc.Get("fr_abstract_s").Texts()))
}

func solrTitle(doc jsonscan.Value) string {
	if title := doc.Get("title_s").Text(); title != "" {
		return plainText(scalar.Title(title, doc.Get("subTitle_s").Text()))
	}
	for name, title := range doc.Members() {
		if language, ok := strings.CutSuffix(name, "_title_s"); ok && title.Text() != "" {
			return plainText(scalar.Title(title.Text(), doc.Get(language+"_subTitle_s").Text()))
		}
	}
	return ""
}

// solrAuthors pairs given and family names only if there are as many of each.
func solrAuthors(doc jsonscan.Value) []string {
	names := doc.First("authFullName_s", "authFullNameFormIDPersonIDIDHal_fs").Texts()
	if len(names) == 0 {
		names = doc.Get("authLastName_s").Texts()
		if given := doc.Get("authFirstName_s").Texts(); len(given) == len(names) {
			for i := range names {
				names[i] = given[i] + " " + names[i]
			}
		}
	}
	for i, name := range names {
		name, _, _ = strings.Cut(name, "_FacetSep_")
		names[i] = plainText(name)
	}
	return names
}

// describeEmbedded fills r from the TEI in label_xml, which has every field
// whatever the query asked for. If that is damaged, the other fields must do.
func describeEmbedded(r *record.Record, tei string) {
	_ = export.Read(strings.NewReader(tei), embedded{r}, func(deposit xmlscan.Element) (*record.Record, error) {
		described := *r
		describeDeposit(&described, deposit)
		return &described, nil
	})
}

// embedded is a format.Sink that keeps a sound record and nothing else.
type embedded struct{ into *record.Record }

func (e embedded) Record(_ int, r *record.Record) error {
	*e.into = *r
	return nil
}
func (embedded) Skip(int, string, error) error { return nil }
func (embedded) Ignore(string)                 {}
