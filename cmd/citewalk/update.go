package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/watch"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

func (a *app) updateCommand() *cobra.Command {
	var (
		u            update
		path, format string
		quiet        bool
	)
	cmd := &cobra.Command{
		Use:   "update",
		Short: "Bring every source up to date, build, and fill the feeds",
		Long: `Harvest or read again the sources in the file that 'citewalk init' wrote. If
anything changed, build, verify and publish a generation, and prune old ones.
Then add the best of the new papers to the feed of each watch, and print them.
A source or a watch that fails does not stop the others: it makes the exit
status 1, and shows in 'citewalk status'.`,
		Example:           "  citewalk update\n  citewalk update --quiet --config /etc/citewalk.toml",
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			file, err := a.loadConfig(path)
			if err != nil {
				return err
			}
			a.data = cmp.Or(a.data, file.Data)
			u.fromFile = true
			progress := a.log.Progress()
			if u.warn = progress.Warn; quiet {
				u.warn = func(string) {}
			} else if a.log.IsTerminal() {
				u.progress = progress.Report
			}
			err = a.write(func(w *store.Writer) error { return u.perform(cmd.Context(), w, file, a.readRuns(w.Dir())) })
			progress.Clear()
			switch {
			case u.Sources == nil:
			case format == formatJSON:
				return errors.Join(err, export.WriteJSON(a.out, u))
			case !quiet || err != nil:
				a.printUpdate(u)
			}
			return err
		},
	}
	configFlag(cmd, &path)
	flags := cmd.Flags()
	flags.BoolVarP(&quiet, "quiet", "q", false, "print nothing unless something fails")
	flags.BoolVar(&u.restart, "restart", false, "fetch and read everything again")
	flags.BoolVar(&u.allowShrink, "allow-shrink", false, "allow a source or the graph to lose over a tenth")
	formatFlag(cmd, &format)
	return cmd
}

func (a *app) loadConfig(given string) (*config.File, error) {
	path, err := a.configPath(given)
	if err != nil {
		return nil, err
	}
	file, err := config.Load(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no file of sources at %s: 'citewalk init' writes one", path)
	case err == nil && len(file.Sources)+len(file.Watches) == 0:
		return nil, fmt.Errorf("%s lists no source and no watch: remove the # in front of those that you want", path)
	}
	return file, err
}

// An update is one run through a file of sources, and its outcome.
type update struct {
	fetcher
	Sources    []sourceOutcome `json:"sources"`
	Build      *merge.Summary  `json:"build"` // null if it failed, or nothing is staged
	BuildError string          `json:"build_error,omitempty"`
	Watches    []watchOutcome  `json:"watches"`
}

type sourceOutcome struct {
	Name string `json:"name"`
	fetched
	Error string `json:"error,omitempty"`
}

// perform returns the faults of all steps. runs is how the earlier updates went.
func (u *update) perform(ctx context.Context, w *store.Writer, file *config.File, runs []store.Run) error {
	u.Sources, u.Watches = []sourceOutcome{}, []watchOutcome{}
	// What has left the file must not show as failing for ever.
	runs = slices.DeleteFunc(runs, func(run store.Run) bool { return !file.HasRun(run.Name) })
	var faults []error
	finish := func(name string, err error) (message string) {
		if err != nil {
			faults, message = append(faults, fmt.Errorf("%s: %w", name, err)), describeFault(err)
		}
		if ctx.Err() == nil {
			runs = noteRun(runs, name, err)
			faults = append(faults, w.SaveRuns(runs))
		}
		return message
	}
	for _, source := range file.Sources {
		result, err := u.run(ctx, w, source)
		u.Sources = append(u.Sources, sourceOutcome{source.Name, result, finish(source.Name, err)})
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if err := u.build(ctx, w, file.Keep); !errors.Is(err, store.ErrNoRecords) {
		u.BuildError = finish(config.BuildName, err)
	}
	runner := watch.NewRunner(w)
	for _, wanted := range file.Watches {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		digest, err := runner.Run(ctx, wanted)
		u.Watches = append(u.Watches, watchOutcome{digest, finish(wanted.RunName(), err)})
	}
	faults = append(faults, runner.Close())
	return errors.Join(faults...)
}

func (u *update) build(ctx context.Context, w *store.Writer, keep int) error {
	summary, err := merge.Build(ctx, w, merge.Options{
		Verify: true, Keep: keep, AllowShrink: u.allowShrink,
		Progress: u.progress, Warn: func(err error) { u.warn(err.Error()) },
	})
	if err != nil {
		return err
	}
	if u.Build = &summary; summary.UpToDate {
		// keep may be lower now, or a reader may have let go of a generation.
		_, err = w.Prune(keep)
	}
	return err
}

// noteRun records in runs that a task has just ended with err.
func noteRun(runs []store.Run, name string, err error) []store.Run {
	i := slices.IndexFunc(runs, func(run store.Run) bool { return run.Name == name })
	if i < 0 {
		i, runs = len(runs), append(runs, store.Run{Name: name})
	}
	run := &runs[i]
	if run.LastRun, run.Error = time.Now().UTC().Truncate(time.Second), describeFault(err); err == nil {
		run.LastSuccess = run.LastRun
	}
	return runs
}

// describeFault puts err on one line, for whoever reads it after the run.
func describeFault(err error) string {
	if err == nil {
		return ""
	}
	text := fmt.Sprintf("%.1000s", strings.ReplaceAll(err.Error(), "\n", "; "))
	if errors.Is(err, store.ErrShrink) {
		text += "; --allow-shrink allows it"
	}
	return text
}

func (a *app) printUpdate(u update) {
	for _, s := range u.Sources {
		var outcomes tally
		outcomes.add(s.Added, "added")
		outcomes.add(s.Changed, "changed")
		outcomes.add(s.Deleted, "deleted")
		outcomes.add(s.Skipped, "skipped")
		outcomes.add(s.Clashes, "under a new id")
		if s.Error != "" {
			a.out.Say(console.Red, "%s: failed%s.", s.Name, outcomes.after(" after "))
			continue
		}
		if s.Around != nil {
			outcomes.add(s.Around.Entries-s.Around.Found, "of the bibliography's entries not found")
		}
		a.out.Say(console.Plain, "%s: %s.", s.Name, cmp.Or(outcomes.after(""), "nothing new"))
	}
	switch b := u.Build; {
	case b == nil:
		a.out.Say(console.Plain, "No new generation was built.")
	case b.UpToDate:
		a.out.Say(console.Plain, "Generation %d is up to date.", b.Generation)
	default:
		a.out.Say(console.Plain, "Built and verified generation %d: %s, %s.", b.Generation, console.Count(b.Papers, "paper"), console.Count(b.Citations, "citation"))
	}
	for _, w := range u.Watches {
		a.printWatch(w)
	}
}
