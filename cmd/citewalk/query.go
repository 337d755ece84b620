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
	"github.com/citewalk/citewalk/cmd/citewalk/internal/query"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/record"
)

// bibliographyHelp is part of the help of each command that takes a bibliography.
const bibliographyHelp = `A bibliography is BibTeX, RIS, CSL, EndNote XML, a table, or a list of
references, titles or identifiers; "-" is standard input. It may also be the
paper itself: a PDF, a Word file, or a LaTeX, Markdown or Typst project.
"zotero:" is the running Zotero's library, and "zotero:Thesis" a collection.
Entries need no DOI. --entries says what became of each.`

// A queryCommand is the command for one of query.All, and the values of its flags.
type queryCommand struct {
	*app
	*cobra.Command
	kind *query.Kind

	request         query.Request
	lists           []*listFlag
	recent, classic bool
	format          string
	listsEntries    bool
	fetch           *fetchFlags // nil if the command cannot fetch
	checking        checkFlags
}

// A listFlag has the values of a flag that names papers, or files of them, until they are read.
type listFlag struct {
	query.Field
	values []string
}

func (a *app) queryCommands() (commands []*cobra.Command) {
	for _, kind := range query.All {
		commands = append(commands, a.newQueryCommand(kind))
	}
	return commands
}

func (a *app) newQueryCommand(kind *query.Kind) *cobra.Command {
	c := &queryCommand{app: a, kind: kind, request: kind.Defaults}
	c.Command = &cobra.Command{
		Use: kind.Name + " [BIBLIOGRAPHY...]", Short: kind.Short, Long: kind.Long + "\n\n" + bibliographyHelp, Example: kind.Example,
		Args: func(_ *cobra.Command, files []string) error { return c.check(files) },
		RunE: func(cmd *cobra.Command, files []string) error { return c.run(cmd.Context(), files) },
	}
	for _, field := range kind.Fields {
		c.addFlag(field)
	}
	switch {
	case kind == query.Check:
		c.addCheckFlags()
	case kind.Fetches:
		c.Long += "\n\n" + fetchHelp
		c.fetch = addFetchFlags(c.Command, "first fetch the papers around yours from OpenAlex")
	}
	if kind.FetchesRecent {
		c.Long += "\nIt also gets the recent works on your topics."
	}
	c.Flags().BoolVar(&c.listsEntries, "entries", false, "list every entry, and what became of it")
	if kind.Lists == "papers" {
		listFormatFlag(c.Command, &c.format)
	} else {
		formatFlag(c.Command, &c.format, formatCSV)
	}
	return a.withZoteroFlag(c.Command)
}

func (c *queryCommand) addFlag(f query.Field) {
	flags := c.Flags()
	switch f.Name {
	case "direction":
		flags.BoolVar(&c.recent, "recent", false, "list the work that builds on your topics")
		flags.BoolVar(&c.classic, "classic", false, "list the foundations of your topics")
	case "kappa":
		flags.BoolVar(&c.recent, "recent", false, fmt.Sprintf("favour recent work: --kappa %v", engine.Recent))
		flags.BoolVar(&c.classic, "classic", false, fmt.Sprintf("favour the classics: --kappa %v", engine.Classic))
	}
	if f.Flag == "" {
		return
	}
	switch value := f.In(&c.request).(type) {
	case *[]engine.Entry:
		list := &listFlag{Field: f}
		c.lists = append(c.lists, list)
		flags.StringArrayVar(&list.values, f.Flag, nil, f.Usage)
	case *string:
		if f.Choices != nil {
			choiceFlag(c.Command, value, f.Flag, f.Usage, f.Choices)
		} else {
			flags.StringVar(value, f.Flag, *value, f.Usage)
		}
	case *query.Date:
		flags.StringVar((*string)(value), f.Flag, "", f.Usage)
	case *int:
		shorthand := ""
		if len(f.Flag) == 1 {
			shorthand = f.Flag
		}
		flags.IntVarP(value, f.Flag, shorthand, *value, f.Usage)
	case *float64:
		flags.Float64Var(value, f.Flag, *value, f.Usage)
	case *bool:
		flags.BoolVar(value, f.Flag, *value, f.Usage)
	}
}

// check completes the request from the flags, and finds the faults that need no file.
func (c *queryCommand) check(files []string) error {
	r := &c.request
	paths := slices.Clone(files)
	for _, list := range c.lists {
		if list.FromFiles {
			paths = append(paths, list.values...)
		} else {
			*list.entriesIn(r) = query.Entries(list.values)
		}
	}
	stdin := slices.Index(paths, "-")
	switch {
	case len(files) == 0 && r.IsEmpty() && r.Ranker == "blend":
		return usagef("%s needs a bibliography or --seed, or --about", c.Name())
	case len(files) == 0 && r.IsEmpty():
		return usagef("%s needs a bibliography or --seed", c.Name())
	case stdin >= 0 && slices.Contains(paths[stdin+1:], "-"):
		return usagef("standard input can be read only once")
	case c.Flags().Changed("gamma") && r.Gamma == 0:
		return usagef("gamma must be at least 1, not 0")
	}
	if c.fetch != nil {
		if err := c.fetch.check(); err != nil {
			return err
		}
	}
	if err := c.setDirection(); err != nil {
		return err
	}
	return c.kind.Validate(r)
}

func (l *listFlag) entriesIn(r *query.Request) *[]engine.Entry { return l.In(r).(*[]engine.Entry) }

// setDirection turns --recent or --classic into a kappa, for a query that has one, and else into a direction.
func (c *queryCommand) setDirection() error {
	if !c.recent && !c.classic {
		return nil
	}
	kappa, direction := engine.Recent, "recent"
	if c.classic {
		kappa, direction = engine.Classic, "classic"
	}
	hasKappa := c.Flags().Lookup("kappa") != nil
	switch both := c.recent && c.classic; {
	case hasKappa && (both || c.Flags().Changed("kappa")):
		return usagef("give only one of --recent, --classic and --kappa")
	case both:
		return usagef("give only one of --recent and --classic")
	case hasKappa:
		c.request.Kappa = kappa
	default:
		c.request.Direction = direction
	}
	return nil
}

// run reads the request's files, fetches if it is told to, and prints the answer.
func (c *queryCommand) run(ctx context.Context, files []string) error {
	r := &c.request
	if err := c.readFiles(ctx, files); err != nil {
		return err
	}
	if r.Kappa != engine.NewQuery().Kappa && r.Ranker != "darwr" {
		c.log.Report(console.Yellow, "note:", "only darwr has a direction in time; with "+r.Ranker+", use --since or --until")
	}
	if c.kind == query.Check {
		return c.runCheck(ctx, files)
	}
	if c.fetch == nil {
		_, err := c.answer(ctx, nil)
		return err
	}
	if c.fetch.enabled {
		question := update.Question{Entries: slices.Concat(r.Seeds, r.Like), About: r.About, Recent: c.kind.FetchesRecent, Since: r.SinceDate}
		report, err := c.fetchFor(ctx, question, c.fetch.settings)
		if err == nil {
			_, err = c.answer(ctx, report.Lacking)
		}
		return err
	}
	answer, err := c.answer(ctx, nil)
	if err == nil && isThin(answer, r.K) {
		c.suggestFetch("The corpus has little around your papers. To fetch more from OpenAlex:")
	}
	return blameCorpus(err)
}

// readFiles adds to the request the entries of the bibliographies that the arguments and the flags name.
func (c *queryCommand) readFiles(ctx context.Context, files []string) error {
	var entries []engine.Entry
	for _, path := range files {
		more, err := c.bibliographyReader.Read(ctx, path)
		if errors.Is(err, fs.ErrNotExist) && (strings.Contains(path, " ") || record.ParseID(path) != "") {
			return fmt.Errorf("%w; if that names a paper, put --seed before it", err)
		} else if err != nil {
			return err
		}
		entries = append(entries, more...)
	}
	c.request.Seeds = append(entries, c.request.Seeds...)
	for _, list := range c.lists {
		if !list.FromFiles {
			continue
		}
		entries, err := c.bibliographyReader.ReadAll(ctx, list.values)
		if err != nil {
			return fmt.Errorf("--%s: %w", list.Flag, err)
		}
		*list.entriesIn(&c.request) = entries
	}
	return nil
}

// answer asks the corpus, and prints what it says with any further notes.
func (c *queryCommand) answer(ctx context.Context, notes []string) (answer *query.Answer, err error) {
	err = c.query(func(e *engine.Engine) error {
		answer, err = c.kind.Ask(ctx, e, &c.request)
		if answer == nil {
			return err
		}
		*answer.Notes = append(*answer.Notes, notes...)
		return errors.Join(err, c.printAnswer(answer))
	})
	return answer, err
}
