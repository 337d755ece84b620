package merge

import (
	"cmp"
	"slices"

	"github.com/citewalk/citewalk/merge/match"
	"github.com/citewalk/citewalk/store/snapshot"
)

// papers are the clusters, numbered in the order of their ids.
type papers struct {
	of      []uint32 // by record
	start   []uint32 // by paper: where its members are, with one more for the end
	members []uint32
	// aliases holds the ids of records that their source merged into a member.
	aliases map[uint32][]string
}

func newPapers(clusters forest, ranks []rank) *papers {
	n := len(clusters)
	// A paper takes the id of its head, the first member of the best rank.
	heads := newForest(n)
	for r := range uint32(n) {
		if root := clusters.find(r); ranks[r] < ranks[heads[root]] {
			heads[root] = r
		}
	}
	p := &papers{of: make([]uint32, n), members: make([]uint32, n), aliases: map[uint32][]string{}}
	for r := range uint32(n) {
		if heads[clusters.find(r)] == r {
			p.of[r] = uint32(len(p.start))
			p.start = append(p.start, 0)
		}
	}
	p.start = append(p.start, 0)
	for r := range uint32(n) {
		p.of[r] = p.of[heads[clusters.find(r)]]
		p.start[p.of[r]]++
	}
	for i := 1; i < len(p.start); i++ {
		p.start[i] += p.start[i-1]
	}
	for r := n - 1; r >= 0; r-- {
		p.start[p.of[r]]--
		p.members[p.start[p.of[r]]] = uint32(r)
	}
	for paper := range p.len() {
		slices.SortStableFunc(p.membersOf(paper), func(a, b uint32) int { return cmp.Compare(ranks[a], ranks[b]) })
	}
	return p
}

func (p *papers) len() int { return len(p.start) - 1 }

// membersOf returns a paper's records, most trusted first.
func (p *papers) membersOf(paper int) []uint32 { return p.members[p.start[paper]:p.start[paper+1]] }

func (b *build) paper(p *papers, number int) (*snapshot.Paper, error) {
	records := p.membersOf(number)
	members := make([]snapshot.Member, len(records))
	for i, r := range records {
		rec, err := b.records.Get(int(r))
		if err != nil {
			return nil, err
		}
		members[i] = snapshot.Member{Record: *rec, Curated: b.curated[rec.Source], Namesakes: int(b.namesakes[r])}
	}
	return fuse(members, p.aliases[uint32(number)]), nil
}

// terms returns what the snapshot indexes a paper under. The titles of its other
// members count too, since a bibliography may cite the preprint's. CiteSeer's are too
// often garbled.
func (b *build) terms(members []uint32) []uint32 {
	const enough = 6
	list := make([]uint32, 0, 32)
	for i, r := range members[:min(len(members), enough)] {
		if i == 0 || b.ranks[r].source() != rankCiteSeer || len(list) < 3 {
			list = b.memo.digest(r).appendTerms(list)
		}
	}
	return list
}

// gist takes title words and authors from the same members as fuse does.
func (b *build) gist(members []uint32) (gist snapshot.Sketch) {
	for i := 0; i < len(members) && (gist.Words[0] == 0 || gist.Authors[0] == 0); i++ {
		b.memo.digest(members[i]).fillGist(&gist)
	}
	return gist
}

// largest returns the few clusters with the most members.
func (b *build) largest(p *papers) ([]Cluster, error) {
	const few = 5
	var top []int
	for paper := range p.len() {
		at := len(top)
		for at > 0 && len(p.membersOf(top[at-1])) < len(p.membersOf(paper)) {
			at--
		}
		if at < few && len(p.membersOf(paper)) > 1 {
			top = slices.Insert(top[:min(len(top), few-1)], at, paper)
		}
	}
	clusters := []Cluster{}
	for _, number := range top {
		paper, err := b.paper(p, number)
		if err != nil {
			return nil, err
		}
		clusters = append(clusters, Cluster{paper.ID(), paper.Title, len(paper.Members)})
	}
	return clusters, nil
}

// profileOf returns the profile that a member had in the build.
func profileOf(m *snapshot.Member) *match.Profile {
	p := match.NewProfile(&m.Record)
	p.Curated, p.Namesakes = m.Curated, m.Namesakes
	return p
}
