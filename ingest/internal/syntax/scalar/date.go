package scalar

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/citewalk/citewalk/ingest/internal/lazy"
)

// The reasons why Date gives no date. They are worded as things to count.
var (
	errMalformedDate = errors.New("malformed date")
	errAmbiguousDate = errors.New("date that may have its day or its month first")
	errOtherYear     = errors.New("date that disagrees with the year")
)

// Date returns the day or the month that s names, as "2012-09-26" or "2012-09". Of a
// range it returns the start. It returns "" if s names no month: "2012", "Spring 2012".
//
// year is the year that the record states, or 0. It completes a date such as
// "SEP 26", and a date in any other year is an error.
func Date(s string, year int) (string, error) {
	d, err := readDate(s)
	if err != nil || d.month == 0 {
		return "", err
	}
	d.year = cmp.Or(d.year, year)
	if year != 0 && d.year != year {
		return "", errOtherYear
	}
	day := time.Date(d.year, time.Month(d.month), max(d.day, 1), 0, 0, 0, 0, time.UTC)
	if d.year < minYear || d.year > maxYear || int(day.Month()) != d.month {
		return "", errMalformedDate
	}
	if d.day == 0 {
		return day.Format("2006-01"), nil
	}
	return day.Format(time.DateOnly), nil
}

// A calendarDate has zero for each part that is not given.
type calendarDate struct{ year, month, day int }

var (
	timeOfDay = lazy.Pattern(`[T ]\d\d?:\d\d.*`)
	datePart  = lazy.Pattern(`\d+|\pL+`)
)

func readDate(s string) (calendarDate, error) {
	for _, layout := range [...]string{time.DateOnly, "20060102"} {
		if t, err := time.Parse(layout, s); err == nil {
			return calendarDate{t.Year(), int(t.Month()), t.Day()}, nil
		}
	}
	if len(Digits(s)) == len("2006") || undated().MatchString(s) {
		return calendarDate{}, nil
	}
	s = timeOfDay().ReplaceAllLiteralString(norm.NFKC.String(s), "")

	const mostParts = 12
	var (
		d                   calendarDate
		numbers             []int // other than the year
		yearFirst, hasWords bool
	)
	for _, part := range datePart().FindAllString(strings.ToLower(s), mostParts) {
		n, err := strconv.Atoi(part)
		switch {
		case err != nil:
			d.month = cmp.Or(d.month, months[part])
			hasWords = hasWords || strings.Trim(part, "年月日") != ""
		case len(part) <= 2:
			numbers = append(numbers, n)
		case len(part) != len("2006"):
			return d, errMalformedDate
		case d.year == 0:
			d.year, yearFirst = n, len(numbers) == 0
		}
	}
	switch {
	case len(numbers) == 0:
	case d.month != 0:
		d.day = numbers[0]
	case hasWords, d.year == 0 && len(numbers) > 2:
		return d, errMalformedDate
	case len(numbers) == 1:
		d.month = numbers[0]
	case yearFirst, numbers[1] > 12, numbers[0] == numbers[1]:
		d.month, d.day = numbers[0], numbers[1]
	case numbers[0] > 12, strings.Contains(s, "."): // dots follow the day in every country that uses them
		d.day, d.month = numbers[0], numbers[1]
	default:
		return d, errAmbiguousDate
	}
	return d, nil
}

// months knows the names in English, French, German and Spanish.
var months = func() map[string]int {
	numbers := map[string]int{}
	for i, names := range [...]string{
		"jan january janv janvier januar ene enero",
		"feb february févr février februar febrero",
		"mar march mars mär märz marzo",
		"apr april avr avril abr abril",
		"may mai mayo",
		"jun june juin juni junio",
		"jul july juil juillet juli julio",
		"aug august août ago agosto",
		"sep sept september septembre septiembre",
		"oct october octobre okt oktober octubre",
		"nov november novembre noviembre",
		"dec december déc décembre dez dezember dic diciembre",
	} {
		for name := range strings.FieldsSeq(names) {
			numbers[name] = i + 1
		}
	}
	return numbers
}()

// JoinDate writes a date that is given in fields of its own so that Date reads it.
// The month may be a number or a name. Without a year or a month there is no date.
func JoinDate(year int, month, day string) string {
	if year == 0 || month == "" {
		return ""
	}
	// A range of months, such as 9-10, must not pass for a month and a day.
	if day == "" && strings.Trim(month, "0123456789-–/ ") == "" {
		month = digitRun().FindString(month)
	}
	return strings.TrimSpace(fmt.Sprint(year, " ", month, " ", day))
}
