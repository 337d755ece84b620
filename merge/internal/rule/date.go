package rule

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/ingest/record"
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
