package merge

import "github.com/citewalk/citewalk/merge/internal/rule"

// claims are sharded by the top bits of the id, and each shard is sorted.
type claims [shards][]rule.Claim

func (c *claims) add(one rule.Claim) {
	shard := &c[one.ID>>(64-shardBits)]
	*shard = append(*shard, one)
}

// strongest returns the claims to an id that no other is stronger than.
func (c *claims) strongest(id uint64) []rule.Claim {
	shard := c[id>>(64-shardBits)]
	at, found := searchHashes(len(shard), id<<shardBits, func(i int) uint64 { return shard[i].ID << shardBits })
	if !found {
		return nil
	}
	return rule.Strongest(shard[at:])
}
