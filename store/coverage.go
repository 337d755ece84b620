package store

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/citewalk/citewalk/store/snapshot"
)

// Coverage says where the papers of a generation come from, and when they appeared.
type Coverage struct {
	// Sources has the largest first, and is never nil.
	Sources []SourceCoverage `json:"sources"`
	// FirstYear and LastYear leave out years that look like misprints. They are zero
	// if no paper has a year.
	FirstYear int `json:"first_year"`
	LastYear  int `json:"last_year"`
}

// SourceCoverage counts the papers that have a record from one source. A paper that
// was merged from several sources counts for each.
type SourceCoverage struct {
	Name   string `json:"name"`
	Papers int    `json:"papers"`
}

const (
	// firstJournalYear is when the first scholarly journals appeared. An earlier year
	// is taken for a misprint, as is one that is more than a year after the build.
	firstJournalYear = 1665
	// One paper in outlierRatio is left out at each end of the range of years, since a
	// large corpus also has misprints that look like real years.
	outlierRatio = 10_000
	// coverageSample is how many papers are read to estimate a coverage.
	coverageSample = 4000
)

// Coverage returns what the build counted. If the manifest lacks that, it is
// estimated from evenly spaced papers, which can miss a very small source.
func (g *Generation) Coverage() (Coverage, error) {
	if g.manifest.Coverage != nil {
		return *g.manifest.Coverage, nil
	}
	total := g.snapshot.Len()
	step := 1 + total/coverageSample
	var numbers []int
	for number := 0; number < total; number += step {
		numbers = append(numbers, number)
	}
	counts := newPaperCounts()
	for p, err := range g.snapshot.Select(slices.Values(numbers)) {
		if err != nil {
			return Coverage{}, err
		}
		counts.add(p, min(step, total-p.Number))
	}
	return *counts.coverage(g.manifest.Built), nil
}

// A paperCounts counts papers by source, by year and by venue. Calls of add may be concurrent.
type paperCounts struct {
	mu       sync.Mutex
	bySource map[string]int
	byYear   map[int]int
	byVenue  venueCounts // of an overlay, only the changes from its base
}

func newPaperCounts() *paperCounts {
	return &paperCounts{bySource: map[string]int{}, byYear: map[int]int{}, byVenue: venueCounts{}}
}

// add counts p as n papers, or takes it away if n is −1.
func (c *paperCounts) add(p *snapshot.Paper, n int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.byYear[p.Year] += n
	c.byVenue.add(p, n)
	var counted []string
	for i := range p.Members {
		source := p.Members[i].Source
		if !slices.Contains(counted, source) {
			counted = append(counted, source)
			c.bySource[source] += n
		}
	}
}

func (c *paperCounts) coverage(built time.Time) *Coverage {
	sources := []SourceCoverage{}
	for name, papers := range c.bySource {
		if papers > 0 {
			sources = append(sources, SourceCoverage{name, papers})
		}
	}
	slices.SortFunc(sources, func(a, b SourceCoverage) int {
		return cmp.Or(b.Papers-a.Papers, cmp.Compare(a.Name, b.Name))
	})

	years := slices.Sorted(maps.Keys(c.byYear))
	years = slices.DeleteFunc(years, func(year int) bool { return year < firstJournalYear || year > built.Year()+1 })
	first := c.firstPastOutliers(years)
	slices.Reverse(years)
	last := c.firstPastOutliers(years)
	return &Coverage{Sources: sources, FirstYear: first, LastYear: last}
}

// firstPastOutliers returns the first of years by which more than one in outlierRatio
// of their papers have been seen, or zero if there are no years.
func (c *paperCounts) firstPastOutliers(years []int) int {
	total := 0
	for _, year := range years {
		total += c.byYear[year]
	}
	seen := 0
	for _, year := range years {
		seen += c.byYear[year]
		if seen > total/outlierRatio {
			return year
		}
	}
	return 0
}
