package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/engine"
)

func (a *app) searchCommand() *cobra.Command {
	var (
		k      int
		format string
	)
	cmd := &cobra.Command{
		Use:   "search WORDS...",
		Short: "Find papers by title, author and year",
		Long: `List the papers whose title, authors and year hold the words, best first. The
last word may be unfinished. If nothing fits, typos are forgiven.`,
		Example:           "  citewalk search random walk restart\n  citewalk search brin page 1998 -k 1 --format bibtex",
		Args:              needs("words to look for"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, words []string) error {
			if k < 1 || k > engine.MaxK {
				return usagef("k must be from 1 to %d, not %d", engine.MaxK, k)
			}
			return a.query(func(e *engine.Engine) error {
				papers, err := e.Search(cmd.Context(), strings.Join(words, " "), k)
				if err != nil {
					return err
				}
				if len(papers) == 0 {
					a.log.Say(console.Plain, "No paper has these words.")
				}
				if format == formatJSON {
					return export.WriteJSON(a.out, map[string][]engine.Paper{"results": papers})
				}
				return a.printPapers(format, unscored(papers...))
			})
		},
	}
	cmd.Flags().IntVarP(&k, "k", "k", 10, "list at most `N` papers")
	listFormatFlag(cmd, &format)
	return cmd
}
