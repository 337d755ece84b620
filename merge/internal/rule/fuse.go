package rule

import (
	"cmp"
	"slices"

	"github.com/citewalk/citewalk/ingest/record"
	"github.com/citewalk/citewalk/merge/internal/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// Fuse makes a paper of members, which are in order of trust. Each field comes from
// the first member that has it. For where and when it was published, preprints and
// CiteSeer's records come after all others. retracted says that
// another paper is a notice of this one's retraction.
func Fuse(members []snapshot.Member, aliases []string, retracted bool) *snapshot.Paper {
	p := &snapshot.Paper{Members: members}
	p.Source, p.Key = members[0].Source, members[0].Key
	for i := range members {
		m := &members[i]
		if m.Type != record.Preprint && m.Source != "citeseer" {
			fillOutlet(&p.Record, &m.Record)
		}
	}
	for i := range members {
		m := &members[i]
		fillOutlet(&p.Record, &m.Record)
		p.Title, p.Text, p.URL = cmp.Or(p.Title, m.Title), cmp.Or(p.Text, m.Text), cmp.Or(p.URL, m.URL)
		p.OpenCopy = cmp.Or(p.OpenCopy, m.OpenCopy)
		if len(p.Authors) == 0 {
			p.Authors = m.Authors
		}
		p.ArXiv = cmp.Or(p.ArXiv, m.ArXiv)
		if m.ArXiv != "" && m.ArXiv != p.ArXiv {
			p.SameAs = append(p.SameAs, "arxiv:"+m.ArXiv) // joined by a correction
		}
		p.SameAs = append(p.SameAs, m.SameAs...)
		// A paper's only member is stored as the paper, and "why" needs these of it.
		p.Retracts = append(p.Retracts, m.Retracts...)
		p.Record.Members = append(p.Record.Members, m.Members...)
	}
	correctSlips(&p.Record, members)
	p.Type = cmp.Or(ancillaryType(members), p.Type)
	p.Date = firstDate(members, p.Year)
	correctByArXivID(&p.Record, members)
	p.Abstract = bestAbstract(members)
	p.Retracted = retracted || saysRetracted(members)
	if p.Title != "" {
		p.Text = ""
	}
	p.SameAs = Distinct(append(p.SameAs, aliases...))
	return p
}

func fillOutlet(p, m *record.Record) {
	p.Year = cmp.Or(p.Year, m.Year)
	if !m.Type.IsAncillary() {
		p.Type = cmp.Or(p.Type, m.Type)
	}
	p.Venue = cmp.Or(p.Venue, m.Venue)
	// A preprint's "volume", such as abs/1209.5809, is not a journal's.
	if m.Type != record.Preprint || p.Venue == m.Venue {
		p.Volume, p.Issue, p.Pages = cmp.Or(p.Volume, m.Volume), cmp.Or(p.Issue, m.Issue), cmp.Or(p.Pages, m.Pages)
	}
	for _, doi := range m.DOIs {
		if !slices.Contains(p.DOIs, doi) {
			p.DOIs = append(p.DOIs, doi)
		}
	}
}

// ancillaryType returns the first ancillary type among the members, or Unknown. It outweighs other
// types, since many sources file all that a journal prints as articles, but not a curated source's.
func ancillaryType(members []snapshot.Member) (ancillary record.Type) {
	for i := range members {
		m := &members[i]
		if m.Type.IsAncillary() {
			ancillary = cmp.Or(ancillary, m.Type)
		} else if m.Curated && m.Type != record.Unknown {
			return record.Unknown
		}
	}
	return ancillary
}

// correctSlips replaces a year, volume or pages that the published members outvote, unless one of
// those is authoritative.
func correctSlips(p *record.Record, members []snapshot.Member) {
	if len(members) <= majority {
		return
	}
	var voters []*record.Record
	for i := range members {
		m := &members[i]
		if m.Type == record.Preprint {
			continue
		}
		if match.IsAuthoritative(&m.Record, m.Curated) {
			return
		}
		voters = append(voters, &m.Record)
	}
	p.Year = prevailing(p, voters, func(r *record.Record) int { return r.Year }).Year
	p.Volume = prevailing(p, voters, func(r *record.Record) string { return r.Volume }).Volume
	p.Pages = prevailing(p, voters, match.FirstPage).Pages
}

// prevailing returns the first voter with the commonest value of a field, if that outvotes p's, and else p.
func prevailing[T comparable](p *record.Record, voters []*record.Record, field func(*record.Record) T) *record.Record {
	var missing T
	votes := map[T]int{}
	for _, r := range voters {
		votes[field(r)]++
	}
	delete(votes, missing)
	winner, needed := p, majority*max(1, votes[field(p)])
	for _, r := range voters {
		if n := votes[field(r)]; n >= needed {
			winner, needed = r, n+1
		}
	}
	return winner
}

// ProfileOf returns the profile that a member is compared by.
func ProfileOf(m *snapshot.Member) *match.Profile {
	p := match.NewProfile(&m.Record)
	p.Curated, p.Namesakes = m.Curated, m.Namesakes
	return p
}
