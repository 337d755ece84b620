// Package scalar reads the years, times, flags and other single values that
// tables and JSON give as text.
package scalar

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
	"github.com/citewalk/citewalk/ingest/record"
)

// Missing reports whether s is how a database or spreadsheet writes "no value".
func Missing(s string) bool {
	switch s {
	case "", "N/A", "n/a", "N/a", "NA", "n.a.", "N.A.", "#N/A", "<NA>", "NULL", "null", "NaN", "nan", "NaT", "None", `\N`,
		"-", "--", "–", "—", "?":
		return true
	}
	return false
}

const minYear, maxYear = 1000, 2200

var (
	digitRun = lazy.Pattern(`\d+`)
	grouped  = lazy.Pattern(`^(\d{1,3}(?:[,.' ’]\d{3})+|\d+)(?:[.,]0+)?$`)
	exponent = lazy.Pattern(`^(\d)[.,](\d+)[eE]\+?(\d\d?)$`)
	undated  = lazy.Pattern(`(?i)^[(\[]?(?:0+(?:-00)*|9999|n\.? ?d\.?|s\.? ?[ad]\.?|no date|undated|unknown|none|n/?a|tb[ad]|` +
		`in[ -]?press|in prep\w*\.?|forthcoming|to appear|submitted|accepted|under review|unpublished|preprint)[)\]]?$`)
)

// Digits returns a whole number without what a spreadsheet did to it: 2,012,
// 2012.0, 2.012E+03. It returns "" for anything else, or if digits were rounded off.
func Digits(s string) string {
	s = norm.NFKC.String(s)
	if m := grouped().FindStringSubmatch(s); m != nil {
		return strings.Join(digitRun().FindAllString(m[1], -1), "")
	}
	if m := exponent().FindStringSubmatch(s); m != nil {
		if n, _ := strconv.Atoi(m[3]); n <= len(m[2]) && strings.Trim(m[2][n:], "0") == "" {
			return m[1] + m[2][:n]
		}
	}
	return ""
}

// Year returns the year in a number or date: 2012, 2012.0, 2012a, 2012-03-01,
// 1/3/2012, March 2012, the first of 2012-2013. It returns 0 for a missing value
// or a phrase such as "in press". A year of two digits is an error.
func Year(s string) (int, error) {
	if year, err := strconv.Atoi(s); err == nil && minYear <= year && year <= maxYear {
		return year, nil
	}
	if Missing(s) || undated().MatchString(s) {
		return 0, nil
	}
	digits := cmp.Or(Digits(s), norm.NFKC.String(s))
	if day, err := time.Parse("20060102", s); err == nil {
		digits = day.Format(time.DateOnly)
	}
	for _, run := range digitRun().FindAllString(digits, 8) {
		if year, _ := strconv.Atoi(run); len(run) == 4 && minYear <= year && year <= maxYear && s[0] != '-' {
			return year, nil
		}
	}
	return 0, fmt.Errorf("%.40q holds no year of four digits", s)
}

// Bool reads a yes or no. A missing value is no.
func Bool(s string) (bool, error) {
	switch strings.ToLower(s) {
	case "true", "t", "yes", "y", "1", "1.0":
		return true, nil
	case "false", "f", "no", "n", "0", "0.0":
		return false, nil
	}
	if Missing(s) {
		return false, nil
	}
	return false, fmt.Errorf("%.40q is neither true nor false", s)
}

// Pages joins a first and a last page, of which either may be empty.
func Pages(first, last string) string {
	if first == "" || last == "" || first == last {
		return first
	}
	return first + "-" + last
}

// URL returns s if it is an http or https link, else "".
func URL(s string) string {
	scheme, rest, _ := strings.Cut(s, "://")
	if rest == "" || !strings.EqualFold(scheme, "http") && !strings.EqualFold(scheme, "https") {
		return ""
	}
	return s
}

// PMCID returns the full id of an article in PubMed Central, given as "PMC123", as "123" or by
// an address that ends in either. It returns "" for anything else.
func PMCID(s string) string {
	s = strings.TrimSuffix(s, "/")
	number := strings.TrimPrefix(strings.ToUpper(s[strings.LastIndexByte(s, '/')+1:]), "PMC")
	if number == "" || strings.Trim(number, "0123456789") != "" {
		return ""
	}
	return "pmcid:PMC" + number
}

// Title joins a title and its subtitle, unless the title holds it already.
func Title(title, subtitle string) string {
	if strings.Contains(strings.ToLower(title), strings.ToLower(subtitle)) {
		return title
	}
	if title != "" && !strings.ContainsAny(title[len(title)-1:], ".:?!") {
		title += ":"
	}
	return strings.TrimSpace(title + " " + subtitle)
}

var arxivAsNumber = lazy.Pattern(`^(\d{3,4})\.(\d{1,5})$`)

// ArXiv is record.ArXiv for an id that a spreadsheet may have taken for a number,
// and so stripped of its outer zeros. Ids have four digits after the point until
// 2014, and five since.
func ArXiv(s string) string {
	if m := arxivAsNumber().FindStringSubmatch(s); m != nil {
		month, digits := ("0" + m[1])[len(m[1])-3:], 4
		if month >= "1501" {
			digits = 5
		}
		s = month + "." + m[2] + strings.Repeat("0", max(0, digits-len(m[2])))
	}
	return record.ArXiv(s)
}
