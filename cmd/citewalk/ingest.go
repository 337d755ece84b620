package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/ingest"
	"github.com/citewalk/citewalk/store"
)

func (a *app) ingestCommand() *cobra.Command {
	var (
		opts    store.IngestOptions
		curated bool
		format  string
	)
	cmd := &cobra.Command{
		Use:   "ingest PATH...",
		Short: "Read dumps into the data folder",
		Long: `Read the records of files, folders and archives into the data folder; "-" is
standard input. The format, compression and encoding are detected. Reading a
file again changes nothing. Queries see the records after the next build.`,
		Example: `  citewalk ingest dblp.xml.gz arxiv/ hal.tar.zst
  citewalk ingest --curated --source lab papers.csv
  citewalk ingest --complete dblp.xml.gz
  xzcat works.xz | citewalk ingest -`,
		Args: needs("a file or folder, or - for standard input"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if strings.ContainsFunc(opts.Source, func(c rune) bool { return c == ':' || unicode.IsSpace(c) || unicode.IsControl(c) }) {
				return usagef("--source %q may not hold a colon or white space", opts.Source)
			}
			if cmd.Flags().Changed("curated") {
				opts.Curated = &curated
			}
			counts, err := a.ingest(cmd.Context(), paths, opts)
			switch {
			case err != nil && counts.Added+counts.Changed+counts.Unchanged == 0:
			case format == formatJSON:
				return errors.Join(err, export.WriteJSON(a.out, counts))
			default:
				a.printCounts(counts)
				if err == nil && counts.Added+counts.Changed+counts.Deleted > 0 {
					a.log.Say(console.Faint, "Run 'citewalk build' to bring them into the graph.")
				}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&opts.Source, "source", "", "the source's `NAME` (default the format's or file's)")
	flags.BoolVar(&curated, "curated", false, "trust the source to hold no duplicates; remembered")
	flags.BoolVar(&opts.Complete, "complete", false, "remove the source's records that these files lack")
	flags.BoolVar(&opts.AllowShrink, "allow-shrink", false, "allow removing over a tenth of a source")
	choiceFlag(cmd, &opts.Format, "input-format", "read as this format instead of detecting it", ingest.Formats())
	flags.BoolVar(&opts.Strict, "strict", false, "fail on a damaged record instead of skipping it")
	formatFlag(cmd, &format)
	return cmd
}

// maxWarnings is how many are printed in full; a dirty dump can give millions.
const maxWarnings = 36

func (a *app) ingest(ctx context.Context, paths []string, opts store.IngestOptions) (counts store.Counts, err error) {
	progress := a.log.Progress()
	defer progress.Clear()
	warnings := 0
	opts.Progress = progress.Report
	opts.Warn = func(err error) {
		// A skipped record's warning wraps its cause; those about the whole call always show.
		if errors.Unwrap(err) != nil {
			if warnings++; warnings > maxWarnings {
				return
			}
		}
		progress.Warn(err.Error())
	}
	err = a.write(func(w *store.Writer) (err error) {
		counts, err = w.Ingest(ctx, paths, opts)
		return err
	})
	if warnings > maxWarnings {
		progress.Warn(fmt.Sprintf("and %s like these", console.Count(warnings-maxWarnings, "more record")))
	}
	return counts, err
}

func (a *app) printCounts(c store.Counts) {
	var outcomes tally
	outcomes.add(c.Added, "added")
	outcomes.add(c.Changed, "changed")
	outcomes.add(c.Unchanged, "unchanged")
	outcomes.add(c.Deleted, "deleted")
	outcomes.add(c.Skipped, "skipped")
	a.out.Say(console.Plain, "Read %s%s.", console.Count(c.Read, "record"), outcomes.after(": "))

	var among, ignored tally
	among.add(c.Links, "lone citations")
	among.add(c.Repeated, "with an id that came before")
	among.add(c.Clashes, "under a new id, since a different work has theirs")
	for _, what := range slices.Sorted(maps.Keys(c.Ignored)) {
		ignored.add(c.Ignored[what], "× "+what)
	}
	if among != nil {
		a.out.Say(console.Faint, "%s.", among.after("Among them: "))
	}
	if ignored != nil {
		a.out.Say(console.Faint, "%s.", ignored.after("Left out: "))
	}
}
