package rule

// A Forest is a union-find structure in which each set is known by its least member.
type Forest []uint32

// NewForest returns n sets of one member each.
func NewForest(n int) Forest {
	f := make(Forest, n)
	for i := range f {
		f[i] = uint32(i)
	}
	return f
}

// Find returns the least member of the set that holds i.
func (f Forest) Find(i uint32) uint32 {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

// Union joins the sets that hold i and j.
func (f Forest) Union(i, j uint32) {
	i, j = f.Find(i), f.Find(j)
	f[max(i, j)] = min(i, j)
}
