package list

import (
	"strings"
	"unicode"

	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/citation"
	"github.com/citewalk/citewalk/ingest/record"
)

// An Item is the text of one item of a list, and where it starts.
type Item struct {
	Line int
	Text string
}

// sameAuthors matches the rule or the word that stands for the authors of the item before, and
// in group 1 what follows it and its mark. In a PDF the rule is often drawn, and only the mark is text.
var sameAuthors = lazy.Pattern(`^(?:(?:[—―⸺⸻]+|[–_-]{2,})[ —–_-]*[.,:]?|[.,]|(?i:ders|dies|id|ead)\.[,:]?|(?i:idem|eadem)\b[.,:]?) *([^.].*)`)

// Items gives out the works that each item names.
func Items(items []Item, out format.Sink) error {
	var authors []string
	for _, item := range items {
		for _, r := range records(item.Text, authors) {
			authors = r.Authors
			if err := out.Record(item.Line, r); err != nil {
				return err
			}
		}
	}
	return nil
}

// records returns the works that text names. previous are the authors of the work before.
func records(text string, previous []string) []*record.Record {
	bare, _ := citation.CutLabel(text)
	if ids := identifiers(bare); len(ids) > 1 {
		return ids
	}
	if isIdentifier(bare) {
		r := &record.Record{Text: text}
		if !citation.Identify(r, bare) {
			r.SameAs = []string{record.ParseID(bare)}
		}
		return []*record.Record{r}
	}
	if hasYearLabel(text) && previous != nil && !opensWithNames(text) {
		bare = "— " + text // the names stand above the first of an author's works
	}
	if m := sameAuthors().FindStringSubmatch(bare); m != nil && previous != nil {
		rest := ", " + m[1]
		if strings.Contains(strings.TrimSuffix(bare, m[1]), ".") || hasYearLabel(text) {
			rest = ". " + m[1]
		}
		r := parse(citation.SameAuthors + rest)
		r.Authors = previous
		r.Text = strings.TrimSuffix(strings.Join(previous, ", "), ".") + rest
		return []*record.Record{r}
	}
	works := citation.SplitWorks(bare)
	if works[0] == bare {
		works[0] = text
	}
	var found []*record.Record
	for _, work := range works {
		found = append(found, parse(work))
	}
	return found
}

func parse(text string) *record.Record {
	r := citation.Parse(text)
	if r.Title != "" && citation.IsPreprint(r.Venue, r.ArXiv) {
		r.Type = record.Preprint
	}
	return &r
}

// ownID matches the id of a source that only this user may have: "mylab:42".
var ownID = lazy.Pattern(`^[\w.+-]+:[^/\s]\S*$`)

func isIdentifier(text string) bool {
	text, _ = citation.CutLabel(text)
	return !strings.ContainsFunc(text, unicode.IsSpace) && (ownID().MatchString(text) || citation.Identify(new(record.Record), text))
}

// identifiers returns a record for each DOI or arXiv id if text holds nothing
// else. One of each is taken to name a single work.
func identifiers(text string) []*record.Record {
	var found []*record.Record
	dois := 0
	for field := range strings.FieldsSeq(tightDOIs.Replace(text)) {
		r := &record.Record{Text: strings.TrimRight(field, ",;")}
		citation.Identify(r, r.Text)
		if r.DOIs == nil && r.ArXiv == "" {
			return nil
		}
		found = append(found, r)
		dois += len(r.DOIs)
	}
	if len(found) == 2 && dois == 1 {
		return nil
	}
	return found
}

var tightDOIs = strings.NewReplacer(",10.", " 10.", ";10.", " 10.")

// isReference reports whether text has authors, and a year or an identifier.
func isReference(text string) bool {
	r := citation.Parse(text)
	return len(r.Authors) > 0 && (r.Year != 0 || r.ArXiv != "" || r.DOIs != nil)
}

// isWhole reports whether text is a reference that lacks none of its usual parts.
func isWhole(text string) bool {
	r := citation.Parse(text)
	hasLastPart := r.Pages != "" || r.URL != "" || r.DOIs != nil || r.Venue != "" && endingOf(text) == fullStop
	return len(r.Authors) > 0 && r.Year != 0 && hasLastPart
}

// saysWherePublished reports whether a reference has got as far as saying when and where its work appeared.
func saysWherePublished(text string) bool {
	r := citation.Parse(text)
	return r.Year != 0 && r.Venue != "" || r.URL != "" || r.ArXiv != "" || r.DOIs != nil
}

func opensWithNames(text string) bool {
	text, _ = citation.CutLabel(text)
	// Opens wants some text after the names, which may fill the line.
	return citation.Opens(text+" and so on").Style != 0 || len(citation.Parse(text).Authors) > 0
}
