package check

import (
	"slices"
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
	// The papers must fill one in mostPageRatio of the pages that their numbers imply. Front matter,
	// and numbers that go on from another volume, take the rest.
	mostPageRatio = 3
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
		venues[i] = venueYear{row, match.NewVenue(row.Name)}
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
	isPaper := !slices.Contains([]record.Type{record.Book, record.Proceedings, record.Thesis, record.Report, record.Preprint}, cited.Type)
	if !isPaper || cited.Venue == "" || cited.Year == 0 || cited.Year >= v.BuildYear {
		return false, nil
	}
	venues, err := v.of(cited.Year)
	name := match.NewVenue(cited.Venue)
	covers := func(row venueYear) bool {
		// A journal's last year may have been under way when the dump was made.
		if row.Papers < fewestPapers || !row.name.Is(name) || cited.Year >= v.LastYear && !row.name.IsMeeting() {
			return false
		}
		if 2*row.Paged < row.Papers {
			return row.Listed >= fewestPapers
		}
		impliedPages := 2 * row.FirstPages / row.Paged
		return mostPageRatio*row.Pages >= impliedPages
	}
	return slices.ContainsFunc(venues, covers), err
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
