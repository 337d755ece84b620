package rule

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// firstDate returns the day or month on which a paper of the given year first appeared,
// or "". A preprint's date stands when the paper is published in a later year, or else
// the paper would be new a second time.
func firstDate(members []snapshot.Member, year int) string {
	var dates []string
	for i := range members {
		m := &members[i]
		agrees := m.Year == year || yearOf(m.Date) == year
		precedes := m.Type == record.Preprint && yearOf(m.Date) < year
		if m.Date != "" && (agrees || precedes) {
			dates = append(dates, m.Date)
		}
	}
	if len(dates) == 0 {
		return ""
	}
	return slices.MinFunc(dates, func(a, b string) int {
		return cmp.Or(yearOf(a)-yearOf(b), precision(b)-precision(a), strings.Compare(a, b))
	})
}

// A year is plainly wrong if it follows that of the arXiv id by more than this.
const (
	preprintDelay    = 1
	publicationDelay = 10 // unless a volume bears it out
)

// correctByArXivID dates a paper by its arXiv id if its year is plainly wrong. The year of a
// curated or an exported member stands.
func correctByArXivID(p *record.Record, members []snapshot.Member) {
	year, month := match.ArXivMonth(p.ArXiv)
	delay := p.Year - year
	if year == 0 || delay <= preprintDelay {
		return
	}
	mayBePublication := delay <= publicationDelay || p.Volume != ""
	vouches := func(m snapshot.Member) bool {
		isTrusted := m.Curated || len(m.Members) > 0
		return m.Year == p.Year && (isTrusted || mayBePublication && !ProfileOf(&m).Preprint())
	}
	if !slices.ContainsFunc(members, vouches) {
		p.Year = year
		p.Date = cmp.Or(firstDate(members, year), fmt.Sprintf("%d-%02d", year, month))
	}
}

// yearOf returns zero for an empty date.
func yearOf(date string) int {
	digits, _, _ := strings.Cut(date, "-")
	year, _ := strconv.Atoi(digits)
	return year
}

// precision is greater for a day than for a month. It is least for 1 January, which
// OpenAlex and others write where they know only the year.
func precision(date string) int {
	if strings.HasSuffix(date, "-01-01") {
		return 0
	}
	return len(date)
}
