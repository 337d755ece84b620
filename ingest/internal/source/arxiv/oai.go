package arxiv

import (
	"cmp"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/syntax/oai"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// Repository is arXiv's OAI-PMH server.
var Repository = oai.Repository{Source: "arxiv", Key: record.ArXiv, Describe: describeOAI}

// OAI is its replies, in the metadata formats arXiv, arXivRaw and oai_dc.
var OAI = Repository.Format("arxiv-oai")

func describeOAI(r *record.Record, metadata xmlscan.Element) error {
	switch metadata.Name() {
	case "arXiv":
		nativeListing(metadata).describe(r)
		for author := range metadata.Child("authors").All("author") {
			addAuthor(r, fullName(author))
		}
	case "arXivRaw":
		nativeListing(metadata).describe(r)
		r.Authors = splitAuthors(metadata.Child("authors").Text())
		r.Retracted = r.Retracted || lastVersionIsWithdrawal(metadata)
	case "dc":
		dublinCoreListing(metadata).describe(r)
		for creator := range metadata.All("creator") {
			addAuthor(r, creator.Text())
		}
	default:
		return oai.UnknownMetadata(metadata)
	}
	return nil
}

// addAuthor leaves out the colon that arXiv lists after a collaboration.
func addAuthor(r *record.Record, name string) {
	if name != "" && name != ":" {
		r.Authors = append(r.Authors, markup.Plain(name))
	}
}

// fullName writes "Family, Given", which keeps a family name of several words whole.
func fullName(author xmlscan.Element) string {
	name := author.Child("keyname").Text()
	for _, part := range [...]string{"forenames", "suffix"} {
		if text := author.Child(part).Text(); text != "" {
			name += ", " + text
		}
	}
	return name
}

func nativeListing(metadata xmlscan.Element) listing {
	return listing{
		title:      metadata.Child("title").Text(),
		journalRef: metadata.Child("journal-ref").Text(),
		dois:       metadata.Child("doi").Text(),
		comments:   metadata.Child("comments").Raw(),
		abstract:   metadata.Child("abstract").Prose(),
		submitted:  cmp.Or(metadata.ChildWith("version", "version", "v1").Child("date"), metadata.Child("created")).Prose(),
	}
}

// lastVersionIsWithdrawal looks for the source type I, "ignore", which arXiv
// gives to a version that is only a notice.
func lastVersionIsWithdrawal(metadata xmlscan.Element) bool {
	var last xmlscan.Element
	for version := range metadata.All("version") {
		last = version
	}
	return last.Child("source_type").Text() == "I" && last.Child("size").Text() == "0kb"
}

func dublinCoreListing(dc xmlscan.Element) listing {
	l := listing{title: dc.Child("title").Text()}
	for description := range dc.All("description") {
		if l.abstract == "" {
			l.abstract = description.Prose()
		} else {
			l.comments = strings.TrimPrefix(description.Raw(), "Comment:")
		}
	}
	for date := range dc.All("date") {
		if text := date.Prose(); l.submitted == "" || text < l.submitted {
			l.submitted = text
		}
	}
	for identifier := range dc.All("identifier") {
		switch text := identifier.Text(); {
		case strings.HasPrefix(text, "doi:") || record.DOI(text) != "":
			l.dois += " " + text
		case !strings.HasPrefix(text, "http") && l.journalRef == "":
			l.journalRef = text
		}
	}
	return l
}
