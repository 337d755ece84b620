package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/ingest/markup"
)

// shownLinks is how many references, and how many citers, a table lists unasked.
const shownLinks = 20

func (a *app) showCommand() *cobra.Command {
	var (
		all    bool
		format string
	)
	cmd := &cobra.Command{
		Use:   "show ID",
		Short: "Print a paper, with its records, references and citers",
		Long: `Print a paper, its abstract, the records that it was merged from, and its
references and citers. ID is a record's id, a DOI or an arXiv id, bare or as a
URL, or a title.`,
		Example: `  citewalk show dblp:conf/www/BrinP98
  citewalk show https://arxiv.org/abs/1209.5809 --format bibtex`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 {
				return usagef("show takes one id, or a title in quotes")
			}
			return needs("the id of a paper")(cmd, args)
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(_ *cobra.Command, args []string) error {
			limit := shownLinks
			if all || format == formatJSON {
				limit = -1
			}
			return a.query(func(e *engine.Engine) error {
				d, err := e.Lookup(args[0], limit)
				switch {
				case err != nil:
					return err
				case format == formatJSON:
					return export.WriteJSON(a.out, d)
				case format != formatTable:
					return a.printPapers(format, unscored(d.Paper))
				}
				a.printFields(&d.Paper)
				a.printAbstract(d.Readable().Abstract)
				a.printMembers(d.Members)
				a.printLinks("References", d.References, d.ReferenceCount)
				a.printLinks("Cited by", d.Citers, d.CitationCount)
				return nil
			})
		},
	}
	cmd.Flags().BoolVar(&all, "all", false, "list every reference and citer")
	listFormatFlag(cmd, &format)
	return cmd
}

func (a *app) printFields(p *engine.Paper) {
	a.out.Say(cmp.Or(titleStyle(p), console.Bold), "%s", title(p))
	a.out.Blank()
	facts := newFacts()
	facts.add("Authors", strings.Join(p.Readable().Authors, "; "))
	facts.add("Year", year(p.Year))
	facts.add("Date", p.Date)
	facts.add("Venue", p.Venue)
	facts.add("Volume", p.Volume)
	facts.add("Issue", p.Issue)
	facts.add("Pages", p.Pages)
	facts.add("Type", p.Type.String())
	facts.add("Id", p.ID)
	facts.add("DOI", p.DOI)
	facts.add("arXiv", p.ArXiv)
	facts.add("Link", p.URL)
	facts.add("Open copy", p.OpenCopy)
	a.out.Table(&facts.Table)
}

func (a *app) printAbstract(abstract string) {
	if abstract == "" {
		return
	}
	a.out.Blank()
	a.out.Say(console.Bold, "Abstract")
	a.out.Say(console.Plain, "  %s", abstract)
}

func (a *app) printMembers(members []engine.Member) {
	a.out.Blank()
	a.out.Say(console.Bold, "Records (%s)", console.Number(len(members)))
	table := &console.Table{Indent: 2, Columns: []console.Column{{}, {Style: console.Cyan}, titleColumn("")}}
	for _, m := range members {
		table.Add(m.ID, year(m.Year), markup.Plain(m.Title))
	}
	a.out.Table(table)
}

func (a *app) printLinks(heading string, papers []engine.Paper, total int) {
	a.out.Blank()
	a.out.Say(console.Bold, "%s (%s)", heading, console.Number(total))
	a.out.Table(briefTable(2, papers))
	if more := total - len(papers); more > 0 {
		a.out.Say(console.Faint, "  and %s more, which --all lists", console.Number(more))
	}
}
