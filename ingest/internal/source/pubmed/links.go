package pubmed

import (
	"cmp"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/xmlscan"
	"github.com/citewalk/citewalk/ingest/record"
)

// articleID returns the id of a kind, such as "doi", from parent's ArticleIdList.
func articleID(parent xmlscan.Element, kind string) string {
	for id := range parent.Child("ArticleIdList").All("ArticleId") {
		if cmp.Or(id.Attr("IdType"), "pubmed") == kind {
			return id.Prose()
		}
	}
	return ""
}

// findDOI returns the work's DOI as it is written. data is its PubmedData or PubmedBookData.
func findDOI(work, data xmlscan.Element) string {
	if doi := cmp.Or(articleID(data, "doi"), articleID(work, "doi")); doi != "" {
		return doi
	}
	described := work.Child("Article")
	if !work.Child("ArticleTitle").Exists() { // a chapter must not get the DOI of its book
		described = cmp.Or(described, work.Child("Book"))
	}
	for location := range described.All("ELocationID") {
		if location.Attr("EIdType") == "doi" && location.Attr("ValidYN") != "N" {
			return location.Prose()
		}
	}
	return ""
}

// addReferences adds those of the reference lists in parent, which may be nested.
func addReferences(r *record.Record, parent xmlscan.Element) {
	for list := range parent.All("ReferenceList") {
		for e := range list.All("Reference") {
			r.References = append(r.References, reference(e))
		}
		addReferences(r, list)
	}
}

// reference keeps the text only if there is no PubMed id. That id is enough to find the
// work, and the texts would be most of what is stored.
func reference(e xmlscan.Element) record.Reference {
	if pmid := articleID(e, "pubmed"); isPMID(pmid) {
		return record.Reference{ID: "pmid:" + pmid}
	}
	ref := record.Reference{Text: e.Child("Citation").Prose()}
	if doi := record.DOI(articleID(e, "doi")); doi != "" {
		ref.ID = "doi:" + doi
	}
	return ref
}

// preprintServer matches a citation that starts with one, as PubMed abbreviates them.
var preprintServer = lazy.Pattern(`(?i)^(?:\w*rxiv|res sq|ssrn|preprints|verixiv)\b`)

// addRelations reads a CommentsCorrectionsList. It names retractions, preprints and their
// published versions and, in the files from before there were reference lists, the works that are cited.
func addRelations(r *record.Record, list xmlscan.Element) {
	for relation := range list.All("CommentsCorrections") {
		pmid := relation.Child("PMID").Text()
		switch relation.Attr("RefType") {
		case "RetractionIn":
			r.Retracted = true
		case "RetractionOf":
			if isPMID(pmid) && pmid != r.Key {
				r.Retracts = append(r.Retracts, "pmid:"+pmid)
			}
		case "UpdateIn", "UpdateOf":
			// These also link the editions of a review, which are different papers.
			hasPreprint := r.Type == record.Preprint || preprintServer().MatchString(relation.Child("RefSource").Prose())
			if hasPreprint && isPMID(pmid) {
				r.SameAs = append(r.SameAs, "pmid:"+pmid)
			}
		case "Cites":
			if isPMID(pmid) {
				r.References = append(r.References, record.Reference{ID: "pmid:" + pmid})
			} else {
				r.References = append(r.References, record.Reference{Text: relation.Child("RefSource").Prose()})
			}
		}
	}
}
