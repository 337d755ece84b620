package staging

import "context"

// Has reports whether a publication has this id.
func (s *DB) Has(source, key string) (bool, error) {
	works, err := s.liveWorks(source, key)
	_, tag := cutTag(key)
	return works.tagged(tag) != nil, err
}

// Empty removes all the records of a source, or if that is "", what a table alone brought. b is
// an empty batch. Empty does it as if b were the complete source, or the complete table.
func (s *DB) Empty(ctx context.Context, b *Batch, source, table string, allowShrink bool) (Outcome, error) {
	rules := Rules{Complete: true, Table: table, AllowShrink: true}
	b.sources = s.State.sourcesOfTable(table)
	if source != "" {
		b.sources[source] = true
	}
	if !allowShrink {
		if err := s.checkShrink(ctx, b, rules); err != nil {
			return Outcome{}, err
		}
	}
	// The checkpoints go first. Were one to outlast a kill, a harvest would skip the removed records.
	if _, err := s.DropCheckpoints(b.sources); err != nil {
		return Outcome{}, err
	}
	return s.Apply(ctx, b, rules)
}
