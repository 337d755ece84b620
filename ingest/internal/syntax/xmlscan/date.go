package xmlscan

import "time"

// Timestamp returns an ISO 8601 date, with or without a time, in Unix seconds.
// It returns zero for anything else.
func Timestamp(s string) int64 {
	if len(s) == len(time.DateOnly) {
		return midnight(s)
	}
	for _, layout := range [...]string{time.RFC3339, time.DateTime} {
		if t, err := time.Parse(layout, s); err == nil {
			return t.Unix()
		}
	}
	return 0
}

// midnight reads a time.DateOnly, several times faster than time.Parse.
func midnight(s string) int64 {
	year, month, day := number(s[:4]), time.Month(number(s[5:7])), number(s[8:])
	if s[4] != '-' || s[7] != '-' || year < 0 || month < time.January || month > time.December || day < 1 {
		return 0
	}
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if day > 28 && t.Day() != day {
		return 0
	}
	return t.Unix()
}

// number returns the value of a few digits, or -1 if s holds anything else.
func number(s string) int {
	n := 0
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return -1
		}
		n = n*10 + int(s[i]-'0')
	}
	return n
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
