package update

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/store"
)

// Fetched is what one source gave, even if it then failed.
type Fetched struct {
	store.Counts
	// Around is nil unless the harvest was around a bibliography.
	Around *Neighbourhood `json:"around,omitempty"`
}

// Harvest brings the records of one source into staging. Unless it is interrupted, it notes
// how that went in the list of runs.
func (u *Updater) Harvest(ctx context.Context, source config.Source) (result Fetched, err error) {
	err = WithLock(u.Dir, func(w *store.Writer) (err error) {
		result, err = u.fetch(ctx, w, source, "")
		if ctx.Err() != nil {
			return err
		}
		runs := noteRun(u.readRuns(w), source.Name, err)
		return errors.Join(err, w.SaveRuns(runs))
	})
	return result, err
}

// fetch stages the records of s. table is the name of s if it is in the file of sources,
// and is then stored as the origin of its records.
func (u *Updater) fetch(ctx context.Context, w *store.Writer, s config.Source, table string) (result Fetched, err error) {
	warnings := &warningLimiter{warn: u.warn}
	defer warnings.reportRest()
	into := &stager{Writer: w, total: &result.Counts, opts: store.IngestOptions{
		Source: s.Source, Format: s.Format, Curated: s.Curated, Table: table,
		AllowShrink: u.AllowShrink, Progress: u.Progress, Warn: warnings.report,
	}}
	opts := u.harvestOptions(s)
	switch {
	case s.Harvest == "arxiv":
		err = harvest.ArXiv(ctx, into, s.Sets, opts)
	case s.Harvest == "hal":
		err = harvest.HAL(ctx, into, s.Filter, opts)
	case s.Harvest == "dblp":
		err = harvest.DBLP(ctx, into, filepath.Join(w.Dir(), ".citewalk", "downloads"), opts)
	case len(s.Around) > 0:
		result.Around, err = u.harvestAround(ctx, into, s, opts)
	case s.Harvest == "openalex":
		err = harvest.OpenAlex(ctx, into, s.Filter, opts)
	default:
		err = into.stageFileSet(ctx, u.fileSet(s))
	}
	return result, err
}

func (u *Updater) harvestOptions(s config.Source) harvest.Options {
	opts := harvest.Options{
		BaseURL: s.BaseURL, Pause: s.Pause.Length, Timeout: s.Timeout.Length, MaxWait: s.MaxWait.Length, Restart: u.Restart,
		UserAgent: "citewalk/" + u.Version,
		APIKey:    strings.TrimSpace(os.Getenv("OPENALEX_API_KEY")),
		Note:      u.warn, Progress: u.Progress,
	}
	if s.Pause.Given && opts.Pause == 0 {
		opts.Pause = -1 // no pause; zero would mean the service's rule
	}
	return opts
}

func (u *Updater) fileSet(s config.Source) harvest.FileSet {
	curated := ""
	if s.Curated != nil {
		curated = strconv.FormatBool(*s.Curated)
	}
	return harvest.FileSet{
		// Name keys the checkpoint, so the files are read again when a setting changes.
		Name:     fmt.Sprintf("%q %q %q %q %t", s.Name, s.Source, s.Format, curated, s.Complete),
		Patterns: s.Paths, Complete: s.Complete, Restart: u.Restart,
	}
}
