package merge

import (
	"cmp"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/ingest/record"
)

// A claim says that an id names a record. Ids are known by a 64-bit hash: among a
// hundred million of them, the odds that any two collide are 1 in 3,700.
type claim struct {
	id     uint64
	record uint32
	// weakness decides between records that claim one id, as when a DOI is on a
	// book and its chapters. The least wins.
	weakness uint8
}

// claims are sharded by the top bits of the id.
type claims [shards][]claim

func compareClaims(a, b claim) int {
	if a.id != b.id {
		return cmp.Compare(a.id, b.id)
	}
	return cmp.Or(cmp.Compare(a.weakness, b.weakness), cmp.Compare(a.record, b.record))
}

func hashID(parts ...string) uint64 {
	var room [128]byte
	id := room[:0]
	for _, part := range parts {
		id = append(id, part...)
	}
	return xxhash.Sum64(id)
}

func (c *claims) add(one claim) {
	shard := &c[one.id>>(64-shardBits)]
	*shard = append(*shard, one)
}

// claimsOf appends the claims of r, without its number.
func claimsOf(list []claim, r *record.Record, rank rank) []claim {
	add := func(id uint64, class uint8) {
		list = append(list, claim{id: id, weakness: class<<4 | uint8(rank.source()>>4)})
	}
	const (
		own = iota
		registered
		whole
		first
		further
	)
	add(hashID(r.Source, ":", r.Key), own)
	for i, doi := range r.DOIs {
		switch id := hashID("doi:", doi); {
		case doi == r.Key:
			add(id, registered)
		case r.Type == record.Book || r.Type == record.Proceedings:
			add(id, whole)
		case i == 0:
			add(id, first)
		default:
			add(id, further)
		}
	}
	if r.ArXiv != "" && r.Source != "arxiv" {
		add(hashID("arxiv:", r.ArXiv), first)
	}
	for _, id := range r.SameAs {
		add(hashID(id), further)
	}
	return list
}

// strongest returns the claims to an id that no other is stronger than.
func (c *claims) strongest(id uint64) []claim {
	shard := c[id>>(64-shardBits)]
	at, found := searchHashes(len(shard), id<<shardBits, func(i int) uint64 { return shard[i].id << shardBits })
	if !found {
		return nil
	}
	const enough = 64 // to see that they disagree
	end := at + 1
	for end < min(len(shard), at+enough) && shard[end].id == id && shard[end].weakness == shard[at].weakness {
		end++
	}
	return shard[at:end]
}

// named returns the strongest claims to an id as a record of the given source
// writes it: a key in that source, a full id, or any form that ParseID takes.
func (c *claims) named(source, id string) []claim {
	if found := c.strongest(hashID(source, ":", id)); found != nil {
		return found
	}
	if found := c.strongest(hashID(id)); found != nil {
		return found
	}
	if full := record.ParseID(id); full != "" && full != id {
		return c.strongest(hashID(full))
	}
	return nil
}
