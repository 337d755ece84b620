package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/bibliography"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/mend"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/replace"
	"github.com/citewalk/citewalk/engine"
)

func (c *queryCommand) addFixFlag() {
	c.Flags().StringVar(&c.checking.fix, "fix", "", "write a corrected copy of the .bib to `FILE`")
	c.Args = cobra.MatchAll(c.Args, func(_ *cobra.Command, files []string) error { return c.checkFix(files) })
}

// checkFix finds what would keep --fix from working, before anything is checked or fetched.
func (c *queryCommand) checkFix(files []string) error {
	const advice = "--fix needs exactly one BibTeX file; for a LaTeX project, name its .bib"
	output := c.checking.fix
	switch {
	case !c.Flags().Changed("fix"):
		return nil
	case output == "" || output == "-":
		return usagef("--fix needs the name of a file to write")
	case len(files) != 1 || len(c.request.Seeds) > 0 || files[0] == "-" || bibliography.InZotero(files[0]):
		return usagef(advice)
	}
	input, err := os.Stat(files[0])
	if err != nil {
		return nil //nolint:nilerr // Reading it will say what is wrong.
	}
	if !input.Mode().IsRegular() {
		return usagef(advice)
	}
	for _, path := range []string{output, output + replace.TempSuffix} {
		existing, err := os.Stat(path)
		switch {
		case err != nil:
		case os.SameFile(input, existing):
			return usagef("--fix never overwrites its input, and %s is that file; name another, compare the two, and then move it over", path)
		case !existing.Mode().IsRegular():
			return usagef("--fix needs the name of a file to write, and %s is a folder or a device", path)
		}
	}
	content, err := os.ReadFile(files[0])
	if err != nil {
		return nil //nolint:nilerr // As above.
	}
	if err := mend.CheckFile(files[0], content); err != nil {
		return usagef("%v. %s", err, advice)
	}
	return nil
}

// writeFixed writes the corrected copy, if one is asked for, and says what it did.
func (c *queryCommand) writeFixed(ctx context.Context, e *engine.Engine, files []string) error {
	output := c.checking.fix
	if output == "" {
		return nil
	}
	content, err := os.ReadFile(files[0])
	if err != nil {
		return err
	}
	result, err := mend.File(ctx, e, files[0], content, c.request.LookedUp)
	if err != nil {
		return err
	}
	if err := replace.File(output, result.Content); err != nil {
		return fmt.Errorf("writing %s: %w", output, err)
	}
	c.log.Say(console.Bold, "%s", summarizeFix(output, result))
	for _, left := range result.Left {
		place := fmt.Sprintf("%s:%d", output, left.Line)
		c.log.Verbatim(console.Plain, phrase(": ", place, left.Key, strings.Join(left.Reasons, "; ")))
	}
	return nil
}

func summarizeFix(output string, r *mend.Result) string {
	var done []string
	note := func(n int, noun, what string) {
		if n > 0 {
			done = append(done, console.Count(n, noun)+" "+what)
		}
	}
	note(r.Corrected, "entry", "corrected")
	note(r.Updated, "preprint", "brought up to date")
	note(r.GivenDOI, "DOI", "added")
	if done == nil {
		done = []string{"nothing changed"}
	}
	summary := fmt.Sprintf("Wrote %s: %s.", output, strings.Join(done, ", "))
	if len(r.Left) > 0 {
		summary += fmt.Sprintf(" Left for you, %s:", console.Count(len(r.Left), "entry"))
	}
	return summary
}
