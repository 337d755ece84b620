package update

import (
	"context"

	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/store"
)

// A stager is the harvest.Store of a data folder. It adds up the counts of all that it stages.
type stager struct {
	*store.Writer
	opts  store.IngestOptions
	total *store.Counts
	// restart hides the checkpoints.
	restart bool
}

// checkpointVersion is put before the name of each checkpoint. Those that format version 1
// saved have no such prefix.
const checkpointVersion = "2 "

// Checkpoint returns where a harvest left off, falling back on what format version 1 saved.
// A table of the file of sources does not fall back: it must read its records again, to become
// their origin and to fill in their abstracts and dates.
func (s *stager) Checkpoint(name string) ([]byte, error) {
	s.opts.LegacyCheckpoint = name
	if s.restart {
		return nil, nil
	}
	state, err := s.Writer.Checkpoint(checkpointVersion + name)
	if state != nil || err != nil || s.opts.Table != "" {
		return state, err
	}
	return s.Writer.Checkpoint(name)
}

func (s *stager) SaveCheckpoint(name string, state []byte) error {
	return s.Writer.SaveCheckpoint(checkpointVersion+name, state)
}

// stageFileSet is harvest.Files. But it reads a complete set once even if no file has changed,
// which clears away what an earlier release wrongly kept of it.
func (s *stager) stageFileSet(ctx context.Context, set harvest.FileSet) error {
	if !set.Complete {
		return harvest.Files(ctx, s, set)
	}
	note := "cleared " + set.Name
	cleared, err := s.Writer.Checkpoint(note)
	if err != nil {
		return err
	}
	// Checkpoint must be called even for a restart, to learn the name.
	s.restart = set.Restart || cleared == nil
	set.Restart = false
	if err := harvest.Files(ctx, s, set); err != nil || cleared != nil {
		return err
	}
	return s.Writer.SaveCheckpoint(note, []byte("true"))
}

func (s *stager) Stage(ctx context.Context, entries []ingest.Entry) error {
	opts := s.opts
	opts.Progress = nil // the harvest reports progress itself
	return s.add(s.Writer.Stage(ctx, entries, opts))
}

func (s *stager) StageFiles(ctx context.Context, paths []string, complete bool) error {
	opts := s.opts
	opts.Complete = complete
	return s.add(s.Ingest(ctx, paths, opts))
}

func (s *stager) add(c store.Counts, err error) error {
	if err != nil && c.Added+c.Changed+c.Unchanged == 0 {
		return err // what was read was not staged
	}
	t := s.total
	t.Read += c.Read
	t.Added += c.Added
	t.Changed += c.Changed
	t.Unchanged += c.Unchanged
	t.Deleted += c.Deleted
	t.Skipped += c.Skipped
	t.Links += c.Links
	t.Repeated += c.Repeated
	t.Clashes += c.Clashes
	for what, n := range c.Ignored {
		if t.Ignored == nil {
			t.Ignored = map[string]int{}
		}
		t.Ignored[what] += n
	}
	return err
}
