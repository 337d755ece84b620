package engine

import (
	"net/url"
	"strings"

	"github.com/citewalk/citewalk/engine/internal/anthology"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/store/snapshot"
)

// link returns the best address known for a paper, or "". It prefers those that last.
func link(p *snapshot.Paper) string {
	switch {
	case len(p.DOIs) > 0:
		return address("doi.org", p.DOIs[0])
	case p.ArXiv != "":
		return address("arxiv.org", "abs/"+p.ArXiv)
	case isWebLink(p.URL):
		return p.URL
	}
	for i := range p.Members {
		if found := linkFromKey(&p.Members[i].Record); found != "" {
			return found
		}
	}
	return ""
}

// openCopy returns the address of a copy that anyone may read, or "".
func openCopy(p *snapshot.Paper) string {
	if isWebLink(p.OpenCopy) {
		return p.OpenCopy
	}
	return p.CopyFromIDs()
}

func isWebLink(s string) bool {
	return strings.HasPrefix(s, "https://") || strings.HasPrefix(s, "http://")
}

// linkFromKey returns the address that a record's key stands for, or "". Users name
// their own sources, so a key with the shape of a well-known id counts in any source.
func linkFromKey(r *record.Record) string {
	if id := record.ArXiv(r.Key); id != "" {
		return address("arxiv.org", "abs/"+id)
	}
	if doi := record.DOI(r.Key); doi != "" {
		return address("doi.org", doi)
	}
	switch {
	case anthology.IsID(r.Key, r.Year):
		return address("aclanthology.org", r.Key)
	case r.Source == "dblp" && strings.Contains(r.Key, "/"):
		return address("dblp.org", "rec/"+r.Key)
	case r.Source == "hal":
		return address("hal.science", r.Key)
	case r.Source == "openalex":
		return address("openalex.org", r.Key)
	}
	return ""
}

func address(host, path string) string {
	u := url.URL{Scheme: "https", Host: host, Path: path}
	return u.String()
}
