package merge

// A forest is a union-find structure in which each set is known by its least member.
type forest []uint32

func newForest(n int) forest {
	f := make(forest, n)
	for i := range f {
		f[i] = uint32(i)
	}
	return f
}

func (f forest) find(i uint32) uint32 {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

func (f forest) union(i, j uint32) {
	i, j = f.find(i), f.find(j)
	f[max(i, j)] = min(i, j)
}
