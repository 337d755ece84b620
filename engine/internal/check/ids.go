package check

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

var idLabels = map[string]string{"doi": "DOI", "arxiv": "arXiv id"}

func hasIDOf(p *snapshot.Paper, cited *record.Record) bool {
	return cited.ArXiv != "" && cited.ArXiv == p.ArXiv || hasDOIOf(p, cited)
}

func hasDOIOf(p *snapshot.Paper, cited *record.Record) bool {
	return slices.ContainsFunc(cited.DOIs, func(doi string) bool {
		return slices.Contains(p.DOIs, doi) || slices.Contains(p.SameAs, "doi:"+doi) ||
			slices.ContainsFunc(p.Members, func(m snapshot.Member) bool { return slices.Contains(m.DOIs, doi) })
	})
}

// foreignIDs returns a finding for a DOI or an arXiv id that is not that of the paper meant. k is
// nil if the corpus lacks that paper, and an identifier is then wrong only if it is another's.
func (c *Checker) foreignIDs(cited *record.Record, k *candidate) (findings []Finding, err error) {
	var ownDOI, ownArXiv string
	if k != nil {
		ownArXiv = k.paper.ArXiv
		if len(k.paper.DOIs) > 0 {
			ownDOI = k.paper.DOIs[0]
		}
	}
	if len(cited.DOIs) > 0 && (k == nil || !hasDOIOf(k.paper, cited)) {
		// A preprint and its published version each have a DOI.
		mayBeOwn := k == nil || ownDOI == "" || k.citesPreprint || k.isPreprint || mayBeSecondDOI(cited, ownDOI)
		if findings, err = c.appendID(findings, cited, k, "doi", cited.DOIs[0], ownDOI, mayBeOwn); err != nil {
			return nil, err
		}
	}
	if cited.ArXiv != "" && cited.ArXiv != ownArXiv {
		return c.appendID(findings, cited, k, "arxiv", cited.ArXiv, ownArXiv, ownArXiv == "")
	}
	return findings, nil
}

// appendID judges an identifier that the paper meant lacks. own is the one that it has, if any.
func (c *Checker) appendID(findings []Finding, cited *record.Record, k *candidate, field, given, own string, mayBeOwn bool) ([]Finding, error) {
	owners, err := c.Snapshot.Find(field + ":" + given)
	if err != nil {
		return nil, err
	}
	owners = slices.DeleteFunc(owners, func(p *snapshot.Paper) bool { return c.mayShareID(cited, p) })
	var f Finding
	switch {
	case len(owners) > 0:
		f = differs(field, given, own, owners[0].Source)
		f.Message = fmt.Sprintf("%s %s is that of another paper, “%s”", idLabels[field], given, plain(owners[0].Title))
		if own != "" {
			f.Message += "; this one's is " + own
		}
	case mayBeOwn:
		return findings, nil
	default:
		f = differs(field, given, own, sourceOfID(k.paper, own))
	}
	f.Certain = own != "" && k.isCertain()
	return append(findings, f), nil
}

// mayShareID reports whether a paper may rightly have a reference's identifier: it is the volume
// that the reference is in, or another record of the same work.
func (c *Checker) mayShareID(cited *record.Record, p *snapshot.Paper) bool {
	compared := match.CompareFields(c.Snapshot, match.NewProfile(cited, 0), match.NewProfile(&p.Record, 0))
	return p.Type == record.Book || p.Type == record.Proceedings || compared.Title != wrong && compared.Authors != wrong
}

// librarysDOI matches what JSTOR and ACM give to the works of other publishers.
var librarysDOI = regexp.MustCompile(`^10\.(?:2307|5555)/[\d.]+$`)

// mayBeSecondDOI reports whether a work that has one DOI may have a reference's too.
func mayBeSecondDOI(cited *record.Record, own string) bool {
	given := cited.DOIs[0]
	if librarysDOI.MatchString(given) || librarysDOI.MatchString(own) {
		return true
	}
	// ACM gives one to each printing, and they end in the paper's number.
	number := own[strings.LastIndexByte(own, '.'):]
	isReprint := strings.HasPrefix(own, "10.1145/") && strings.HasPrefix(given, "10.1145/") && strings.HasSuffix(given, number)
	// The end of a printed line may have cut it, or run it into the next word.
	isBroken := cited.Text != "" && (strings.HasPrefix(own, given) || strings.HasPrefix(given, own) || strings.ReplaceAll(own, "-", "") == strings.ReplaceAll(given, "-", ""))
	return isReprint || isBroken
}

func sourceOfID(p *snapshot.Paper, id string) string {
	at := slices.IndexFunc(p.Members, func(m snapshot.Member) bool { return m.ArXiv == id || slices.Contains(m.DOIs, id) })
	return p.Members[max(at, 0)].Source
}
