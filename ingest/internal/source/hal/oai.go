package hal

import (
	"cmp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/oai"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// Repository is HAL's OAI-PMH server.
var Repository = oai.Repository{
	Source: "hal",
	Key: func(identifier string) string {
		key, _ := splitVersion(localID(identifier))
		return key
	},
	Updated: func(identifier string, datestamp int64) int64 {
		_, version := splitVersion(localID(identifier))
		return versionedTime(version, datestamp)
	},
	Describe: describeOAI,
}

// OAI is its replies, in the metadata formats oai_dc and xml-tei.
var OAI = Repository.Format("hal-oai")

// localID returns the last part of "oai:HAL:hal-00830421v1", or of the older
// spellings that name a portal, and "" for another repository's identifier.
func localID(identifier string) string {
	server, id, _ := strings.Cut(strings.TrimPrefix(strings.ToLower(identifier), "oai:"), ":")
	if server == "hal" || strings.HasPrefix(server, "hal.") || strings.HasSuffix(server, "hal.science") ||
		strings.HasSuffix(server, ".archives-ouvertes.fr") || strings.HasSuffix(server, ".ccsd.cnrs.fr") {
		return id
	}
	return ""
}

func describeOAI(r *record.Record, metadata xmlscan.Element) error {
	if metadata.Name() == "dc" {
		describeDublinCore(r, metadata)
		return nil
	}
	deposit := metadata.Child("text", "body", "listBibl", "biblFull")
	if !deposit.Exists() {
		return oai.UnknownMetadata(metadata)
	}
	describeDeposit(r, deposit)
	return nil
}

func describeDublinCore(r *record.Record, dc xmlscan.Element) {
	r.URL = "https://hal.science/" + r.Key
	r.Abstract = abstractIn(proseOf(dc, "description"))
	// The pages are only in a formatted citation, and the deposit's other HAL ids are nowhere.
	r.Absent = record.FieldPages | record.FieldIDs
	for field := range dc.Children() {
		switch field.Name() {
		case "title":
			r.Title = cmp.Or(r.Title, line(field))
		case "creator":
			if name := line(field); name != "" {
				r.Authors = append(r.Authors, strings.ReplaceAll(name, " ,", ","))
			}
		case "date":
			addDate(r, field.Text())
		case "type":
			r.Type = cmp.Or(r.Type, openAIRETypes[strings.TrimPrefix(field.Text(), "info:eu-repo/semantics/")])
		case "identifier":
			scheme, value, _ := strings.Cut(field.Text(), ":")
			addIdentifier(r, strings.TrimSpace(scheme), strings.TrimSpace(value))
		case "relation":
			if other, ok := strings.CutPrefix(field.Text(), "info:eu-repo/semantics/altIdentifier/"); ok {
				scheme, value, _ := strings.Cut(other, "/")
				addIdentifier(r, scheme, value)
			}
		}
	}
	addSources(r, dc)
}

// line returns text that HAL breaks over lines and at times escapes twice.
func line(field xmlscan.Element) string {
	return strings.Join(strings.Fields(plainText(field.Text())), " ")
}

var openAIRETypes = map[string]record.Type{
	"article": record.Article, "conferenceObject": record.Conference, "preprint": record.Preprint,
	"book": record.Book, "bookPart": record.Chapter, "report": record.Report,
	"doctoralThesis": record.Thesis, "masterThesis": record.Thesis,
}

// placeInJournal matches the ", 2013, 87 (3), pp.1-9" of a formatted citation.
var placeInJournal = lazy.Pattern(`, \d{4}, (\d+)(?: \(([^)]+)\))?(?:, pp\. ?([\w-]+))?`)

// addSources reads the values of dc:source: ISSNs, the venue if there is one,
// the deposit's address and a formatted citation, in that order.
func addSources(r *record.Record, dc xmlscan.Element) {
	pastAddress := false
	for field := range dc.All("source") {
		switch source := line(field); {
		case strings.HasPrefix(source, "ISSN") || strings.HasPrefix(source, "EISSN"):
		case strings.HasPrefix(source, "http"):
			pastAddress = true
		case r.Venue == "" && !pastAddress:
			r.Venue = source
		default:
			if m := placeInJournal().FindStringSubmatch(source); m != nil {
				r.Volume, r.Issue, r.Pages = m[1], m[2], m[3]
			}
		}
	}
}
