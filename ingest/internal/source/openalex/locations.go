package openalex

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/internal/source/csl"
	"github.com/citewalk/citewalk/ingest/internal/syntax/jsonscan"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/record"
)

// identify gives r the work's own ids, and then those of its locations. It needs r's type.
func identify(r *record.Record, work, primary jsonscan.Value) {
	ids := work.Get("ids")
	if doi := record.DOI(cmp.Or(work.Get("doi").Text(), ids.Get("doi").Text())); doi != "" {
		r.DOIs = []string{doi}
	}
	r.ArXiv = record.ArXiv(ids.First("arxiv", "arxiv_id").Text())
	if pmid := ids.Get("pmid").Text(); scalar.URL(pmid) != "" {
		addCopy(r, pmid)
	} else if pmid != "" {
		addCopy(r, "pmid:"+pmid)
	}
	if id := scalar.PMCID(ids.Get("pmcid").Text()); id != "" {
		r.SameAs = append(r.SameAs, id)
	}
	for _, location := range append(primary.List(), work.First("locations", "alternate_host_venues").List()...) {
		for _, field := range [...]string{"landing_page_url", "url", "pdf_url", "id"} {
			addCopy(r, strings.TrimPrefix(location.Get(field).Text(), "pmh:"))
		}
		addDOI(r, location)
	}
}

// addCopy notes the id in an address at arXiv, HAL or PubMed. Other locations
// are matched by machine too loosely to join papers by.
func addCopy(r *record.Record, address string) {
	lower := strings.ToLower(address)
	if !slices.ContainsFunc([]string{"arxiv", "hal", "archives-ouvertes", "pubmed", "pmid:"}, func(hint string) bool {
		return strings.Contains(lower, hint)
	}) {
		return
	}
	id := record.ParseID(address)
	switch scheme, key, _ := strings.Cut(id, ":"); scheme {
	case "arxiv":
		r.ArXiv = cmp.Or(r.ArXiv, record.ArXiv(key))
	case "hal", "pmid":
		if !slices.Contains(r.SameAs, id) {
			r.SameAs = append(r.SameAs, id)
		}
	}
}

// addDOI notes the DOI of a location, such as that of a preprint which was merged into the work.
func addDOI(r *record.Record, location jsonscan.Value) {
	doi := cmp.Or(record.DOI(location.Get("id").Text()), record.DOI(location.First("landing_page_url", "url").Text()))
	if doi == "" || slices.Contains(r.DOIs, doi) {
		return
	}
	isContainer := len(r.DOIs) > 0 && isPartOf(r.DOIs[0], doi)
	if !isContainer && mayBeCopy(csl.TypeOf(location.Get("raw_type").Text()), r.Type) {
		r.DOIs = append(r.DOIs, doi)
	}
}

// isPartOf reports whether one DOI extends another, as that of a chapter extends its book's.
func isPartOf(part, whole string) bool {
	rest, extends := strings.CutPrefix(part, whole)
	return extends && strings.IndexAny(rest, "._-/") == 0
}

// mayBeCopy reports whether a location of one type can hold a work of another. Locations are
// matched by title, so a paper's may be its data set or its volume, and a data set's its paper.
func mayBeCopy(location, work record.Type) bool {
	isVolume := func(t record.Type) bool { return t == record.Book || t == record.Proceedings }
	switch {
	case location.IsAncillary() || work.IsAncillary():
		return location == work
	case location == record.Unknown || location == record.Preprint:
		return true
	}
	return isVolume(location) == isVolume(work)
}

// openCopy returns the best address of an open copy, unless that is the one at arXiv. It needs r's ids.
func openCopy(r *record.Record, work jsonscan.Value) string {
	best := work.Get("best_oa_location").Lenient()
	addresses := []string{best.Get("pdf_url").Text(), best.Get("landing_page_url").Text()}
	addresses = append(addresses, work.Get("open_access").Lenient().Get("oa_url").Text())
	for _, location := range work.Get("locations").List() {
		if location.Get("is_oa").Lenient().Text() != "false" {
			addresses = append(addresses, location.Get("pdf_url").Text())
		}
	}
	for _, address := range addresses {
		if r.ArXiv != "" && record.ArXiv(address) == r.ArXiv {
			return ""
		}
		if scalar.URL(address) != "" {
			return address
		}
	}
	return ""
}
