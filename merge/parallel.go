package merge

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// chunkSize is how many small items a worker takes at a time.
const chunkSize = 1024

// parallel calls do for each of n items on all cores, in chunks of that size, and
// reports progress under the name of the stage. Each worker has a state of its own
// to gather results in. Which items it gets varies from run to run, so callers
// sort what they gather.
func parallel[State any](ctx context.Context, b *build, stage string, n, chunk int, do func(*State, int) error) ([]*State, error) {
	states := make([]*State, runtime.GOMAXPROCS(0))
	var next, done atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for w := range states {
		states[w] = new(State)
		group.Go(func() error {
			for ctx.Err() == nil {
				from := int(next.Add(int64(chunk))) - chunk
				if from >= n {
					return nil
				}
				to := min(from+chunk, n)
				for i := from; i < to; i++ {
					if err := do(states[w], i); err != nil {
						return err
					}
				}
				b.opts.Progress.Report(stage, int(done.Add(int64(to-from))), n)
			}
			return ctx.Err()
		})
	}
	return states, group.Wait()
}
