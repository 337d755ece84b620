// Package match finds the work that a citation names, by the rules that a build
// resolves references with. docs/merging.md explains them.
package match

import (
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A Profile is a record in the form in which it is compared.
type Profile struct{ of *match.Profile }

// NewProfile returns the profile of r, which must not change afterwards. namesakes is
// the number of other works that are known to have its title.
func NewProfile(r *record.Record, namesakes int) Profile {
	p := match.NewProfile(r)
	p.Namesakes = namesakes
	return Profile{p}
}

// Preprint reports whether the record describes a preprint, by its type or its venue.
func (p Profile) Preprint() bool { return p.of.Preprint() }

// Terms appends the terms under which a snapshot would index the record.
func (p Profile) Terms(dst []uint32) []uint32 { return p.of.Terms(dst) }

// TitleTerm returns the one of Terms that stands for the whole title.
func (p Profile) TitleTerm() uint32 { return p.of.TitleTerm() }

// Cites scores the evidence that a citation, such as an entry of a bibliography, names a
// work. namesake says that the title fits and the authors may, whatever the score.
// It knows no corpus, so it takes any word for a typo of one that looks alike.
func Cites(citation, work Profile) (score int, namesake bool) {
	return cites(match.Matcher{}, citation, work)
}

// CitesIn is Cites for a work of a snapshot. Two words that are both well known there, such as
// Iran and Iraq, are different words.
func CitesIn(s *snapshot.Snapshot, citation, work Profile) (score int, namesake bool) {
	return cites(matcherOf(s), citation, work)
}

func matcherOf(s *snapshot.Snapshot) match.Matcher {
	if s == nil {
		return match.Matcher{}
	}
	return match.Matcher{Known: func(term uint32) bool { return isWellKnown(s, term) }}
}

// isWellKnown estimates what a build counts. The index lists papers under their authors' names
// too, so a sample of those with the term shows how many have it in their title.
func isWellKnown(s *snapshot.Snapshot, term uint32) bool {
	const sampleSize = 8
	minTitles := match.MinTitles(s.Len())
	if s.Frequency(term) < minTitles {
		return false
	}
	papers := s.Postings(term, nil)
	sample, inTitle := min(len(papers), sampleSize), 0
	for i := range sample {
		paper, err := s.Paper(int(papers[i*len(papers)/sample]))
		if err != nil {
			return false // as with the index, damage is for Verify to report
		}
		if slices.Contains(match.NewProfile(&paper.Record).WordTerms(nil), term) {
			inTitle++
		}
		if inTitle*len(papers) >= minTitles*sample {
			return true
		}
	}
	return false
}

func cites(m match.Matcher, citation, work Profile) (score int, namesake bool) {
	v := m.Cites(citation.of, work.of)
	if v.Veto != "" {
		return 0, false
	}
	return v.Score, v.Namesake
}

// A Candidate has the fields Work, a number of the caller's, and Score, by Cites.
type Candidate = match.Candidate

// Choose returns the candidates that a citation may name, best first. One alone is a
// match, and several are too close to call. It reorders candidates.
func Choose(candidates []Candidate) []Candidate { return match.Choose(candidates) }

// A Person is an author's name taken apart.
type Person struct {
	// Surname is the family name as it is written. It is empty for an institution.
	Surname string
	// Family is its last word and Given the first other word or initial, both folded.
	Family, Given string
}

// ParsePerson takes a name in any usual order.
func ParsePerson(name string) (p Person) {
	p.Surname, p.Family, p.Given = match.SplitName(name)
	return p
}

// Fields has an int for each of Title, Authors, Year, Venue, Volume and Pages: 1 if a citation
// has it right, −1 if it has it wrong, and 0 if that cannot be told. NearTitle, CloseTitle,
// SharesAuthors, Distinctive and OtherKind say whether a citation with mistakes may still be meant for the work.
type Fields = match.Fields

// CompareFields looks for mistakes in a citation of a work of a snapshot. Other ways to write
// the same, such as initials or an abbreviated venue, are none. If s is nil, a typo in the record
// counts as the citation's.
func CompareFields(s *snapshot.Snapshot, citation, work Profile) Fields {
	return matcherOf(s).CompareFields(citation.of, work.of)
}

// A Venue is the name of a journal or a meeting. Its method Is reports whether another is
// beyond doubt the same, and IsMeeting whether its words say that it is a meeting.
type Venue = match.Venue

// NewVenue parses the name of a venue.
func NewVenue(name string) Venue { return match.NewVenue(name) }
