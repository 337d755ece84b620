package plain

import (
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// identify fills r's identifiers. Text that is no identifier of its field's kind
// is only counted, since the record is still worth having without it.
func (e *entry) identify(r *record.Record, out format.Sink) {
	r.Key = bestID(e.text[id])
	if text := e.text[arxiv]; !scalar.Missing(text) {
		r.ArXiv = scalar.ArXiv(text)
		if r.ArXiv == "" && !addIDsIn(r, text) {
			out.Ignore("malformed arXiv id")
		}
	}
	for _, text := range e.dois {
		if !scalar.Missing(text) && !addDOIs(r, text) && !addIDsIn(r, text) {
			out.Ignore("malformed DOI")
		}
	}
	for _, member := range append(e.members, idList(e.text[id])...) {
		if full := record.ParseID(member); full != "" {
			r.SameAs = append(r.SameAs, full)
		} else if !scalar.Missing(member) {
			out.Ignore("member that is no full id")
		}
	}
	// OpenCitations' Index names a work by its OMID, which may be all that its row has.
	if strings.HasPrefix(r.Key, "omid:") {
		r.SameAs = append(r.SameAs, r.Key)
	}
	if strings.Contains(r.Key, "openalex.org/") {
		citation.Add(r, record.ParseID(r.Key))
	}
	if text := e.text[pmid]; !scalar.Missing(text) {
		if number := scalar.Digits(strings.TrimSpace(strings.TrimPrefix(text, "PMID:"))); number != "" {
			r.SameAs = append(r.SameAs, "pmid:"+number)
		} else if !addIDsIn(r, text) {
			out.Ignore("malformed PubMed id")
		}
	}
	if r.DOIs == nil && r.ArXiv == "" {
		e.identifyElsewhere(r)
	}
}

// addDOIs reports whether text lists any, or is an empty list.
func addDOIs(r *record.Record, text string) bool {
	words := splitIDs(text)
	before := len(r.DOIs)
	for _, word := range words {
		if d := record.DOI(citation.WithoutView(word)); d != "" {
			r.DOIs = append(r.DOIs, d)
		}
	}
	return len(words) == 0 || len(r.DOIs) > before
}

// addIDsIn takes the identifiers that text holds among other things, as in a link
// to a publisher's page, and reports whether there are any.
func addIDsIn(r *record.Record, text string) bool {
	var found record.Record
	citation.Identify(&found, text)
	for _, d := range found.DOIs {
		citation.Add(r, "doi:"+d)
	}
	for _, other := range found.SameAs {
		citation.Add(r, other)
	}
	return citation.Add(r, "arxiv:"+found.ArXiv) || len(found.DOIs)+len(found.SameAs) > 0
}

// identifyElsewhere looks where exporters put an id that has no column: in the
// link, in Google Scholar's "arXiv preprint arXiv:..." and in the lines of Zotero's Extra.
func (e *entry) identifyElsewhere(r *record.Record) {
	addIDsIn(r, r.URL)
	if citation.IsPreprint(r.Venue, "") {
		addIDsIn(r, r.Venue+" "+r.Volume)
	}
	for line := range strings.Lines(e.text[extra]) {
		switch label, _, _ := strings.Cut(line, ":"); strings.ToLower(label) {
		case "doi", "arxiv", "pmid":
			addIDsIn(r, line)
		}
	}
}

// idList returns the parts of s if it names one work several times, as
// OpenCitations does: "omid:br/0612 doi:10.1/x pmid:7".
func idList(s string) []string {
	if !strings.Contains(s, " ") {
		return nil
	}
	ids := strings.Fields(strings.TrimPrefix(s, "coci =>"))
	if slices.ContainsFunc(ids, func(id string) bool { return record.ParseID(id) == "" }) {
		return nil
	}
	return ids
}

// bestID returns s, or of an idList the id that other sources are likeliest to know.
func bestID(s string) string {
	ids := idList(s)
	for _, scheme := range [...]string{"doi:", "arxiv:", "openalex:", "pmid:", ""} {
		for _, id := range ids {
			if full := record.ParseID(id); strings.HasPrefix(full, scheme) {
				return full
			}
		}
	}
	return s
}
