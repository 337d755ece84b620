package xmlscan

import (
	"fmt"
	"testing"
	"time"
)

func TestTimestampReadsDatesAsPackageTimeDoes(t *testing.T) {
	dates := []string{"2020/01-01", "2020-01/01", "-020-01-01", "2020-+1-01", "2020-01-1 "}
	for _, year := range []int{0, 1900, 2000, 2023, 2024} {
		for month := range 14 {
			for day := range 33 {
				dates = append(dates, fmt.Sprintf("%04d-%02d-%02d", year, month, day))
			}
		}
	}
	for _, date := range dates {
		var want int64
		if day, err := time.Parse(time.DateOnly, date); err == nil {
			want = day.Unix()
		}
		if got := Timestamp(date); got != want {
			t.Errorf("Timestamp(%q) = %d, want %d", date, got, want)
		}
	}
}
