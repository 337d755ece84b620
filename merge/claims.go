package merge

import (
	"context"
	"math/bits"

	"github.com/citewalk/citewalk/merge/internal/rule"
)

// claims are sharded by the top bits of the id, and each shard is sorted.
type claims [shards][]rule.Claim

func shardOf(id uint64) uint64 { return id >> (64 - shardBits) }

// strongest returns the claims to an id that no other is stronger than.
func (c *claims) strongest(id uint64) []rule.Claim {
	shard := c[shardOf(id)]
	at, found := searchHashes(len(shard), id<<shardBits, func(i int) uint64 { return shard[i].ID << shardBits })
	if !found {
		return nil
	}
	return rule.Strongest(shard[at:])
}

// owners hold what rule.Owner returns for each id that is claimed. They are sharded as claims are.
// Each shard is a hash table with linear probing, in which a lookup misses the cache once. A map
// would miss it two or three times, for each of a corpus's references.
type owners [shards][]owner

type owner struct {
	id    uint64
	paper int32
	used  bool
}

func (b *build) owners(ctx context.Context, c *claims, p *rule.Papers) (*owners, error) {
	o := new(owners)
	_, err := parallel(ctx, b, "listing ids", shards, 1, func(_ *struct{}, shard int) error {
		sorted := c[shard]
		o[shard] = make([]owner, 3*len(sorted)/2+1)
		for i, claim := range sorted {
			if slot := o.slot(claim.ID); !slot.used {
				*slot = owner{claim.ID, int32(rule.Owner(rule.Strongest(sorted[i:]), p.Of)), true}
			}
		}
		return nil
	})
	return o, err
}

func (o *owners) firstSlot(id uint64) (table []owner, at uint64) {
	table = o[shardOf(id)]
	at, _ = bits.Mul64(id<<shardBits, uint64(len(table)))
	return table, at
}

// prefetch brings the slots of some ids into the cache. In so short a loop the processor waits for
// many at once. The result means nothing, and only keeps the compiler from dropping the loads.
func (o *owners) prefetch(ids []uint64) (sum int32) {
	for _, id := range ids {
		table, at := o.firstSlot(id)
		sum += table[at].paper
	}
	return sum
}

// slot returns the one that holds an id, or the unused one where it belongs.
func (o *owners) slot(id uint64) *owner {
	table, at := o.firstSlot(id)
	for table[at].used && table[at].id != id {
		at++
		if at == uint64(len(table)) {
			at = 0
		}
	}
	return &table[at]
}

func (o *owners) of(id uint64) int {
	if slot := o.slot(id); slot.used {
		return int(slot.paper)
	}
	return rule.Unclaimed
}
