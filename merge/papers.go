package merge

import (
	"github.com/citewalk/citewalk/merge/internal/rule"
	"github.com/citewalk/citewalk/store/snapshot"
)

// contents fuses each paper only as the snapshot is written.
func (b *build) contents(papers *rule.Papers, citations []snapshot.Citation) snapshot.Contents {
	return snapshot.Contents{
		Papers: papers.Len(), Citations: citations,
		Paper: func(number int) (*snapshot.Paper, []uint32, error) {
			records := papers.Members(number)
			members := make([]snapshot.Member, len(records))
			for i, r := range records {
				if err := b.member(r, &members[i]); err != nil {
					return nil, nil, err
				}
			}
			return rule.Fuse(members, b.aliases[number], b.retracted[number]), rule.Terms(records, b.digest), nil
		},
	}
}

// paperFingerprint is a hash of all that contents makes a paper from.
func (b *build) paperFingerprint(papers *rule.Papers, number int) (hash uint64) {
	for _, id := range b.aliases[number] { // which are in no order
		hash += rule.HashID(id)
	}
	if b.retracted[number] {
		hash++
	}
	for _, r := range papers.Members(number) {
		hash = hashNumbers(hash, b.recordHash(r), uint64(b.namesakes[r]))
	}
	return hash
}

// member sets m to a record, with what the build knows about it.
func (b *build) member(i uint32, m *snapshot.Member) error {
	r, err := b.records.Get(int(i))
	if err == nil {
		*m = snapshot.Member{Record: *r, Curated: b.curated[r.Source], Namesakes: int(b.namesakes[i])}
	}
	return err
}
