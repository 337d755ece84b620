package check

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// Venues knows what a corpus has of each venue.
type Venues struct {
	// Read returns the venues of a year.
	Read func(year int) ([]store.VenueYear, error)
	// LastYear is that of the corpus's newest papers, and BuildYear that of its build.
	LastYear, BuildYear int

	mu    sync.Mutex
	years map[int][]venueYear
}

type venueYear struct {
	store.VenueYear
	name match.Venue
}

const (
	// fewestPapers of a venue in a year can show that the corpus has all of them.
	fewestPapers = 10
	// leastFill is the share of a volume's pages that its papers must fill. Front matter and blank
	// pages take the rest. As many of a year's papers must be in such volumes.
	leastFill = 0.85
	// fewestAliases is how many papers must have two names for those to be of one venue. A few may
	// be a meeting's papers that were merged with a journal's.
	fewestAliases = 3
)

func (v *Venues) of(year int) ([]venueYear, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if venues, ok := v.years[year]; ok {
		return venues, nil
	}
	rows, err := v.Read(year)
	if err != nil {
		return nil, err
	}
	venues := make([]venueYear, len(rows))
	for i, row := range rows {
		venues[i].VenueYear = row
		if i > 0 && rows[i-1].Name == row.Name {
			venues[i].name = venues[i-1].name
		} else {
			venues[i].name = match.NewVenue(row.Name)
		}
	}
	if v.years == nil {
		v.years = map[int][]venueYear{}
	}
	v.years[year] = venues
	return venues, nil
}

// Covered reports whether the corpus evidently has all papers of a reference's venue and year. A
// corpus on one subject has many papers of a journal too, but they leave most of its pages empty.
// Without page numbers, only a catalogue is trusted.
func (v *Venues) Covered(cited *record.Record) (bool, error) {
	if !isPaper(cited) || cited.Venue == "" || cited.Year == 0 || cited.Year >= v.BuildYear {
		return false, nil
	}
	venues, err := v.of(cited.Year)
	name := match.NewVenue(cited.Venue)
	volumes := map[[2]string]*store.VenueYear{} // by spelling and volume
	for _, row := range venues {
		// A journal's last year may have been under way when the dump was made.
		if !row.name.Is(name) || cited.Year >= v.LastYear && !row.name.IsMeeting() {
			continue
		}
		key := [2]string{row.Name, row.Volume}
		if volumes[key] == nil {
			volumes[key] = new(store.VenueYear)
		}
		addTo(volumes[key], &row.VenueYear)
	}
	papers, inWhole := map[string]int{}, map[string]int{} // by spelling
	hasVolume := cited.Volume == ""
	for key, volume := range volumes {
		// A year may have two volumes, and the corpus only one.
		hasVolume = hasVolume || key[1] == "" || strings.Trim(key[1], "ABCDE ") == strings.Trim(cited.Volume, "ABCDE ")
		papers[key[0]] += volume.Papers
		if isWhole(volume) {
			inWhole[key[0]] += volume.Papers
		}
	}
	for spelling, n := range inWhole {
		if hasVolume && n >= fewestPapers && float64(n) >= leastFill*float64(papers[spelling]) {
			return true, nil
		}
	}
	return false, err
}

// isPaper reports whether a reference may be to a paper of a journal or a meeting.
func isPaper(cited *record.Record) bool {
	return slices.Contains([]record.Type{record.Unknown, record.Article, record.Conference, record.Chapter}, cited.Type)
}

func addTo(sum, v *store.VenueYear) {
	sum.Papers += v.Papers
	sum.Listed += v.Listed
	sum.Paged += v.Paged
	sum.Pages += v.Pages
	sum.FirstPages += v.FirstPages
	sum.Squares += v.Squares
}

// isWhole reports whether some papers are evidently all of their volume.
func isWhole(v *store.VenueYear) bool {
	if 2*v.Paged < v.Papers {
		return 2*v.Listed > v.Papers && v.Papers >= fewestPapers
	}
	// Numbers that are spread evenly over a range have a variance of a twelfth of its square.
	n := float64(v.Paged)
	mean := float64(v.FirstPages) / n
	span := math.Sqrt(12 * (float64(v.Squares)/n - mean*mean))
	return 2*v.Paged >= fewestPapers && float64(v.Pages) >= leastFill*span
}

// AreOne reports whether the records of other papers show a name to be one of a paper's venue.
func (v *Venues) AreOne(name string, p *snapshot.Paper) (bool, error) {
	venues, err := v.of(p.Year)
	given := match.NewVenue(name)
	isOwn := func(venue string) bool {
		return slices.ContainsFunc(p.Members, func(m snapshot.Member) bool { return m.Venue == venue })
	}
	papers := 0
	for _, row := range venues {
		if row.Name != row.Usual && (isOwn(row.Usual) && row.name.Is(given) || isOwn(row.Name) && match.NewVenue(row.Usual).Is(given)) {
			papers += row.Papers
		}
	}
	return papers >= fewestAliases, err
}
