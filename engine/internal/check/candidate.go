package check

import (
	"cmp"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// The values of a field of match.Fields.
const (
	wrong = iota - 1
	unknown
	right
)

// A field is one that the matcher compares.
type field struct {
	name    string
	outcome func(*match.Fields) *int
	value   func(*record.Record) string
	// weight is how much it says about which paper is meant.
	weight int
}

var fields = []field{
	{"title", func(f *match.Fields) *int { return &f.Title }, func(r *record.Record) string { return plain(r.Title) }, 4},
	{"authors", func(f *match.Fields) *int { return &f.Authors }, authorsOf, 2},
	{"year", func(f *match.Fields) *int { return &f.Year }, yearOf, 1},
	{"venue", func(f *match.Fields) *int { return &f.Venue }, func(r *record.Record) string { return plain(r.Venue) }, 1},
	{"volume", func(f *match.Fields) *int { return &f.Volume }, func(r *record.Record) string { return r.Volume }, 1},
	{"pages", func(f *match.Fields) *int { return &f.Pages }, func(r *record.Record) string { return r.Pages }, 1},
}

// A candidate is a paper, and how a reference compares with it. A field is right if any of the
// paper's records bears it out, and else wrong if any contradicts it.
type candidate struct {
	match.Fields
	cited *record.Record
	paper *snapshot.Paper
	// witnesses has, for each wrong field, the most trusted record that contradicts it.
	witnesses map[string]*record.Record

	matched       bool // the matcher takes the reference for this paper
	identified    bool // the paper has its DOI or its arXiv id
	citesPreprint bool
	isPreprint    bool // no record of the paper says that it was published
}

func (c *Checker) newCandidate(cited *record.Record, profile match.Profile, p *snapshot.Paper) (*candidate, error) {
	k := &candidate{cited: cited, paper: p, witnesses: map[string]*record.Record{}, isPreprint: true}
	k.OtherKind = true // until a record is of its kind
	k.identified = hasIDOf(p, cited)
	for i := range p.Members {
		member := p.Members[i].Record
		member.ArXiv = cmp.Or(member.ArXiv, p.ArXiv)
		work := match.NewProfile(&member, 0)
		k.isPreprint = k.isPreprint && work.Preprint()
		k.add(match.CompareFields(c.Snapshot, profile, work), &member)
	}
	k.citesPreprint = k.Venue != right && (profile.Preprint() || cited.ArXiv != "" && cited.Venue == "" && len(cited.DOIs) == 0)
	if k.Venue != wrong || !k.NearTitle {
		return k, nil
	}
	isAlias, err := c.Venues.AreOne(cited.Venue, p)
	if isAlias {
		k.Venue = right
	}
	return k, err
}

// add takes in the comparison with one of the paper's records.
func (k *candidate) add(compared match.Fields, member *record.Record) {
	k.NearTitle = k.NearTitle || compared.NearTitle
	k.CloseTitle = k.CloseTitle || compared.CloseTitle
	k.SharesAuthors = k.SharesAuthors || compared.SharesAuthors || compared.Authors == right
	k.OtherKind = k.OtherKind && compared.OtherKind
	k.Distinctive = k.Distinctive || compared.Distinctive
	for _, f := range fields {
		outcome, now := f.outcome(&k.Fields), *f.outcome(&compared)
		if now == wrong {
			k.noteWitness(f, member)
		}
		if *outcome == unknown || now == right {
			*outcome = now
		}
	}
}

// noteWitness keeps the first record that contradicts a field, unless a later one has the value
// that the merge chose. That value has the most records behind it.
func (k *candidate) noteWitness(f field, member *record.Record) {
	first, chosen := k.witnesses[f.name], f.value(&k.paper.Record)
	if first == nil || f.value(member) == chosen && f.value(first) != chosen {
		k.witnesses[f.name] = member
	}
}

// isMeant reports whether the reference is evidently meant for the paper, mistakes and all.
func (k *candidate) isMeant() bool {
	inPlace := k.Year == right && k.Venue == right
	switch {
	case k.identified:
		return k.matched || k.NearTitle || k.SharesAuthors && k.Year != wrong
	case k.OtherKind && k.Venue != right && k.faults() > 0:
		return false // authors give those the titles of their papers
	case (k.Authors == wrong || k.Authors == unknown && k.Venue == wrong) && k.Year != right && k.Venue != right && k.Pages != right:
		return false // it may be a review of the work, or a namesake
	case k.matched && (k.Title != wrong || k.cited.Text != "" && !k.NearTitle):
		return true
	case k.Title == right && k.Distinctive:
		return k.Authors != wrong && k.faults() < 2 || k.SharesAuthors || k.Year == right || k.Venue == right
	case k.Title == right:
		return k.SharesAuthors && (k.Year == right || k.Venue == right) || inPlace
	case k.Pages == right && k.Year != wrong && (k.Venue == right || k.Volume == right):
		return k.SharesAuthors || k.NearTitle
	}
	// The same people often write a second paper with a like title, but seldom in the same place.
	if !k.NearTitle || !k.SharesAuthors || k.Pages == wrong || k.Volume == wrong {
		return false
	}
	// A title often changes between a preprint and its published version.
	isSameVersion := k.citesPreprint == k.isPreprint || k.cited.Venue == "" && !k.citesPreprint
	isClose := k.CloseTitle && k.Year == right && isSameVersion
	return inPlace || k.Authors == right && k.Venue != wrong && (k.matched || isClose)
}

// mayBeOtherVersion reports whether the reference may be right, and name a version that the corpus
// lacks, such as the journal's. It then gives a whole other place: a venue, and a volume or pages.
func (k *candidate) mayBeOtherVersion() bool {
	isUnconfirmed := k.Pages != right && k.Volume != right && k.cited.Volume+k.cited.Pages != ""
	hasOwnPlace := k.Pages == wrong || k.Volume == wrong || isUnconfirmed && (k.Year != right || k.paper.Pages != "")
	return k.Venue == wrong && hasOwnPlace && k.SharesAuthors && !k.identified
}

func (k *candidate) faults() (n int) {
	for _, f := range fields {
		if *f.outcome(&k.Fields) == wrong {
			n++
		}
	}
	return n
}

// points orders the papers that a reference may be meant for.
func (k *candidate) points() (points int) {
	for _, f := range fields {
		points += f.weight * *f.outcome(&k.Fields)
	}
	if k.identified {
		points++
	}
	return points
}

// likeness orders the papers that are shown as the nearest to a reference.
func (k *candidate) likeness() (n int) {
	for _, isAlike := range []bool{k.NearTitle, k.Title == right, k.SharesAuthors} {
		if isAlike {
			n++
		}
	}
	return n
}
