package scalar

import (
	"testing"
	"time"
)

func TestYear(t *testing.T) {
	const refused = -1
	for text, want := range map[string]int{
		"2012": 2012, "2012.0": 2012, "2,012": 2012, "2 012": 2012, "2012a": 2012, "(2012).": 2012, "2012-03-01": 2012, "1/3/2012": 2012,
		"20120301": 2012, "March 2012": 2012, "2012-2013": 2012, "": 0, "N/A": 0, "0": 0, "n.d.": 0, "In press": 0,
		"12": refused, "1/3/12": refused, "20122": refused, "41000": refused, "-2012": refused, "SIGMOD": refused,
	} {
		got, err := Year(text)
		if err != nil {
			got = refused
		}
		if got != want {
			t.Errorf("Year(%q) = %d, want %d", text, got, want)
		}
	}
}

func TestTime(t *testing.T) {
	want := time.Date(2023, 11, 30, 0, 0, 0, 0, time.UTC).Unix()
	for _, text := range []string{
		"2023-11-30", "2023-11-30T01:00:00+01:00", "2023-11-30T00:00:00.123456", "2023-11-30 00:00:00", "2023/11/30 00:00", "30/11/2023",
		"11/30/2023", "30.11.2023", "30 Nov 2023", "Thu, 30 Nov 2023 00:00:00 GMT", "45260", "1701302400", "1701302400000",
	} {
		if got, err := Time(text); got != want || err != nil {
			t.Errorf("Time(%q) = %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"01/02/2024", "yesterday", "17", "2023-13-01"} {
		if got, err := Time(text); err == nil {
			t.Errorf("Time(%q) = %d", text, got)
		}
	}
}

func TestArXiv(t *testing.T) {
	for text, want := range map[string]string{
		"704.001": "0704.0010", "1501.0001": "1501.00010", "1209.5809v2": "1209.5809", "hep-th/9901001": "hep-th/9901001", "3.14": "",
	} {
		if got := ArXiv(text); got != want {
			t.Errorf("ArXiv(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestDigits(t *testing.T) {
	for text, want := range map[string]string{
		"2012.0": "2012", "2,012.00": "2012", "31.000.001": "31000001", "31\u202f000\u202f001": "31000001", "２０２０": "2020",
		"2.020E+03": "2020", "3.10E+07": "", "2.0125E+03": "", "12.5": "", "x": "",
	} {
		if got := Digits(text); got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}
