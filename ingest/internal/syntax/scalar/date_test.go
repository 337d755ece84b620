package scalar

import (
	"errors"
	"testing"
)

func TestDate(t *testing.T) {
	for _, c := range []struct {
		text string
		year int
		want string
		err  error
	}{
		{"2012-09-26", 0, "2012-09-26", nil},
		{"2012-09-26T23:00:00-05:00", 2012, "2012-09-26", nil},
		{"20120926", 0, "2012-09-26", nil},
		{"2012/9//", 0, "2012-09", nil},
		{"2012-09-00", 0, "2012-09", nil},
		{"2012-09-26/2013-01-01", 0, "2012-09-26", nil},
		{"2012年9月26日", 0, "2012-09-26", nil},
		{"Tue, 3 Apr 2007 22:04:11 GMT", 0, "2007-04-03", nil},
		{"27-30 June 2016", 0, "2016-06-27", nil},
		{"3 juin 2012", 0, "2012-06-03", nil},
		{"2012 Sep-Oct", 0, "2012-09", nil},
		{"SEP 26", 2012, "2012-09-26", nil},
		{"9/26/2012", 0, "2012-09-26", nil},
		{"26/9/2012", 0, "2012-09-26", nil},
		{"01.02.2024", 0, "2024-02-01", nil},
		{JoinDate(2012, "9-10", ""), 2012, "2012-09", nil},
		{JoinDate(2012, "1", "2"), 2012, "2012-01-02", nil},
		{"2012.0", 2012, "", nil},
		{"2012-2013", 0, "", nil},
		{"Spring 2012", 0, "", nil},
		{"in press", 0, "", nil},
		{"01/02/2024", 2024, "", errAmbiguousDate},
		{"2011-12-31", 2012, "", errOtherYear},
		{"2013-02-29", 0, "", errMalformedDate},
		{"2012-13", 0, "", errMalformedDate},
		{"3 giugno 2012", 0, "", errMalformedDate},
		{"1/2/12", 2012, "", errMalformedDate},
		{"SEP 26", 0, "", errMalformedDate},
	} {
		if got, err := Date(c.text, c.year); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%q in %d: got %q, %v; want %q, %v", c.text, c.year, got, err, c.want, c.err)
		}
	}
}
