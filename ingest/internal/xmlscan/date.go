package xmlscan

import "time"

// Timestamp returns an ISO 8601 date, with or without a time, in Unix seconds.
// It returns zero for anything else.
func Timestamp(s string) int64 {
	if len(s) == len(time.DateOnly) {
		s += "T00:00:00Z" // package time reads RFC 3339 several times faster than other layouts
	}
	for _, layout := range [...]string{time.RFC3339, time.DateTime} {
		if t, err := time.Parse(layout, s); err == nil {
			return t.Unix()
		}
	}
	return 0
}

// Year returns the first run of exactly four digits in s that can be a year, or zero.
func Year(s string) int {
	year, digits := 0, 0
	for i := 0; i <= len(s); i++ {
		if i < len(s) && s[i] >= '0' && s[i] <= '9' {
			year, digits = year*10+int(s[i]-'0'), digits+1
			continue
		}
		if digits == 4 && year >= 1000 && year < 2200 {
			return year
		}
		year, digits = 0, 0
	}
	return 0
}
