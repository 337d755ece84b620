// Package arxiv reads arXiv's metadata: OAI-PMH replies in the formats arXiv,
// arXivRaw and oai_dc, the Atom feeds of its API, and the Kaggle snapshot.
package arxiv

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/internal/syntax/scalar"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
)

// A listing is what all of arXiv's formats say about a paper, as they write it.
type listing struct {
	title      string
	journalRef string
	dois       string // any number of them
	comments   string
	abstract   string
	submitted  string // the earliest date that the format gives
}

// describe completes r, whose Key is an arXiv id, but for Authors and Updated.
func (l listing) describe(r *record.Record) {
	r.Source = "arxiv"
	r.Type = record.Preprint
	r.ArXiv = r.Key
	r.URL = "https://arxiv.org/abs/" + r.Key
	r.Year, r.Date = firstPublished(r.Key, l.submitted)
	if len(r.Date) < len(time.DateOnly) {
		r.Absent = record.FieldDate // an earlier reply may have had the day
	}
	r.Abstract = markup.Plain(l.abstract)
	r.Title = markup.Plain(l.title)
	r.Venue = markup.Plain(l.journalRef)
	r.Retracted = announcesWithdrawal(l.comments) || announcesWithdrawal(l.abstract)
	for word := range strings.FieldsSeq(l.dois) {
		for part := range strings.SplitSeq(strings.ReplaceAll(word, ",10.", " 10."), " ") {
			if doi := record.DOI(strings.TrimRight(part, ",;")); doi != "" && !slices.Contains(r.DOIs, doi) {
				r.DOIs = append(r.DOIs, doi)
			}
		}
	}
}

// firstPublished dates the first version of the paper with a valid id. The id holds the
// month in which that was announced. A date after that month is of a later version,
// and one in the year before would disagree with the id, so the month stands for both.
func firstPublished(id, submitted string) (year int, date string) {
	_, number, old := strings.Cut(id, "/")
	if !old {
		number = id
	}
	century := "20"
	if old && number[:2] >= "91" {
		century = "19"
	}
	month := century + number[:2] + "-" + number[2:4]
	year, _ = strconv.Atoi(month[:len("2006")])
	date, _ = scalar.Date(submitted, year)
	if date == "" || date[:len(month)] > month {
		return year, month
	}
	return year, date
}

// withdrawal matches a sentence about this very paper. One about an earlier
// version, a theorem or a submission to a journal is no evidence.
var withdrawal = lazy.Pattern(`(?i)(?:^|[.;,] )(?:` +
	`(?:(?:this|the) )?(?:paper|article|manuscript|submission|preprint|work|draft|note) (?:(?:has been|is being|is|was) )?(?:temporarily )?(?:withdrawn|retracted)` +
	`|(?:we|i|the authors?) (?:have |has )?withdrawn? (?:this|the) (?:paper|article|manuscript|submission|preprint)` +
	`)\b(?: from)?|^(?:withdrawn|retracted)(?:$|[.,;:!]| (?:from|by|due|because|for|as|since)\b)`)

// noticeBytes is how far into a comment or an abstract a notice is looked for.
const noticeBytes = 300

func announcesWithdrawal(text string) bool {
	text = strings.TrimSpace(text)
	text = text[:min(len(text), noticeBytes)]
	// These spare most texts the pattern. They lack the first letter, which may be a capital.
	if !strings.Contains(text, "ithdraw") && !strings.Contains(text, "etracted") && !strings.Contains(text, "ITHDRAW") {
		return false
	}
	text = strings.Join(strings.Fields(text), " ")
	notice := withdrawal().FindString(text)
	isFromJournal := strings.HasSuffix(notice, " from") && !strings.Contains(strings.ToLower(text), "from arxiv")
	return notice != "" && !isFromJournal
}
