package merge

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSearchHashesAgreesWithBisection(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		// Shifts bunch the values, and make repeats.
		shift := random.IntN(64)
		draw := func() uint64 { return random.Uint64() >> shift << random.IntN(shift+1) }
		hashes := make([]uint64, random.IntN(200))
		for i := range hashes {
			hashes[i] = draw()
		}
		slices.Sort(hashes)
		for _, want := range append([]uint64{0, 1<<64 - 1, draw(), draw()}, hashes...) {
			at, found := searchHashes(len(hashes), want, func(i int) uint64 { return hashes[i] })
			if i, ok := slices.BinarySearch(hashes, want); at != i || found != ok {
				t.Fatalf("%x in %x: got %d, %t, want %d, %t", want, hashes, at, found, i, ok)
			}
		}
	}
}
