package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/store"
)

// A fetcher brings sources into staging, for harvest and for update.
type fetcher struct {
	restart, allowShrink bool
	// fromFile says that the sources are the tables of a file, which own what they bring.
	fromFile bool
	progress store.Progress
	warn     func(message string)
}

// fetched is what one source gave, even if it then failed.
type fetched struct {
	store.Counts
	Around *surroundings `json:"around,omitempty"`
}

func (f fetcher) run(ctx context.Context, w *store.Writer, s config.Source) (result fetched, err error) {
	into := &stager{Writer: w, total: &result.Counts, opts: store.IngestOptions{
		Source: s.Source, Format: s.Format, Curated: s.Curated, AllowShrink: f.allowShrink, Progress: f.progress,
	}}
	if f.fromFile {
		into.opts.Table = s.Name
	}
	skipped := 0
	into.opts.Warn = func(err error) {
		if errors.Unwrap(err) != nil {
			if skipped++; skipped > maxWarnings {
				return
			}
		}
		f.warn(err.Error())
	}
	switch opts := f.options(s); {
	case s.Harvest == "arxiv":
		err = harvest.ArXiv(ctx, into, s.Sets, opts)
	case s.Harvest == "hal":
		err = harvest.HAL(ctx, into, s.Filter, opts)
	case s.Harvest == "dblp":
		err = harvest.DBLP(ctx, into, filepath.Join(w.Dir(), ".citewalk", "downloads"), opts)
	case len(s.Around) > 0:
		result.Around, err = harvestAround(ctx, into, s, opts)
	case s.Harvest == "openalex":
		err = harvest.OpenAlex(ctx, into, s.Filter, opts)
	default:
		err = harvest.Files(ctx, into, f.fileSet(s))
	}
	if skipped > maxWarnings {
		f.warn(fmt.Sprintf("and %s like these", console.Count(skipped-maxWarnings, "more record")))
	}
	return result, err
}

func (f fetcher) options(s config.Source) harvest.Options {
	opts := harvest.Options{
		BaseURL: s.BaseURL, Pause: s.Pause.Length, Timeout: s.Timeout.Length, MaxWait: s.MaxWait.Length, Restart: f.restart,
		UserAgent: "citewalk/" + version(),
		APIKey:    strings.TrimSpace(os.Getenv("OPENALEX_API_KEY")),
		Note:      f.warn, Progress: f.progress,
	}
	if s.Pause.Given && opts.Pause == 0 {
		opts.Pause = -1
	}
	return opts
}

func (f fetcher) fileSet(s config.Source) harvest.FileSet {
	curated := ""
	if s.Curated != nil {
		curated = strconv.FormatBool(*s.Curated)
	}
	return harvest.FileSet{
		Name:     fmt.Sprintf("%q %q %q %q %t", s.Name, s.Source, s.Format, curated, s.Complete),
		Patterns: s.Paths, Complete: s.Complete, Restart: f.restart,
	}
}

// A stager is the harvest.Store of a data folder. It sums what is staged.
type stager struct {
	*store.Writer
	opts  store.IngestOptions
	total *store.Counts
}

// checkpointVersion starts the name of each checkpoint but those of format version 1.
const checkpointVersion = "2 "

// Checkpoint lets a harvest go on from where format version 1 left it. A table starts afresh,
// to claim its records and to fill in their abstracts and dates.
func (s *stager) Checkpoint(name string) ([]byte, error) {
	state, err := s.Writer.Checkpoint(checkpointVersion + name)
	if state != nil || err != nil || s.opts.Table != "" {
		return state, err
	}
	return s.Writer.Checkpoint(name)
}

func (s *stager) SaveCheckpoint(name string, state []byte) error {
	return s.Writer.SaveCheckpoint(checkpointVersion+name, state)
}

func (s *stager) Stage(ctx context.Context, entries []ingest.Entry) error {
	opts := s.opts
	opts.Progress = nil // the harvest tells its own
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
