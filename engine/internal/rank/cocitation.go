package rank

import "context"

// cocitation sums over the seeds the number of citers shared with the seed.
func cocitation(ctx context.Context, q *Query) (Ranking, error) {
	return shared(ctx, q, citers, references)
}
