package main

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/harvest"
	"github.com/citewalk/citewalk/store"
)

// fetchHelp is part of the help of each query that has --fetch.
const fetchHelp = `--fetch first gets the papers around yours from OpenAlex, so that an empty data
folder will do. It sends the ids and titles of the entries and the words of
--about, but never a draft's own text. Without it, OpenAlex is not contacted.`

// fetchFlags are --fetch and the flags that go with it.
type fetchFlags struct {
	cmd      *cobra.Command
	enabled  bool
	settings update.FetchSettings
}

func addFetchFlags(cmd *cobra.Command, usage string) *fetchFlags {
	f := &fetchFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.BoolVar(&f.enabled, "fetch", false, usage)
	flags.IntVar(&f.settings.Budget, "budget", harvest.DefaultBudget, "with --fetch: spend at most `N` of OpenAlex's credits")
	flags.StringVar(&f.settings.BaseURL, "base-url", "", "with --fetch: ask the mirror of OpenAlex at `URL`")
	return f
}

// check finds the faults of usage. The other flags are allowed without --fetch, where they
// do nothing, so that a command needs only that one added.
func (f *fetchFlags) check() error {
	switch {
	case f.settings.Budget < 1:
		return usagef("--budget must be at least 1, not %d", f.settings.Budget)
	case f.cmd.Flags().Changed("base-url") && f.settings.BaseURL == "":
		return usagef("--base-url is empty")
	}
	return config.CheckBaseURL(f.settings.BaseURL, "--base-url")
}

// fetchFor gets what a question needs and builds, and says what is lacking. Short of an
// interruption, it fails only if that leaves no corpus to answer from.
func (a *app) fetchFor(ctx context.Context, question update.Question, settings update.FetchSettings) (report update.FetchReport, err error) {
	if settings.Keep, err = a.generationsToKeep(""); err != nil {
		return report, err
	}
	var updater update.Updater
	progress := a.log.Progress()
	defer progress.Clear()
	if err := a.setUp(&updater, progress); err != nil {
		return report, err
	}
	plan, err := updater.Plan(ctx, question)
	if err != nil {
		return report, err
	}
	if len(plan.Entries) == 0 && strings.TrimSpace(plan.About) == "" {
		progress.Warn("no entry names a paper to fetch. A draft's own words are never sent: give those that may be with --about")
	}
	if question.OnlyEntries {
		report, err = updater.LookUp(ctx, question.Entries, plan, settings)
	} else {
		report, err = updater.Fetch(ctx, plan, settings)
	}
	progress.Clear()
	if ctx.Err() != nil {
		a.log.Say(console.Faint, "What was fetched is kept. Run the same command again for the rest.")
		return report, ctx.Err()
	}
	if report.Summary != "" {
		a.log.Say(console.Plain, "%s", report.Summary)
	}
	switch {
	case err == nil:
		return report, nil
	case hasGeneration(updater.Dir):
		report.LookedUp = nil
		report.Lacking = append(report.Lacking, "this answer is from the corpus as it was before the fetch: "+err.Error())
		return report, nil
	}
	a.printNotes(report.Lacking)
	return report, err
}

func hasGeneration(dir string) bool {
	generation, err := store.Open(dir)
	return err == nil && generation.Close() == nil
}

// isThin reports whether an answer shows that the corpus has too little around the user's papers:
// under half of them have citation links, or there are fewer results than were asked for.
func isThin(answer *query.Answer, k int) bool {
	linked := 0
	for _, seed := range answer.Seeds {
		if seed.Paper != nil && seed.Paper.ReferenceCount+seed.Paper.CitationCount > 0 {
			linked++
		}
	}
	return 2*linked < len(answer.Seeds) || len(answer.Papers) < k
}

// A needsFetchError is the failure of a query for want of papers that --fetch could get.
type needsFetchError struct{ error }

func (e needsFetchError) Unwrap() error { return e.error }

// blameCorpus marks err as a needsFetchError if it is one.
func blameCorpus(err error) error {
	if errors.Is(err, store.ErrNoGeneration) || errors.Is(err, engine.ErrNoSeeds) {
		return needsFetchError{err}
	}
	return err
}

// suggestFetch prints the command that is running, with --fetch added, unless it is too long to repeat.
func (a *app) suggestFetch(introduction string) {
	args := os.Args[1:]
	flagsEnd := slices.Index(args, "--")
	if flagsEnd < 0 {
		flagsEnd = len(args)
	}
	words := []string{"citewalk"}
	for _, arg := range slices.Concat(args[:flagsEnd], []string{"--fetch"}, args[flagsEnd:]) {
		words = append(words, shellWord(arg))
	}
	command := strings.Join(words, " ")
	isLong := func(arg string) bool { return strings.Contains(arg, " ") && shortened(arg) != arg }
	if slices.ContainsFunc(args, isLong) {
		command = "the same command, with --fetch"
	}
	a.log.Say(console.Plain, "%s", introduction)
	a.log.Verbatim(console.Bold, "  "+command)
}
