package flow

import (
	"context"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
)

type disk struct{}

func (disk) OpenRead(_ context.Context, path string) (io.ReadCloser, error)   { return os.Open(path) }
func (disk) OpenWrite(_ context.Context, path string) (io.WriteCloser, error) { return os.Create(path) }

// runJob is an engine in memory. It keeps no order that a real one need not, and runs
// some parts twice, keeping the second attempt.
func runJob(t *testing.T, job *Job, inputs []Input, random *rand.Rand) error {
	t.Helper()
	steps := Steps()
	waiting := make([]map[int][][]byte, len(steps))
	for i := range waiting {
		waiting[i] = map[int][][]byte{}
	}
	deliver := func(b Batch) { waiting[b.Step][b.Part] = append(waiting[b.Step][b.Part], b.Data) }
	first, err := job.Start(inputs)
	if err != nil {
		return err
	}
	for _, b := range first {
		deliver(b)
	}
	for step, parts := range waiting {
		for _, part := range slices.Sorted(maps.Keys(parts)) {
			var sent []Batch
			for range 1 + random.IntN(5)/4 {
				batches := parts[part]
				random.Shuffle(len(batches), func(i, j int) { batches[i], batches[j] = batches[j], batches[i] })
				sent = nil
				if err := job.Run(t.Context(), disk{}, step, part, slices.Values(batches), func(b Batch) { sent = append(sent, b) }); err != nil {
					return err
				}
			}
			for _, b := range sent {
				if !slices.Contains(steps[b.Step].From, step) {
					t.Fatalf("%q sends to %q, which does not list it", steps[step].Name, steps[b.Step].Name)
				}
				deliver(b)
			}
		}
	}
	return nil
}
