package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/ingest/harvest"
)

func (a *app) harvestCommand() *cobra.Command {
	var (
		source  config.Source
		updater update.Updater
		budget  int
		format  string
	)
	cmd := &cobra.Command{
		Use:   "harvest " + strings.Join(config.Services, "|"),
		Short: "Fetch records from arXiv, DBLP, HAL or OpenAlex",
		Long: `Fetch records into the data folder. An interrupted harvest goes on where it
stopped, and a finished one next asks only for what is new. Queries see the
records after the next build.

Of these services only OpenAlex lists citations. Its API key, if you have one,
goes in the environment variable OPENALEX_API_KEY.`,
		Example: `  citewalk harvest openalex --around refs.bib
  citewalk harvest openalex --filter primary_topic.id:T10028
  citewalk harvest arxiv --set cs --set stat
  citewalk harvest hal --filter domain_s:0.info
  citewalk harvest dblp`,
		ValidArgs: config.Services,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return usagef("harvest needs one of %s", strings.Join(config.Services, ", "))
			}
			source.Harvest = strings.ToLower(args[0])
			source.Name = source.Harvest
			if cmd.Flags().Changed("budget") {
				source.Budget = &budget
			}
			return source.Check(flagForKey)
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			progress := a.log.Progress()
			if err := a.setUp(&updater, progress); err != nil {
				return err
			}
			result, err := updater.Harvest(cmd.Context(), source)
			progress.Clear()
			switch {
			case err != nil && result.Read == 0:
				return err
			case format == formatJSON:
				return errors.Join(err, export.WriteJSON(a.out, result))
			}
			a.printHarvest(source, result, err == nil)
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&source.Around, "around", nil, "openalex: what surrounds the bibliography `FILE`")
	flags.IntVar(&budget, "budget", harvest.DefaultBudget, "with --around: spend at most `N` credits")
	flags.StringVar(&source.Filter, "filter", "", "openalex, hal: what matches the service's `QUERY`")
	flags.StringArrayVar(&source.Sets, "set", nil, "arxiv: only the set `NAME`; may be repeated")
	flags.StringVar(&source.BaseURL, "base-url", "", "ask the mirror at `URL`; for dblp, also a dump")
	flags.Var(&source.Pause, "pause", "between requests (default the service's rule)")
	flags.Var(&source.Timeout, "timeout", "how long the server may stay silent (default 2m)")
	flags.Var(&source.MaxWait, "max-wait", "the longest wait before a retry (default 10m)")
	flags.BoolVar(&updater.Restart, "restart", false, "fetch everything again, not only what is new")
	flags.BoolVar(&updater.AllowShrink, "allow-shrink", false, "allow removing over a tenth of a source")
	formatFlag(cmd, &format)
	return cmd
}

// flagForKey returns the flag that stands for a key of the file of sources.
func flagForKey(key string) string {
	if key == "sets" {
		return "--set"
	}
	return "--" + strings.ReplaceAll(key, "_", "-")
}

func (a *app) printHarvest(source config.Source, result update.Fetched, finished bool) {
	if result.Around != nil && finished {
		a.printAround(result.Around)
	}
	if result.Read+result.Deleted+result.Skipped > 0 {
		a.printCounts(result.Counts)
	} else if result.Around == nil {
		a.out.Say(console.Plain, "Nothing is new.")
	}
	switch {
	case !finished:
		a.log.Say(console.Faint, "These are kept. Run the same command again for the rest.")
	case result.Around != nil:
		var files []string
		for _, path := range source.Around {
			files = append(files, shellWord(path))
		}
		if address := a.bibliographyReader.Zotero.String(); address != "" {
			files = append(files, "--zotero-url", shellWord(address))
		}
		a.log.Say(console.Faint, "Next, run '%s', then '%s'.", a.commandLine("build"), a.commandLine("recommend "+strings.Join(files, " ")))
	case result.Added+result.Changed+result.Deleted > 0:
		a.log.Say(console.Faint, "Run '%s' to bring them into the graph.", a.commandLine("build"))
	}
}

func (a *app) printAround(s *update.Neighbourhood) {
	a.out.Say(console.Plain, "Found %s of %s in OpenAlex.", console.Number(s.Found), console.Count(s.Entries, "entry"))
	unsearched := "Not searched for within the budget; run this again, or raise --budget:"
	if s.Obstacle != "" {
		unsearched = "Not searched for; run this again later:"
		a.out.Say(console.Yellow, "Some works are lacking: %s.", s.Obstacle)
	}
	for _, group := range []struct {
		title   string
		entries []string
	}{
		{"Not found; a DOI may help:", s.Missing},
		{"Not readable:", s.Unreadable},
		{unsearched, s.Unsearched},
	} {
		if len(group.entries) > 0 {
			a.out.Say(console.Yellow, "%s", group.title)
		}
		for _, entry := range group.entries {
			a.out.Say(console.Plain, "  %s", entry)
		}
	}
	a.out.Say(console.Plain, "Fetched %s, %s and %s that those cite.",
		console.Count(s.References, "reference"), console.Count(s.Citers, "citer"), console.Count(s.SecondRing, "work"))
	a.out.Say(console.Plain, "Spent %s of a budget of %s, in %s.",
		console.Number(s.Spent), console.Count(s.Budget, "credit"), console.Count(s.Requests, "request"))
}

// commandLine returns what to type to run a command on this data folder.
func (a *app) commandLine(command string) string {
	if a.data == "" {
		return "citewalk " + command
	}
	return "citewalk --data " + shellWord(a.data) + " " + command
}

// shellWord quotes text if a shell would not take it as it is.
func shellWord(text string) string {
	if text != "" && !strings.ContainsAny(text, " \t\n\"'\\$`&|;<>()*?[]{}#~!") {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
