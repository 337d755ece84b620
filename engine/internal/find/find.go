// Package find looks for the entries of a bibliography in a snapshot.
package find

import (
	"cmp"
	"slices"
	"strings"

	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// An Outcome is a match, or some candidates, or neither.
type Outcome struct {
	Match      *snapshot.Paper
	Candidates []*snapshot.Paper
	// Doubt says why the candidates are no match.
	Doubt string
	// Others are the papers that were weighed in vain. Only Weighed sets them.
	Others []*snapshot.Paper
}

// maxCandidates is as many as a person will choose among.
const maxCandidates = 8

// Entry looks for the paper that r cites: by an identifier, if its other fields do
// not belie that, and else by those fields.
func Entry(s *snapshot.Snapshot, r *record.Record) (Outcome, error) {
	return search(s, r, (*finder).nearMisses)
}

// Weighed is Entry for a caller that judges the near misses itself. If nothing fits, the outcome
// has no candidates, but Others.
func Weighed(s *snapshot.Snapshot, r *record.Record) (Outcome, error) {
	const mostOthers = 3 * weighed
	return search(s, r, func(f *finder, _ []*snapshot.Paper) Outcome {
		return Outcome{Others: f.inOrder[:min(len(f.inOrder), mostOthers)]}
	})
}

// search calls otherwise if nothing fits, with the papers that r's identifier names.
func search(s *snapshot.Snapshot, r *record.Record, otherwise func(*finder, []*snapshot.Paper) Outcome) (Outcome, error) {
	identified, err := byIdentifier(s, r)
	if err != nil {
		return Outcome{}, err
	}
	if r.Title == "" && len(identified) > 0 {
		return among(identified, "several papers carry its identifier"), nil
	}
	f := newFinder(s, r)
	for _, p := range identified {
		f.weigh(p)
	}
	// Each step is slower than the last, and is taken only if that found nothing.
	for _, step := range []func() []int{nothing, f.sameTitle, f.similar, f.samePlace, f.otherAcronyms} {
		for _, number := range step() {
			if f.papers[number] != nil {
				continue
			}
			p, err := s.Paper(number)
			if err != nil {
				return Outcome{}, err
			}
			f.weigh(p)
		}
		if chosen := match.Choose(f.scores); len(chosen) > 0 {
			return among(f.list(f.closest(chosen)), "several papers fit it equally well"), nil
		}
	}
	return otherwise(f, identified), nil
}

// nearMisses returns what a user may have meant by an entry that matches none of the papers weighed.
// identified are those that its identifier names.
func (f *finder) nearMisses(identified []*snapshot.Paper) Outcome {
	described := f.matchesWithoutIDs()
	switch {
	case len(described) > 0 && len(identified) > 0:
		return doubt(slices.Concat(described, identified), "its identifier names one paper, and its other fields another")
	case len(described) > 0:
		return doubt(described, "all fits but its identifier")
	case len(identified) > 0:
		return doubt(slices.Concat(identified, f.list(f.namesakes), f.list(f.homonyms)), "its identifier names a paper with another title")
	case len(f.namesakes) > 0:
		return doubt(f.list(f.namesakes), "its title fits, but too little else does")
	}
	return doubt(f.list(f.homonyms), "its title fits, but its authors or details do not")
}

// matchesWithoutIDs returns those of the papers weighed that the entry would match, were its
// DOI or arXiv id mistyped.
func (f *finder) matchesWithoutIDs() []*snapshot.Paper {
	if f.entry.ArXiv == "" && len(f.entry.DOIs) == 0 {
		return nil
	}
	bare := *f.entry
	bare.ArXiv, bare.DOIs = "", nil
	again := newFinder(f.snapshot, &bare)
	for _, c := range f.scores {
		again.weigh(f.papers[c.Work])
	}
	return again.list(match.Choose(again.scores))
}

// doubt returns the first few of the papers, each once, as candidates.
func doubt(papers []*snapshot.Paper, why string) Outcome {
	o := Outcome{Doubt: why}
	for _, p := range papers {
		isListed := slices.ContainsFunc(o.Candidates, func(other *snapshot.Paper) bool { return other.Number == p.Number })
		if !isListed && len(o.Candidates) < maxCandidates {
			o.Candidates = append(o.Candidates, p)
		}
	}
	return o
}

func among(papers []*snapshot.Paper, why string) Outcome {
	if len(papers) == 1 {
		return Outcome{Match: papers[0]}
	}
	return doubt(papers, why)
}

// byIdentifier returns the papers that the first of r's identifiers to find any finds.
func byIdentifier(s *snapshot.Snapshot, r *record.Record) ([]*snapshot.Paper, error) {
	ids := slices.Clone(r.SameAs)
	if r.ArXiv != "" {
		ids = append(ids, "arxiv:"+r.ArXiv)
	}
	for _, doi := range r.DOIs {
		ids = append(ids, "doi:"+doi)
	}
	for _, id := range ids {
		if papers, err := s.Find(id); len(papers) > 0 || err != nil {
			return papers, err
		}
	}
	return nil, nil
}

// readings returns the ways to take an entry. Free text that looked like a
// formatted reference may have been a title after all.
func readings(r *record.Record) []match.Profile {
	profiles := []match.Profile{match.NewProfile(r, 0)}
	if r.Text != "" && r.Text != r.Title {
		whole := &record.Record{Title: r.Text, DOIs: r.DOIs, ArXiv: r.ArXiv}
		// A short title is shared by chance, so the year beside its authors must still count.
		const shortTitleWords = 4
		if len(r.Authors) > 0 && len(strings.Fields(r.Title)) <= shortTitleWords {
			whole.Year = r.Year
		}
		profiles = append(profiles, match.NewProfile(whole, 0))
	}
	return profiles
}

// A finder is the search for one entry's paper.
type finder struct {
	snapshot *snapshot.Snapshot
	entry    *record.Record
	tokens   []token // of its text, if it came as one
	readings []match.Profile

	papers    map[int]*snapshot.Paper // those weighed
	inOrder   []*snapshot.Paper       // the same, the likeliest first
	scores    []match.Candidate
	namesakes []match.Candidate // those that have the entry's title, and may have its authors
	homonyms  []match.Candidate // those that have its very title, whatever else they have
}

func newFinder(s *snapshot.Snapshot, r *record.Record) *finder {
	return &finder{snapshot: s, entry: r, tokens: tokensOf(r.Text), readings: readings(r), papers: map[int]*snapshot.Paper{}}
}

// weigh scores the entry against the paper as fused, and as each member has it.
func (f *finder) weigh(p *snapshot.Paper) {
	const maxMembers = 8
	f.papers[p.Number] = p
	f.inOrder = append(f.inOrder, p)
	best, namesake := 0, false
	for i := -1; i < min(len(p.Members), maxMembers) && (i < 0 || len(p.Members) > 1); i++ {
		r := p.Record
		if i >= 0 {
			r = p.Members[i].Record
			r.ArXiv = cmp.Or(r.ArXiv, p.ArXiv)
		}
		work := match.NewProfile(&r, p.Members[max(i, 0)].Namesakes)
		readings := f.readings
		if cut := cutAround(f.tokens, f.entry, &r); cut != nil {
			readings = append(slices.Clip(readings), match.NewProfile(cut, 0))
		}
		for _, entry := range readings {
			score, fits := match.CitesIn(f.snapshot, entry, work)
			best, namesake = max(best, score), namesake || fits
		}
	}
	c := match.Candidate{Work: p.Number, Score: best}
	f.scores = append(f.scores, c)
	if namesake {
		f.namesakes = append(f.namesakes, c)
	}
	if f.hasTitleOf(p) {
		f.homonyms = append(f.homonyms, c)
	}
}

// hasTitleOf reports whether the entry's title is the paper's. One word, such as "Introduction", says too little.
func (f *finder) hasTitleOf(p *snapshot.Paper) bool {
	title := markup.Plain(f.entry.Title)
	return strings.Contains(title, " ") && lettersOf(title) == lettersOf(markup.Plain(p.Title))
}

func (f *finder) list(candidates []match.Candidate) []*snapshot.Paper {
	slices.SortStableFunc(candidates, func(a, b match.Candidate) int { return b.Score - a.Score })
	var papers []*snapshot.Paper
	for _, c := range candidates[:min(len(candidates), maxCandidates)] {
		papers = append(papers, f.papers[c.Work])
	}
	return papers
}
