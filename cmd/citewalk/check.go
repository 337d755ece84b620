package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/engine"
)

// checkFlags are the flags that only check has.
type checkFlags struct {
	strict bool
	fix    string // the path of the corrected copy
}

func (c *queryCommand) addCheckFlags() {
	c.Flags().BoolVar(&c.checking.strict, "strict", false, "exit with 1 if a reference differs, is not found, or is retracted")
	c.addFixFlag()
}

// runCheck checks the request's entries, which have been read.
func (c *queryCommand) runCheck(ctx context.Context, files []string) error {
	answer, err := c.answer(ctx, nil)
	if err != nil {
		return err
	}
	if err := c.writeFixed(ctx, files); err != nil {
		return err
	}
	failed := 0
	for _, entry := range answer.Value.(*engine.Report).Entries {
		if failsStrictCheck(&entry) {
			failed++
		}
	}
	if c.checking.strict && failed > 0 {
		return fmt.Errorf("%s did not pass the check", console.Count(failed, "entry"))
	}
	return nil
}

func failsStrictCheck(entry *engine.Checked) bool {
	isRetraction := func(f engine.Finding) bool { return f.Kind == "retracted" }
	return entry.Verdict == engine.Differs || entry.Verdict == engine.NotFound || slices.ContainsFunc(entry.Findings, isRetraction)
}
