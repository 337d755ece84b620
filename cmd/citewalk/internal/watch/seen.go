package watch

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/replace"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
	"github.com/citewalk/citewalk/store/snapshot"
)

// A file of seen ids holds their 64-bit hashes, sorted and little-endian. It is named by its
// checksum, so watches that have seen the same ids share it. An id never leaves it: papers
// that come back after a rollback or a removal are not new.

// arrivals are the papers of the current generation that have no id in one file of seen ids.
type arrivals struct {
	papers []engine.Entry
	// seen names the new file of seen ids, which adds the generation's ids to the old ones.
	seen string
	// noBaseline says that there was no sound file to compare with, so that no paper counts as new.
	noBaseline bool
}

func seenDir(data string) string { return filepath.Join(stateDir(data), "seen") }

func seenName(content []byte) string { return fmt.Sprintf("%016x", xxhash.Sum64(content)) }

// findArrivals compares the current generation with the file of seen ids that has the given name.
func findArrivals(ctx context.Context, data, seen string) (*arrivals, error) {
	old, sound, err := readSeen(data, seen)
	if err != nil {
		return nil, err
	}
	g, err := store.Open(data)
	if err != nil {
		return nil, err
	}
	defer g.Close()

	found := &arrivals{noBaseline: !sound}
	var unseen, ids []uint64
	for p, err := range g.Snapshot().Papers() {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		isNew := sound
		ids = appendIDHashes(ids[:0], p)
		for _, id := range ids {
			if _, ok := slices.BinarySearch(old, id); ok {
				isNew = false
			} else {
				unseen = append(unseen, id)
			}
		}
		if isNew {
			found.papers = append(found.papers, engine.ParseEntry(p.ID()))
		}
	}
	found.seen, err = writeSeen(data, append(old, unseen...))
	return found, err
}

// appendIDHashes appends the hashes of the ids, DOIs and arXiv ids of a paper's records.
func appendIDHashes(hashes []uint64, p *snapshot.Paper) []uint64 {
	for _, id := range p.Record.Members { // those that were merged before an export
		hashes = append(hashes, xxhash.Sum64String(id))
	}
	for i := range p.Members {
		m := &p.Members[i]
		hashes = append(hashes, xxhash.Sum64String(m.ID()))
		for _, doi := range m.DOIs {
			hashes = append(hashes, xxhash.Sum64String("doi:"+doi))
		}
		if m.ArXiv != "" {
			hashes = append(hashes, xxhash.Sum64String("arxiv:"+m.ArXiv))
		}
	}
	return hashes
}

// readSeen returns the hashes in a file of seen ids. sound is false if the file is missing or
// fails its checksum.
func readSeen(data, name string) (hashes []uint64, sound bool, err error) {
	if name == "" {
		return nil, false, nil
	}
	content, err := os.ReadFile(filepath.Join(seenDir(data), name))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, false, err
	}
	if seenName(content) != name {
		return nil, false, nil
	}
	hashes = make([]uint64, len(content)/8)
	_, err = binary.Decode(content, binary.LittleEndian, hashes)
	return hashes, true, err
}

func writeSeen(data string, hashes []uint64) (name string, err error) {
	slices.Sort(hashes)
	content, err := binary.Append(nil, binary.LittleEndian, slices.Compact(hashes))
	if err != nil {
		return "", err
	}
	name = seenName(content)
	return name, replace.File(filepath.Join(seenDir(data), name), content)
}

// pruneSeen removes the files of seen ids that no watch needs.
func pruneSeen(data string) error {
	names, err := Names(data)
	if err != nil {
		return err
	}
	needed := map[string]bool{}
	for _, name := range names {
		s, err := readState(data, name)
		if err != nil {
			return nil // it may need any of them, and its own run reports the fault
		}
		needed[s.Seen] = true
	}
	files, err := os.ReadDir(seenDir(data))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, file := range files {
		if !needed[file.Name()] {
			err = errors.Join(err, os.Remove(filepath.Join(seenDir(data), file.Name())))
		}
	}
	return err
}
