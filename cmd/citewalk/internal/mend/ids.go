package mend

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
)

// The values of a field of match.Fields.
const wrong, right = -1, 1

// isPublishedDOI is false for arXiv's DOIs, and for ACM's numbers that only look like DOIs.
func isPublishedDOI(doi string) bool {
	return doi != "" && !strings.HasPrefix(doi, "10.48550/") && !acmNumber.MatchString(doi)
}

var acmNumber = regexp.MustCompile(`^10\.5555/[\d.]+$`)

func (e *entry) isPreprint() bool {
	return match.NewProfile(e.cited, 0).Preprint() || e.cited.ArXiv != "" && e.cited.Venue == ""
}

// lacksDOI reports whether the entry has no DOI, and the paper's is beyond doubt the one to add.
// An entry is verified by any of a paper's records, but the DOI is that of the main version.
func (e *entry) lacksDOI() bool {
	p := e.checked.Paper
	if e.checked.Verdict != engine.Verified || !isPublishedDOI(p.DOI) || len(e.cited.DOIs) > 0 || e.has("doi") || e.isPreprint() {
		return false
	}
	main := &record.Record{Title: p.Title, Authors: p.Authors, Year: p.Year, Venue: p.Venue, Volume: p.Volume, Pages: p.Pages, Type: p.Type}
	same := match.CompareFields(nil, match.NewProfile(e.cited, 0), match.NewProfile(main, 0))
	isWork := same.Title == right && same.SharesAuthors && same.Year != wrong && same.Volume != wrong && same.Pages != wrong
	// Authors give the titles of their papers to theses, reports and books too.
	mayBeOtherKind := slices.Contains([]record.Type{record.Thesis, record.Report, record.Book}, e.cited.Type) && e.cited.Type != p.Type
	isPlaced := same.Pages == right || same.Year == right && same.Venue != wrong && !mayBeOtherKind
	return isWork && isPlaced
}

// idFields are those in which an entry may give a DOI or an arXiv id.
var idFields = strings.Fields("doi eprint arxiv arxivid url ee link howpublished journal journaltitle booktitle volume number pages eid note")

// correctID replaces a wrong DOI or arXiv id wherever the entry has it, as in a link.
func (e *entry) correctID(f engine.Finding) error {
	pattern := `(?i)` + strings.ReplaceAll(regexp.QuoteMeta(f.Given), "_", `(?:\{\\_\}|\\?_)`)
	switch {
	case f.Field == "arxiv":
		pattern += `(?:v\d+)?` // a version of the other paper
	case !isPublishedDOI(f.Expected):
		return errors.New("the corpus has no DOI to put in its place")
	case e.isPreprint():
		return errors.New("the corpus has only the DOI of the published version")
	}
	given, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	var changes []string
	for _, name := range idFields {
		if given.MatchString(e.Fields[name]) {
			changes = append(changes, name, given.ReplaceAllLiteralString(e.Fields[name], export.BibID(f.Expected)))
		}
	}
	return e.set(changes...)
}
