package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

func (a *app) statusCommand() *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Say what the data folder holds",
		Long: `List the staged sources, say what the current snapshot covers, and say whether a
build is due. It works while another command is writing.`,
		Example:           "  citewalk status\n  citewalk status --format json | jq .build_due",
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			dir, err := a.dataDir()
			if err != nil {
				return err
			}
			s, err := a.readStatus(dir)
			if err != nil {
				return err
			}
			if format == formatJSON {
				return export.WriteJSON(a.out, s)
			}
			a.printStatus(s)
			return nil
		},
	}
	formatFlag(cmd, &format)
	return cmd
}

const rulesChanged = "corrections.txt or citewalk's own rules have changed"

// A status is what the command reports of a data folder.
type status struct {
	Data     string          `json:"data"`
	Sources  []store.Source  `json:"sources"`
	Snapshot *store.Manifest `json:"snapshot"` // null before the first build
	Coverage *store.Coverage `json:"coverage"` // of the snapshot
	BuildDue bool            `json:"build_due"`
	// RulesChanged is one reason for a build: edited corrections, or new rules.
	RulesChanged bool `json:"rules_changed"`
	// Runs says how each source's last harvest or update went.
	Runs []store.Run `json:"runs"`
	// Legacy counts, by source, the records that were staged before abstracts and dates were kept.
	Legacy map[string]int `json:"legacy,omitempty"`
	// GoneTables counts, by table and source, the records of tables that have left the file of sources.
	GoneTables map[string]map[string]int `json:"gone_tables,omitempty"`

	passedOver map[string]int // of Legacy
}

func (a *app) readStatus(dir string) (status, error) {
	staged, err := store.ReadStaged(dir)
	if err != nil && !errors.Is(err, store.ErrNoRecords) {
		return status{}, err
	}
	s := status{Data: dir, Sources: append([]store.Source{}, staged.Sources...), BuildDue: staged.Revision != ""}
	s.Runs = a.readRuns(dir)
	s.Legacy = staged.Legacy
	s.passedOver = passedOver(staged)
	s.GoneTables = a.goneTables(staged, s.Runs)
	g, err := store.Open(dir)
	if errors.Is(err, store.ErrNoGeneration) {
		return s, nil
	} else if err != nil {
		return status{}, err
	}
	s.Snapshot = new(g.Manifest())
	if coverage, err := g.Coverage(); err != nil {
		a.log.Report(console.Yellow, "warning:", err.Error())
	} else {
		s.Coverage = &coverage
	}
	s.RulesChanged, err = merge.RulesChanged(dir, *s.Snapshot)
	if err != nil {
		a.log.Report(console.Yellow, "warning:", err.Error())
		s.RulesChanged = true // the last build could read the corrections, so they have changed
	}
	s.BuildDue = s.BuildDue && (staged.Revision != s.Snapshot.Revision || s.RulesChanged)
	return s, g.Close()
}

func (a *app) printStatus(s status) {
	facts := newFacts()
	facts.add("Data folder", s.Data)
	if m := s.Snapshot; m != nil {
		facts.add("Snapshot", fmt.Sprintf("generation %d, built %s", m.Generation, m.Built.Local().Format(time.DateTime)))
		facts.addGraph(m.Papers, m.Linked, m.Citations)
		facts.add("With links", percent(m.Linked, m.Papers))
	}
	if s.Coverage != nil {
		facts.addCoverage(s.Coverage)
	}
	a.out.Table(&facts.Table)
	a.out.Blank()

	if len(s.Sources) > 0 {
		sources := &console.Table{Columns: []console.Column{
			{Name: "SOURCE", Min: 12}, {Name: "RECORDS", Right: true}, {Name: "LONE CITATIONS", Right: true}, {Name: "CURATED"},
		}}
		for _, source := range s.Sources {
			var links string
			if source.Links > 0 {
				links = console.Number(source.Links)
			}
			sources.Add(source.Name, console.Number(source.Records), links, yesNo(source.Curated))
		}
		a.out.Table(sources)
		a.out.Blank()
	}

	a.printRuns(s.Runs)
	a.printOrigins(s)

	switch {
	case s.BuildDue && s.RulesChanged:
		a.out.Say(console.Yellow, "A build is due, since %s: run 'citewalk build'.", rulesChanged)
	case s.BuildDue:
		a.out.Say(console.Yellow, "A build is due: run 'citewalk build'.")
	case s.Snapshot == nil:
		a.out.Say(console.Plain, "Nothing is here yet. Run 'citewalk ingest PATH...', or try 'citewalk demo'.")
	default:
		a.out.Say(console.Plain, "The snapshot is up to date.")
	}
}

func (f *facts) addCoverage(c *store.Coverage) {
	years := year(c.FirstYear)
	if c.LastYear != c.FirstYear {
		years += " to " + year(c.LastYear)
	}
	f.add("Years", years)
	var sources []string
	for _, source := range c.Sources {
		sources = append(sources, fmt.Sprintf("%s (%s)", source.Name, console.Count(source.Papers, "paper")))
	}
	f.add("Sources", strings.Join(sources, ", "))
}

// percent rounds down, so that 100% means all. It returns "" if whole is zero.
func percent(part, whole int) string {
	if whole == 0 {
		return ""
	}
	return fmt.Sprintf("%d%%", 100*part/whole)
}

// readRuns only warns of damage, since the next run replaces the list.
func (a *app) readRuns(dir string) []store.Run {
	runs, err := store.ReadRuns(dir)
	if err != nil {
		a.log.Report(console.Yellow, "warning:", err.Error())
	}
	return append([]store.Run{}, runs...)
}

func (a *app) printRuns(runs []store.Run) {
	if len(runs) == 0 {
		return
	}
	table := &console.Table{Columns: []console.Column{{Name: "UPDATE OF", Min: 12}, {Name: "LAST SUCCESS"}, {Name: "LAST ERROR", Min: 20, Wrap: true}}}
	for _, run := range runs {
		success, failure := "never", ""
		if !run.LastSuccess.IsZero() {
			success = run.LastSuccess.Local().Format(time.DateTime)
		}
		if run.Error != "" {
			failure = fmt.Sprintf("failed %s: %s", run.LastRun.Local().Format(time.DateTime), run.Error)
		}
		table.Add(run.Name, success, failure)
	}
	a.out.Table(table)
	a.out.Blank()
}
