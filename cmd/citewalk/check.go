package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/store"
)

const lookUpHelp = `--fetch first looks the entries up in OpenAlex, so that an empty data folder
will do. It sends their ids and titles, but never a draft's own text. Without
it, OpenAlex is not contacted.`

// checkFlags are the flags that only check has.
type checkFlags struct {
	strict bool
	fix    string // the path of the corrected copy
}

func (c *queryCommand) addCheckFlags() {
	c.Flags().BoolVar(&c.checking.strict, "strict", false, "exit with 1 if a reference differs, is not found, or is retracted")
	c.addFixFlag()
	c.fetch = addFetchFlags(c.Command, "first look the entries up in OpenAlex")
	c.Long += "\n\n" + lookUpHelp
}

// runCheck checks the request's entries, which have been read.
func (c *queryCommand) runCheck(ctx context.Context, files []string) error {
	var notes []string
	if c.fetch.enabled {
		var err error
		if notes, err = c.lookUpEntries(ctx); err != nil {
			return err
		}
	}
	failed, unchecked := 0, 0
	err := c.withCorpus(func(e *engine.Engine) error {
		answer, err := c.kind.Ask(ctx, e, &c.request)
		if err != nil {
			return err
		}
		report := answer.Value.(*engine.Report)
		for i := range report.Entries {
			if failsStrictCheck(&report.Entries[i]) {
				failed++
			} else if report.Entries[i].Verdict == engine.Unchecked {
				unchecked++
			}
		}
		report.Notes = append(report.Notes, notes...)
		if err := c.printReport(report); err != nil {
			return err
		}
		return c.writeFixed(ctx, e, files)
	})
	if err != nil {
		return blameCorpus(err)
	}
	if unchecked > 0 && !c.fetch.enabled && c.format == formatTable {
		c.suggestFetch("To look the unchecked entries up in OpenAlex:")
	}
	if c.checking.strict && failed > 0 {
		return fmt.Errorf("%s did not pass the check", console.Count(failed, "entry"))
	}
	return nil
}

// lookUpEntries fetches the entries' papers, and returns notes on what is lacking.
func (c *queryCommand) lookUpEntries(ctx context.Context) (lacking []string, err error) {
	question := update.Question{Entries: c.request.Seeds, OnlyEntries: true}
	report, err := c.fetchFor(ctx, question, c.fetch.settings)
	c.request.LookedUp = report.LookedUp
	return report.Lacking, err
}

// withCorpus calls use with the corpus. That may be empty if OpenAlex has none of the entries,
// which is an answer too.
func (c *queryCommand) withCorpus(use func(*engine.Engine) error) error {
	err := c.query(use)
	if errors.Is(err, store.ErrNoGeneration) && slices.Contains(c.request.LookedUp, true) {
		return use(new(engine.Engine))
	}
	return err
}

func failsStrictCheck(entry *engine.Checked) bool {
	isRetraction := func(f engine.Finding) bool { return f.Kind == "retracted" }
	return entry.Verdict == engine.Differs || entry.Verdict == engine.NotFound || slices.ContainsFunc(entry.Findings, isRetraction)
}
