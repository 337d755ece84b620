package scalar

import (
	"fmt"
	"strconv"
	"time"
)

// Day is the length of a day in the unit of Time.
const Day = 24 * 60 * 60

var clocks = []string{"", " 15:04:05", " 15:04", " 15:04:05Z07:00", " 15:04:05Z07", " 15:04:05 MST", "T15:04", "T15:04:05Z0700"}

// Time returns a date, a spreadsheet's day number, or a count of seconds or
// milliseconds since 1970, as Unix seconds; 0 if it is missing. A time without a
// zone is in UTC. A date such as 01/02/2024 is an error, because its month cannot
// be told from its day.
func Time(s string) (int64, error) {
	if Missing(s) || s == "0" {
		return 0, nil
	}
	for _, layout := range [...]string{time.RFC3339, "2006-01-02T15:04:05", time.DateOnly, "20060102", "2006-01", "2006"} {
		if t, err := time.Parse(layout, s); err == nil {
			return t.Unix(), nil
		}
	}
	if t, ok := parseDate(s, time.DateOnly, "2006/1/2", "2.1.2006", "2 Jan 2006", "2 January 2006", "2-Jan-2006",
		"Mon, 2 Jan 2006", "Jan 2, 2006", "January 2, 2006"); ok {
		return t, nil
	}
	dayFirst, okDay := parseDate(s, "2/1/2006")
	monthFirst, okMonth := parseDate(s, "1/2/2006")
	switch {
	case okDay && okMonth && dayFirst != monthFirst:
		return 0, fmt.Errorf("%q may have its day or its month first: write it as 2024-01-31", s)
	case okDay:
		return dayFirst, nil
	case okMonth:
		return monthFirst, nil
	}

	const spreadsheetEpoch = 25569 // the number of 1 January 1970
	switch n, err := strconv.ParseFloat(s, 64); {
	case err != nil:
	case spreadsheetEpoch < n && n < 1e5:
		return int64((n - spreadsheetEpoch) * Day), nil
	case 1e8 <= n && n < 1e10:
		return int64(n), nil
	case 1e11 <= n && n < 1e13:
		return int64(n / 1000), nil
	}
	return 0, fmt.Errorf("%.40q is no date of the form 2024-01-31", s)
}

// parseDate tries each layout with and without a time of day.
func parseDate(s string, layouts ...string) (int64, bool) {
	for _, layout := range layouts {
		for _, clock := range clocks {
			if t, err := time.Parse(layout+clock, s); err == nil {
				return t.Unix(), true
			}
		}
	}
	return 0, false
}
