package blend

import (
	"math"
	"math/bits"
	"slices"
)

// Features is the evidence for one candidate.
type Features [Inputs]float32

const (
	// These are measured against the best candidate's, on a logarithmic scale.
	walked        = iota
	cocited       // by the seeds shared with each list that names it
	voted         // by list.vote
	votedSharply  // by the likest lists alone
	votedLately   // by the newest lists
	votedPerSeed  // each seed has one vote, which it shares among its lists
	followsSeeds  // the chance that a seed's citer cites it too, summed
	votedByKin    // by lists that the seeds' authors wrote
	reconstructed // by the mix of lists that best makes up the bibliography
	votedBySeeds  // by the seeds' own lists
	coupled       // its references that seeds cite
	popularity    // its citers
	momentum      // its citers, by their freshness
	titleNearby   // its title is like those of the likest lists
	authorNearby  // its authors wrote the likest lists

	// These stand for themselves.
	likestList   // the best cosine of a list that names it
	namingLists  // how many do
	loyalty      // their share of its citers
	meanLikeness // their cosines, over its citers
	seedsCocited // the share of the seeds that it is cited beside
	seedsCiting
	seedsCited
	ownCosine // of its own list
	couplingShare
	referenceCount
	citerCount
	citersFreshness
	yearKnown
	yearsOld
	seedsOlder // the share of the seeds that are older
	seedsNewer
	titleLikeness // to all the seeds' together
	titleNearest  // to the likest seed's
	authorSeeds   // the most seeds that one of its authors wrote
	authorRarity  // the same, with little-cited seeds counting more
	authorShare   // the share of its authors that wrote a seed

	// These are the same for all candidates, and say how far to trust the others.
	seedCount
	seedsCiters
	bestCosine

	// Inputs is the number of features.
	Inputs
	relative = likestList
)

// measure fills in the features, but for the walk's.
func (s *survey) measure() {
	text := s.readText()
	s.countVotes(text)
	s.reconstruct()
	var years []int
	var citers, cosine float64
	for _, seed := range s.seeds {
		if citers += math.Log1p(float64(seed.citers)); seed.year != 0 {
			years = append(years, seed.year)
		}
	}
	slices.Sort(years)
	for i := range s.lists {
		cosine = max(cosine, s.lists[i].cosine)
	}
	var best [relative]float32
	for i := range s.candidates {
		c := &s.candidates[i]
		f := &c.Features
		s.measureLinks(c)
		s.measureYear(c, years)
		text.measure(i, f)
		f[seedCount], f[seedsCiters], f[bestCosine] = log1p(len(s.seeds)), float32(citers)/float32(len(s.seeds)), float32(cosine)
		for k := range best {
			best[k] = max(best[k], f[k])
		}
	}
	const floor = 0.003
	for i := range s.candidates {
		f := &s.candidates[i].Features
		for k, most := range best {
			if f[k] > 0 {
				f[k] = log1p(f[k] / most / floor)
			}
		}
	}
}

func log1p[T int | float32 | float64](x T) float32 { return float32(math.Log(1 + float64(x))) }

// countVotes has each list vote for the candidates that it names.
func (s *survey) countVotes(text *text) {
	attention := make([]float64, len(s.seeds))
	for i := range s.lists {
		for _, k := range s.lists[i].shared {
			attention[k] += s.lists[i].vote()
		}
	}
	// With over 64 seeds some share a bit, and the count is rough.
	beside := make([]uint64, len(s.candidates))
	for i := range s.lists {
		l := &s.lists[i]
		vote, square := l.vote(), l.cosine*l.cosine
		var perSeed, follows float64
		var seeds uint64
		for _, k := range l.shared {
			perSeed, follows = perSeed+vote/attention[k], follows+1/float64(s.seeds[k].citers+2)
			seeds |= 1 << (k % 64)
		}
		kinship := text.kinship(s.base.Sketch(l.paper))
		if place := s.places.At(l.paper); place > 0 {
			s.candidates[int(place)-1].Features[ownCosine] = float32(math.Sqrt(l.cosine))
		}
		for _, v := range l.references {
			at := int(s.places.At(v)) - 1
			if at < 0 {
				continue
			}
			f := &s.candidates[at].Features
			f[cocited] += float32(len(l.shared))
			f[voted] += float32(vote)
			f[votedSharply] += float32(square * square * l.fresh)
			f[votedLately] += float32(square * l.fresh * l.fresh * l.fresh)
			f[votedPerSeed] += float32(perSeed)
			f[followsSeeds] += float32(follows)
			f[votedByKin] += float32(vote * kinship)
			f[likestList] = max(f[likestList], float32(l.cosine))
			f[namingLists]++
			f[meanLikeness] += float32(l.cosine)
			if beside[at] |= seeds; l.isSeed {
				f[votedBySeeds] += float32(l.cosine * l.fresh)
				f[seedsCiting]++
			}
		}
	}
	for i, seeds := range beside {
		s.candidates[i].Features[seedsCocited] = float32(bits.OnesCount64(seeds)) / float32(min(64, len(s.seeds)))
	}
}

// measureLinks adds what a candidate's own links say, and scales the counts of votes.
func (s *survey) measureLinks(c *Candidate) {
	f := &c.Features
	references, citers := s.read(c.Vertex)
	var seeds, common int
	var coupling, fresh, sampled float64
	for _, v := range references {
		if !s.noSeed(v) {
			seeds++
		}
		if n := s.cited.At(v); n > 0 {
			common, coupling = common+1, coupling+n
		}
	}
	for v := range sample(citers) {
		fresh, sampled = fresh+s.freshness(v), sampled+1
	}
	fresh /= max(1, sampled)
	n := float32(len(citers))
	f[coupled] = float32(coupling / math.Sqrt(float64(len(references)+3)))
	f[couplingShare] = float32(common) / float32(len(references)+2)
	f[popularity], f[momentum], f[citersFreshness] = n, n*float32(fresh), float32(fresh)
	f[loyalty] = f[namingLists] / (n + 1)
	f[meanLikeness] = float32(math.Sqrt(float64(f[meanLikeness] / (n + 1))))
	f[namingLists], f[seedsCiting], f[seedsCited] = log1p(f[namingLists]), log1p(f[seedsCiting]), log1p(seeds)
	f[referenceCount], f[citerCount] = log1p(len(references)), log1p(n)
}

// measureYear places a candidate among the seeds' known years, which are in order.
func (s *survey) measureYear(c *Candidate, years []int) {
	f := &c.Features
	f[yearsOld], f[seedsOlder], f[seedsNewer] = log1p(s.age(c.Vertex)), 0.4, 0.4
	if year := s.graph.Year(c.Vertex); year != 0 && len(years) > 0 {
		older, _ := slices.BinarySearch(years, year)
		upTo, _ := slices.BinarySearch(years, year+1)
		f[yearKnown], f[seedsOlder], f[seedsNewer] = 1, float32(older)/float32(len(years)), float32(len(years)-upTo)/float32(len(years))
	}
}
