package rank

import "context"

// coupling sums over the seeds the number of references shared with the seed.
func coupling(ctx context.Context, q *Query) (Ranking, error) {
	return shared(ctx, q, references, citers)
}
