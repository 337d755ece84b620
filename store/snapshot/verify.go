package snapshot

import (
	"cmp"
	"context"
	"hash/crc32"
	"slices"
	"sort"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"
)

// Verify reads the whole file, and checks every checksum and invariant.
func (s *Snapshot) Verify(ctx context.Context) error {
	if err := s.verifyChecksums(); err != nil {
		return err
	}
	checks := []func(context.Context) error{s.verifyCatalogue, s.verifyAbstracts, s.verifyGraph, s.verifyIndexes}
	if s.base != nil {
		if err := cmp.Or(s.base.verifyChecksums(), s.verifyOverlay()); err != nil {
			return err
		}
		checks = append(checks, s.base.verifyAbstracts, s.base.verifyIndexes)
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, check := range checks {
		group.Go(func() error { return check(ctx) })
	}
	return group.Wait()
}

func (s *Snapshot) verifyChecksums() error {
	for _, sec := range s.sections {
		if crc32.Checksum(sec.data, castagnoli) != sec.crc {
			return s.damaged("section %q fails its checksum", sec.name)
		}
	}
	return nil
}

func (s *Snapshot) verifyCatalogue(ctx context.Context) error {
	number, previous := 0, ""
	for p, err := range s.Papers() {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		id := p.ID()
		if id <= previous {
			return s.damaged("paper %s is out of order", id)
		}
		if len(p.Members) == 0 || p.Members[0].ID() != id {
			return s.damaged("paper %s is not named after its first member", id)
		}
		holder, index := s.locate(number)
		for _, name := range p.ids() {
			want := hashEntry(hashID(name), uint32(index))
			if _, ok := sort.Find(holder.ids.len(), func(i int) int { return cmp.Compare(want, holder.ids.at(i)) }); !ok {
				return s.damaged("%s does not find paper %s", name, id)
			}
		}
		if v, ok := s.graph.Vertex(number); ok && s.graph.Paper(v) != number {
			return s.damaged("paper %s has another paper's vertex", id)
		}
		if s.dates.n > 0 && (s.dates.at(number) != uint64(p.sortableDate()) || s.years.at(number) != uint64(p.shortYear())) {
			return s.damaged("paper %s has two dates", id)
		}
		if s.IsAncillary(number) != p.Type.IsAncillary() {
			return s.damaged("paper %s has two types", id)
		}
		number++
		previous = id
	}
	return nil
}

func (s *Snapshot) verifyAbstracts(ctx context.Context) error {
	var b block
	for i := range s.abstracts.frames.len() {
		err := s.readBlock(&s.abstracts, i, &b)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (s *Snapshot) verifyGraph(ctx context.Context) error {
	g := &s.graph
	var links []uint32
	var edges int
	// The two directions hold the same edges if these sums of their hashes agree.
	var forward, backward uint64
	for v := range uint32(g.Len()) {
		if err := ctx.Err(); err != nil {
			return err
		}
		var references int
		links, references = g.Links(v, links)
		if len(links) == 0 || slices.Contains(links, v) {
			return s.damaged("vertex %d has no links, or cites itself", v)
		}
		firstLeaf := uint32(g.Len() - g.leaves)
		if v >= firstLeaf && (len(links) > 1 || links[0] >= firstLeaf) {
			return s.damaged("vertex %d is no leaf", v)
		}
		if back, ok := g.Vertex(g.Paper(v)); !ok || back != v {
			return s.damaged("vertex %d has another vertex's paper", v)
		}
		edges += references
		for _, cited := range links[:references] {
			forward += hashEdge(v, cited)
		}
		for _, citer := range links[references:] {
			backward += hashEdge(citer, v)
		}
	}
	if edges != g.edges || forward != backward {
		return s.damaged("the references and the citers are not the same edges")
	}
	return nil
}

func hashEdge(citing, cited uint32) uint64 {
	var b [8]byte
	le.PutUint64(b[:], hashEntry(citing, cited))
	return xxhash.Sum64(b[:])
}

func (s *Snapshot) verifyIndexes(ctx context.Context) error {
	for _, index := range []hashIndex{s.ids, s.terms} {
		for i := 1; i < index.len(); i++ {
			if index.at(i-1) >= index.at(i) {
				return s.damaged("an index is out of order at entry %d", i)
			}
		}
	}
	var papers []uint32
	for i := range s.terms.len() {
		if err := ctx.Err(); err != nil {
			return err
		}
		papers = s.readPostings(s.postingList(uint32(s.terms.at(i)>>32)), papers)
		if len(papers) == 0 {
			return s.damaged("term %d has no papers", i)
		}
	}
	return nil
}
