package store

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/hashlist"
	"github.com/citewalk/citewalk/store/snapshot"
)

// The file of fingerprints has an entry for each paper of a whole snapshot:
//
//	fingerprint:u64 searchHash:u64 textHash:u64
const fingerprintSize = 3 * 8

func (n *paperNotes) encode(fingerprint func(paper int) uint64) []byte {
	b := make([]byte, 0, fingerprintSize*len(n.textHashes))
	for paper := range n.textHashes {
		b = le.AppendUint64(b, fingerprint(paper))
		b = le.AppendUint64(b, n.searchHashes[paper])
		b = le.AppendUint64(b, n.textHashes[paper])
	}
	return b
}

// baseSources counts the papers of the last whole snapshot, which may be g's own.
func (g *Generation) baseSources() []SourceCoverage {
	if g.snapshot.Base() != nil {
		return g.manifest.BaseSources
	}
	return g.manifest.Coverage.Sources
}

// writeOverlay writes a snapshot that stores only the papers which the last whole one lacks. It
// fills in the notes on the others.
func writeOverlay(ctx context.Context, dir string, d Draft, current *Generation, papers *paperNotes) (*snapshot.Snapshot, error) {
	base, suffix := current.snapshot, ""
	if base.Base() != nil {
		base, suffix = base.Base(), baseSuffix
	}
	links := map[string]string{
		snapshotFile + suffix: snapshotFile + baseSuffix,
		memoFile + suffix:     memoFile + baseSuffix,
		rosterFile:            rosterFile,
		fingerprintsFile:      fingerprintsFile,
	}
	if current.manifest.has(venuesFile + suffix) {
		links[venuesFile+suffix] = venuesFile + baseSuffix
	}
	for from, to := range links {
		if err := durable.Link(filepath.Join(current.dir, from), filepath.Join(dir, to)); err != nil {
			return nil, err
		}
	}
	entries, release, err := current.mapFile(ctx, fingerprintsFile)
	if err != nil {
		return nil, err
	}
	defer release() //nolint:errcheck // it only unmaps
	kept, dropped := papers.inherit(entries, d.Fingerprint)

	path := filepath.Join(dir, snapshotFile)
	if err := create(path, func(out io.Writer) error { return snapshot.WriteOverlay(ctx, out, d.Contents, base, kept) }); err != nil {
		return nil, err
	}
	if err := papers.counts.inherit(base, current.baseSources(), dropped); err != nil {
		return nil, err
	}
	return snapshot.Open(path)
}

// inherit finds the papers that the base has too, and copies their hashes from its entries. It
// returns each paper's number in the base or −1, and the base's papers that are left over.
func (n *paperNotes) inherit(entries []byte, fingerprint func(paper int) uint64) (kept, dropped []int) {
	inBase := len(entries) / fingerprintSize
	fingerprints := make([]uint64, inBase)
	for number := range fingerprints {
		fingerprints[number] = le.Uint64(entries[number*fingerprintSize:])
	}
	index := hashlist.New(fingerprints)
	kept = make([]int, len(n.textHashes))
	next := 0 // both lists are in the order of the ids, so the base's earlier papers are dealt with
	for paper := range kept {
		kept[paper] = index.Find(fingerprint(paper))
		if kept[paper] < 0 {
			continue
		}
		entry := entries[kept[paper]*fingerprintSize:]
		n.searchHashes[paper] = le.Uint64(entry[8:])
		n.textHashes[paper] = le.Uint64(entry[16:])
		for ; next < kept[paper]; next++ {
			dropped = append(dropped, next)
		}
		next++
	}
	for ; next < inBase; next++ {
		dropped = append(dropped, next)
	}
	return kept, dropped
}

// inherit counts the papers of a base, whose sources are given, but for those that are dropped.
func (c *paperCounts) inherit(base *snapshot.Snapshot, sources []SourceCoverage, dropped []int) error {
	for _, source := range sources {
		c.bySource[source.Name] += source.Papers
	}
	for paper := range base.Len() {
		year, err := base.Year(paper)
		if err != nil {
			return err
		}
		c.byYear[year]++
	}
	for p, err := range base.Select(slices.Values(dropped)) {
		if err != nil {
			return err
		}
		c.add(p, -1)
	}
	return nil
}
