package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
)

func (a *app) recommendCommand() *cobra.Command {
	return a.queryCommand(engine.NewQuery(), &cobra.Command{
		Use:   "recommend [BIBLIOGRAPHY...]",
		Short: "Recommend papers for a bibliography",
		Long: `Recommend papers by a random walk along citations, starting from your own.

A bibliography is BibTeX, RIS, CSL-JSON, EndNote XML, .bbl, CSV, or text with
one identifier, title or reference on each line; "-" is standard input.
Entries need no DOI. Those that cannot be used are listed with the reason.`,
		Example: `  citewalk recommend thesis.bib
  citewalk recommend thesis.bib --kappa 0.1 -k 20     # the classics
  citewalk recommend thesis.bib --format bibtex > more.bib
  citewalk recommend --seed arXiv:1209.5809 --seed "Deep learning"`,
	})
}

// queryCommand completes a command that recommends, with q as its defaults.
func (a *app) queryCommand(q engine.Query, cmd *cobra.Command) *cobra.Command {
	var (
		seeds  []string
		format string
	)
	flags := cmd.Flags()
	flags.StringArrayVar(&seeds, "seed", nil, "a paper's id, DOI, URL or `TITLE`; may be repeated")
	flags.IntVarP(&q.K, "k", "k", q.K, "recommend `N` papers")
	flags.Float64Var(&q.Kappa, "kappa", q.Kappa, "from 0, classics, to 1, recent work")
	flags.Float64Var(&q.Damping, "damping", q.Damping, "how far to stray, between 0 and 1")
	choiceFlag(cmd, &q.Ranker, "ranker", strings.Join(engine.Rankers(), ", "), engine.Rankers())
	choiceFlag(cmd, &q.Diversify, "diversify", strings.Join(engine.Diversifiers(), ", "), engine.Diversifiers())
	flags.IntVar(&q.Gamma, "gamma", q.Gamma, "let rlm pick from the best `N` × k (default k)")
	flags.BoolVar(&q.Exact, "exact", q.Exact, "solve the walk to full precision")
	listFormatFlag(cmd, &format)

	cmd.Args = func(cmd *cobra.Command, files []string) error {
		switch {
		case len(files)+len(seeds) == 0:
			return usagef("%s needs a bibliography or --seed", cmd.Name())
		case flags.Changed("gamma") && q.Gamma == 0:
			return usagef("gamma must be at least 1, not 0")
		}
		return q.Validate()
	}
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		return a.query(func(e *engine.Engine) (err error) {
			if q.Seeds, err = readEntries(cmd.Context(), files, seeds); err != nil {
				return err
			}
			answer, err := e.Recommend(cmd.Context(), q)
			if answer == nil {
				return err
			}
			return errors.Join(err, a.printAnswer(format, answer))
		})
	}
	return cmd
}

func readEntries(ctx context.Context, files, seeds []string) ([]engine.Entry, error) {
	var all []engine.Entry
	for _, path := range files {
		entries, err := engine.ReadBibliographyFile(ctx, path)
		if errors.Is(err, fs.ErrNotExist) && (strings.Contains(path, " ") || record.ParseID(path) != "") {
			return nil, fmt.Errorf("%w; if that names a paper, put --seed before it", err)
		} else if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	for _, text := range seeds {
		all = append(all, engine.ParseEntry(text))
	}
	return all, nil
}

func (a *app) printAnswer(format string, answer *engine.Answer) error {
	printSeeds(a.log, answer.Seeds)
	for _, note := range answer.Notes {
		a.log.Report(console.Yellow, "note:", note)
	}
	switch {
	case format == formatJSON:
		return export.WriteJSON(a.out, answer)
	case format == formatTable && a.out.IsTerminal():
		a.log.Blank()
	}
	return a.printPapers(format, answer.Results)
}

// printSeeds says how many entries are used, and why each of the others is not.
func printSeeds(out *console.Stream, seeds []engine.Seed) {
	unused := slices.DeleteFunc(slices.Clone(seeds), func(s engine.Seed) bool { return s.Status == engine.Matched })
	out.Say(console.Plain, "Using %s of %s.", console.Number(len(seeds)-len(unused)), console.Count(len(seeds), "entry"))
	for _, s := range seeds {
		if s.Paper != nil && s.Paper.Retracted {
			out.Say(console.Red, "  %s is retracted: %s", s.Input, s.Paper.Title)
		}
	}
	for _, s := range unused {
		const statusWidth = len(engine.Ambiguous)
		table := &console.Table{Indent: 2, Columns: []console.Column{{Style: console.Yellow}, titleColumn("")}}
		table.Add(fmt.Sprintf("%-*s", statusWidth, s.Status), phrase(": ", s.Input, s.Title)+" ("+s.Reason+")")
		out.Table(table)
		out.Table(briefly(4, s.Candidates))
	}
	if slices.ContainsFunc(unused, func(s engine.Seed) bool { return s.Status == engine.Ambiguous }) {
		out.Say(console.Faint, "To settle an ambiguous entry, add --seed with the right id.")
	}
}
