package explore

import (
	"cmp"
	"context"
	"slices"

	"github.com/citewalk/citewalk/engine/internal/graph"
)

// MaxTopics is the most that a bibliography is divided into.
const MaxTopics = 8

const (
	// maxClustered bounds the seeds that are compared with each other. Any more join the
	// topic that is nearest to them.
	maxClustered = 400
)

var Join, Attach, Growth, MinShare = float32(0.4), float32(0.15), float32(0.0), 30

// A cluster is some of the profiles, by index.
type cluster []int

// mean returns a paper's mean affinity to the members, given its affinity to each profile.
func (c cluster) mean(affinity []float32) float32 {
	var sum float32
	for _, member := range c {
		sum += affinity[member]
	}
	return sum / float32(len(c))
}

// near returns the papers that weigh most in the members' surroundings, but for the seeds.
func (c cluster) near(g *graph.View, profiles []Profile, seeds []uint32) (near []uint32) {
	const count = 16
	sum := g.NewVector()
	defer sum.Release()
	for _, member := range c {
		for _, e := range profiles[member].vectors[surroundings] {
			sum.Add(e.key, float64(e.weight))
		}
	}
	noSeed := func(v uint32) bool {
		_, found := slices.BinarySearch(seeds, v)
		return !found
	}
	for _, s := range g.Best(count, sum.Support(), sum.At, noSeed) {
		near = append(near, s.Vertex)
	}
	return near
}

// findTopics divides the seeds into topics, the largest first, and leaves out the strays.
func findTopics(ctx context.Context, p *Profiler, w *Weights, seeds []uint32) ([]Topic, error) {
	sample, rest := split(seeds, maxClustered)
	profiles, err := p.Profiles(ctx, sample)
	if err != nil {
		return nil, err
	}
	affinity := w.affinities(profiles, profiles)
	cores, loose := cores(affinity)
	topics := make([]Topic, len(cores))
	for t, core := range cores {
		centrality := map[int]float32{}
		for _, i := range core {
			centrality[i] = core.mean(affinity[i])
		}
		slices.SortStableFunc(core, func(i, j int) int { return cmp.Compare(centrality[j], centrality[i]) })
		for _, i := range core {
			topics[t].Seeds = append(topics[t].Seeds, sample[i])
		}
		topics[t].Near = core.near(p.graph, profiles, seeds)
	}
	attach := func(seed uint32, affinity []float32) {
		if t := nearest(cores, affinity); t >= 0 {
			topics[t].Seeds = append(topics[t].Seeds, seed)
		}
	}
	for _, i := range loose {
		attach(sample[i], affinity[i])
	}
	for part := range slices.Chunk(rest, maxClustered) {
		others, err := p.Profiles(ctx, part)
		if err != nil {
			return nil, err
		}
		for i, row := range w.affinities(others, profiles) {
			attach(part[i], row)
		}
	}
	slices.SortStableFunc(topics, func(a, b Topic) int { return cmp.Compare(len(b.Seeds), len(a.Seeds)) })
	return topics, nil
}

// split returns up to n of the papers, evenly spaced, and the others.
func split(papers []uint32, n int) (sample, rest []uint32) {
	for i, v := range papers {
		if len(sample)*len(papers) <= i*n {
			sample = append(sample, v)
		} else {
			rest = append(rest, v)
		}
	}
	return sample, rest
}

// nearest returns the cluster to which a paper has the greatest mean affinity, or −1 if
// it has little to any.
func nearest(clusters []cluster, affinity []float32) int {
	best, most := -1, Attach
	for i, c := range clusters {
		if mean := c.mean(affinity); mean > most {
			best, most = i, mean
		}
	}
	return best
}

// cores clusters papers by average linkage. It returns the clusters that are large enough
// to be topics, and the papers of the others.
func cores(affinity [][]float32) (cores []cluster, loose []int) {
	l := newLinkage(affinity)
	for {
		a, b, margin := l.closest()
		if a < 0 || margin < 0 {
			break
		}
		l.join(a, b)
	}
	largest := len(slices.MaxFunc(l.clusters, func(a, b cluster) int { return len(a) - len(b) }))
	// Beside a pair, one paper is a third of the bibliography, and no stray.
	least := 1
	if largest > 2 {
		least = min(largest, max(2, len(affinity)/MinShare))
	}
	topics := 0
	for i, c := range l.clusters {
		if len(c) >= least {
			topics++
		} else {
			loose = append(loose, c...)
			l.clusters[i] = nil
		}
	}
	for ; topics > MaxTopics; topics-- {
		a, b, _ := l.closest()
		l.join(a, b)
	}
	return slices.DeleteFunc(l.clusters, func(c cluster) bool { return c == nil }), loose
}

// A linkage is a clustering under way.
type linkage struct {
	// clusters has nil in the place of one that has joined another.
	clusters []cluster
	// mean is the mean affinity between the members of two clusters.
	mean [][]float32
}

func newLinkage(affinity [][]float32) *linkage {
	l := new(linkage)
	for i, row := range affinity {
		l.clusters = append(l.clusters, cluster{i})
		l.mean = append(l.mean, slices.Clone(row))
	}
	return l
}

// closest returns the two clusters whose mean affinity is furthest above what it takes to
// join them, and by how much. a is −1 if there are no two.
func (l *linkage) closest() (a, b int, margin float32) {
	a = -1
	for i, first := range l.clusters {
		if first == nil {
			continue
		}
		for j, second := range l.clusters[:i] {
			if second == nil {
				continue
			}
			m := l.mean[i][j] - Join - Growth*float32(min(len(first), len(second)))
			if a < 0 || m > margin {
				a, b, margin = j, i, m
			}
		}
	}
	return a, b, margin
}

func (l *linkage) join(a, b int) {
	na, nb := float32(len(l.clusters[a])), float32(len(l.clusters[b]))
	for i := range l.mean {
		l.mean[a][i] = (na*l.mean[a][i] + nb*l.mean[b][i]) / (na + nb)
		l.mean[i][a] = l.mean[a][i]
	}
	l.clusters[a] = append(l.clusters[a], l.clusters[b]...)
	l.clusters[b] = nil
}
