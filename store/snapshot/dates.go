package snapshot

import (
	"math"
	"time"
)

const monthOnly = "2006-01"

// Date returns the date of the paper with the given number as yyyymmdd, with zeros for
// what is unknown: 20120926, 20120900, 20120000 or 0. It does not unpack the catalogue,
// except once for a snapshot of version 1, which knows only years.
func (s *Snapshot) Date(paper int) (int, error) {
	if paper >= 0 && paper < s.dates.n {
		return int(s.dates.at(paper)), nil
	}
	if err := s.checkNumber(paper); err != nil {
		return 0, err
	}
	dates, err := s.catalogueDates()
	if err != nil {
		return 0, err
	}
	return int(dates[paper]), nil
}

// Year is Date for the paper's year, which is later than its date if it was a preprint first.
func (s *Snapshot) Year(paper int) (int, error) {
	if paper >= 0 && paper < s.years.n {
		return int(s.years.at(paper)), nil
	}
	date, err := s.Date(paper)
	return date / 10000, err
}

func (s *Snapshot) readCatalogueDates() ([]uint32, error) {
	dates := make([]uint32, s.papers)
	for p, err := range s.Papers() {
		if err != nil {
			return nil, err
		}
		dates[p.Number] = p.sortableDate()
	}
	return dates, nil
}

func (p *Paper) sortableDate() uint32 {
	year, month, day := int(p.shortYear()), time.Month(0), 0
	switch len(p.Date) {
	case len(time.DateOnly):
		if t, err := time.Parse(time.DateOnly, p.Date); err == nil {
			year, month, day = t.Date()
		}
	case len(monthOnly):
		if t, err := time.Parse(monthOnly, p.Date); err == nil {
			year, month = t.Year(), t.Month()
		}
	}
	return uint32(year*10000 + int(month)*100 + day)
}

func (p *Paper) shortYear() uint16 { return uint16(min(max(p.Year, 0), math.MaxUint16)) }
