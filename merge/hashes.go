package merge

import (
	"math/bits"
	"sort"
)

// searchHashes returns the first of n sorted hashes that is not below want, and whether
// it is want. Hashes are spread evenly, so their values say where to look, and two
// guesses land within a few places. Bisection would miss the cache at each of twenty steps.
func searchHashes(n int, want uint64, hash func(int) uint64) (int, bool) {
	if n == 0 {
		return 0, false
	}
	place := func(h uint64) int {
		at, _ := bits.Mul64(h, uint64(n))
		return int(at)
	}
	guess := place(want)
	guess = min(max(2*guess-place(hash(guess)), 0), n-1)
	from, to := guess, guess+1
	for step := 4; from > 0 && hash(from) >= want; step *= 2 {
		from, to = max(0, from-step), from+1
	}
	for step := 4; to < n && hash(to-1) < want; step *= 2 {
		from, to = to, min(n, to+step)
	}
	at := from + sort.Search(to-from, func(i int) bool { return hash(from+i) >= want })
	return at, at < n && hash(at) == want
}

// sortHashes returns the items of all parts in order. It deals them into buckets of a
// few by the top of their hashes, which must agree with that order, and has finish sort each.
func sortHashes[T any](parts [][]T, hash func(T) uint64, finish func([]T)) []T {
	n := 0
	for _, part := range parts {
		n += len(part)
	}
	shift := 64 - min(16, bits.Len(uint(n/4)))
	ends := make([]int32, 1<<(64-shift)+1)
	for _, part := range parts {
		for _, item := range part {
			ends[hash(item)>>shift+1]++
		}
	}
	for i := range ends[1:] {
		ends[i+1] += ends[i]
	}
	sorted := make([]T, n)
	for _, part := range parts {
		for _, item := range part {
			bucket := hash(item) >> shift
			sorted[ends[bucket]] = item
			ends[bucket]++
		}
	}
	start := int32(0)
	for _, end := range ends {
		if end > start+1 {
			finish(sorted[start:end])
		}
		start = end
	}
	return sorted
}
