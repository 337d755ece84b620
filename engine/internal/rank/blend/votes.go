package blend

import "math"

// countVotes has each list vote for the candidates that it names.
func (s *survey) countVotes() {
	attention := make([]float64, len(s.seeds))
	for i := range s.lists {
		for _, k := range s.lists[i].shared {
			attention[k] += s.lists[i].vote()
		}
	}
	for i := range s.lists {
		l := &s.lists[i]
		vote, square := l.vote(), l.cosine*l.cosine
		var perSeed, follows float64
		for _, k := range l.shared {
			perSeed += vote / attention[k]
			follows += 1 / float64(s.seeds[k].citers+2)
		}
		inTime := s.timeliness(l.paper)
		onTopic, kinship := s.profile.judge(s.graph.Document(l.paper))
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
			f[votedOnTopic] += float32(l.cosine * onTopic * onTopic)
			f[likestList] = max(f[likestList], float32(l.cosine))
			f[namingLists]++
			f[meanLikeness] += float32(l.cosine)
			f[votedInTime] += float32(square * inTime)
			if l.isSeed {
				f[votedBySeeds] += float32(l.cosine * l.fresh)
				f[seedsCiting]++
			}
		}
	}
}

// seedGroups is how many seeds are told apart where each counts once. With more seeds,
// some count as one.
const seedGroups = 64

// countCocitations compares each candidate with each seed by the lists that name both.
// measureCiters completes the cosines.
func (s *survey) countCocitations() {
	groups := min(seedGroups, len(s.seeds))
	shares := make([]float32, groups*len(s.candidates))
	share := make([]float32, len(s.seeds))
	for k, seed := range s.seeds {
		share[k] = float32(1 / math.Sqrt(float64(seed.citers+2)))
	}
	for i := range s.lists {
		l := &s.lists[i]
		for _, v := range l.references {
			if at := int(s.places.At(v)) - 1; at >= 0 {
				for _, k := range l.shared {
					shares[at*groups+k%seedGroups] += share[k]
				}
			}
		}
	}
	for i := range s.candidates {
		f := &s.candidates[i].Features
		for _, share := range shares[i*groups:][:groups] {
			if share > 0 {
				f[seedsCocited] += 1 / float32(groups)
				f[cocitedEvenly] += sqrt(share)
				f[cocitedMost] = max(f[cocitedMost], share)
			}
		}
	}
}
