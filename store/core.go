package store

import (
	"io"
	"path/filepath"

	"github.com/citewalk/citewalk/store/core"
	"github.com/citewalk/citewalk/store/internal/durable"
	"github.com/citewalk/citewalk/store/internal/mapped"
	"github.com/citewalk/citewalk/store/snapshot"
)

// maxCoreCitations bounds the graphs whose core is stored. Making one takes about 25 bytes of
// memory for each citation, and on larger graphs a walk seldom needs it.
const maxCoreCitations = 50_000_000

// writeCore writes the graph of s in the form that a walk sweeps.
func writeCore(dir string, s *snapshot.Snapshot) error {
	if s.Graph().Edges() > maxCoreCitations {
		return nil
	}
	return create(filepath.Join(dir, coreFile), func(out io.Writer) error { return core.Write(out, core.New(s.Graph(), false)) })
}

// Core returns what core.New makes of the graph, without that work. It is valid until Close. It is
// nil if the generation has none that is sound, as one of an earlier release has not.
func (g *Generation) Core() *core.Core {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.core != nil || !g.manifest.has(coreFile) {
		return g.core
	}
	file, err := mapped.Open(filepath.Join(g.dir, coreFile))
	if err != nil {
		return nil // Verify reports the damage
	}
	// The sum is taken through the mapping, which a sweep is about to read anyway.
	var sum durable.Summer
	_, _ = sum.Write(file.Bytes) // it never fails
	if sum.String() == g.manifest.Checksums[coreFile] {
		g.core = core.Read(file.Bytes)
	}
	if g.core == nil {
		_ = file.Close() // nothing is lost if it stays mapped
		return nil
	}
	g.coreFile = file
	return g.core
}
