package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/server"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/update"
	"github.com/citewalk/citewalk/engine"
	"github.com/citewalk/citewalk/fixtures/demo"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

func (a *app) demoCommand() *cobra.Command {
	var (
		format, listen string
		serve          bool
	)
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "See every step on a small made-up corpus",
		Long: `Ingest four small made-up dumps, merge them, and recommend papers for a made-up
bibliography. It works in a temporary folder, unless --data names one to keep.`,
		Example: "  citewalk demo\n  citewalk demo --serve\n  citewalk demo --data try && citewalk search --data try walks",
		Args: func(cmd *cobra.Command, args []string) error {
			switch given := cmd.Flags().Changed; {
			case given("listen") && !serve:
				return usagef("--listen needs --serve")
			case given("format") && serve:
				return usagef("give only one of --serve and --format")
			}
			return noArguments(cmd, args)
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			t := &tour{app: *a, kept: a.data != ""}
			if !t.kept {
				if t.data, err = os.MkdirTemp("", "citewalk-demo-"); err != nil {
					return err
				}
				defer func() { err = errors.Join(err, os.RemoveAll(t.data)) }()
			}
			if serve {
				return t.servePage(cmd.Context(), listen)
			}
			if format == formatTable {
				return t.run(cmd.Context())
			}
			t.out = console.New(io.Discard)
			if err := t.run(cmd.Context()); err != nil {
				return err
			}
			return export.WriteJSON(a.out, t.answer)
		},
	}
	cmd.Flags().BoolVar(&serve, "serve", false, "serve the web page on the demo's corpus")
	listenFlag(cmd, &listen)
	formatFlag(cmd, &format)
	return cmd
}

// A tour is one run of the demo.
type tour struct {
	app
	kept bool // the data folder outlives the tour
	// bibliographies are reading.bib and others.bib.
	bibliographies []string
	answer         *engine.Answer // to the last query
}

func (t *tour) run(ctx context.Context) error {
	if err := t.prepare(ctx); err != nil {
		return err
	}
	err := t.query(func(e *engine.Engine) error {
		if err := t.explore(ctx, e); err != nil {
			return err
		}
		if err := t.compare(ctx, e); err != nil {
			return err
		}
		return t.check(ctx, e)
	})
	if err != nil {
		return err
	}
	t.step("Go on from here")
	if t.kept {
		t.command("explore --data %s %s --recent", t.data, t.bibliographies[0])
		t.command("search --data %s preprints", t.data)
		t.command("show --data %s citeseer:9000002", t.data)
	} else {
		t.command("demo --data try       # keep this corpus, to query it yourself")
	}
	t.command("demo --serve          # explore it in a browser")
	t.command("ingest dblp.xml.gz    # or start on real data")
	return nil
}

// servePage serves the corpus, with the demo's bibliographies as the page's example.
func (t *tour) servePage(ctx context.Context, address string) error {
	l, err := listenOn(address)
	if err != nil {
		return err
	}
	defer l.Close()
	out := t.out
	t.out = console.New(io.Discard)
	if err := t.prepare(ctx); err != nil {
		return err
	}
	t.out = out
	example, err := t.bibliographyReader.ReadAll(ctx, t.bibliographies)
	if err != nil {
		return err
	}
	t.log.Say(console.Plain, "Every paper, person and venue in the demo is made up. Ctrl-C stops it.")
	t.log.Say(console.Plain, "A bibliography to drop on the page: %s", t.bibliographies[0])
	return t.serve(ctx, l, server.Config{Example: example, Limits: server.DefaultLimits(), Log: t.logger("text", "warn")}, false)
}

func (t *tour) step(heading string) {
	t.out.Blank()
	t.out.Say(console.Bold, "%s", heading)
}

func (t *tour) command(format string, args ...any) {
	t.out.Say(console.Green, "$ citewalk "+format, args...)
}

// prepare ingests and builds.
func (t *tour) prepare(ctx context.Context) error {
	files := filepath.Join(t.data, "demo")
	stamp := filepath.Join(files, ".revision")
	if err := checkDemoFolder(t.data, stamp); err != nil {
		return err
	}
	dumps, bibliography, err := demo.Write(files)
	if err != nil {
		return err
	}
	t.bibliographies = []string{bibliography, filepath.Join(files, "others.bib")}
	counts, err := t.ingest(ctx, update.Updater{}, dumps, store.IngestOptions{Strict: true})
	if err != nil {
		return err
	}
	staged, err := store.ReadStaged(t.data)
	if err != nil {
		return err
	}
	if err := os.WriteFile(stamp, []byte(staged.Revision), 0o666); err != nil {
		return err
	}
	t.out.Say(console.Plain, "A tour of citewalk. Every paper, person and venue in it is made up.")
	t.step("1. Read four overlapping sources")
	t.command("ingest arxiv.xml citeseer.xml dblp.xml hal.xml")
	t.printCounts(counts)

	summary, err := t.build(ctx, update.Updater{}, "", merge.Options{})
	if err != nil {
		return err
	}
	t.step("2. Merge them into one citation graph")
	t.command("build")
	t.printSummary(summary)
	return nil
}

// checkDemoFolder fails unless dir is empty of records or holds just the demo's. The file stamp
// has the revision that the demo left, which changes if anyone adds records.
func checkDemoFolder(dir, stamp string) error {
	staged, err := store.ReadStaged(dir)
	if errors.Is(err, store.ErrNoRecords) {
		// A folder that was copied for queries has a snapshot alone.
		if _, err = store.Current(dir); errors.Is(err, store.ErrNoGeneration) {
			return nil
		}
	}
	if err != nil {
		return err
	}
	if revision, err := os.ReadFile(stamp); err != nil || string(revision) != staged.Revision {
		return fmt.Errorf("%s holds other records, which the demo will not mix with its own: name a new folder", dir)
	}
	return nil
}

// demoResults is how many papers each list of the demo has.
const demoResults = 6

// explore shows the answer that a user should ask for first.
func (t *tour) explore(ctx context.Context, e *engine.Engine) error {
	entries, err := t.bibliographyReader.ReadAll(ctx, t.bibliographies)
	if err != nil {
		return err
	}
	x, err := e.Explore(ctx, engine.ExploreQuery{Seeds: entries, K: demoResults})
	if err != nil {
		return err
	}
	t.step("3. Find what else to read, for each topic of a bibliography")
	t.command("explore reading.bib others.bib -k %d", demoResults)
	printSeeds(t.out, x.Seeds, false)
	t.out.Blank()
	table := t.newPaperTable()
	table.folded = true
	t.printTopics(table, x)
	return nil
}

// check shows the mistakes of a bibliography.
func (t *tour) check(ctx context.Context, e *engine.Engine) error {
	const name = "careless.bib"
	entries, err := engine.ReadBibliographyFile(ctx, filepath.Join(filepath.Dir(t.bibliographies[0]), name))
	if err != nil {
		return err
	}
	report, err := e.Check(ctx, engine.CheckQuery{Seeds: entries})
	if err != nil {
		return err
	}
	t.step("6. Check that references are real, right and current")
	t.command("check %s", name)
	for i := range report.Entries {
		report.Entries[i].File = name
	}
	printFindings(t.out, report, false)
	t.out.Say(console.Plain, "%s", summarizeReport(report))
	return nil
}

// compare shows what kappa and diversification do.
func (t *tour) compare(ctx context.Context, e *engine.Engine) error {
	q := engine.NewQuery()
	entries, err := engine.ReadBibliographyFile(ctx, t.bibliographies[0])
	if err != nil {
		return err
	}
	q.Seeds = entries
	q.K = demoResults
	for _, run := range []struct {
		heading, diversify string
		kappa              float64
	}{
		{"4. Or steer a random walk: towards references, for the classics…", "none", 0.1},
		{"…or towards citers, for recent work", "none", 0.95},
		{"5. The plain top of the walk crowds into one topic…", "none", q.Kappa},
		{"…and the default, rlm, spreads it out", "rlm", q.Kappa},
	} {
		q.Kappa, q.Diversify = run.kappa, run.diversify
		if t.answer, err = e.Recommend(ctx, q); err != nil {
			return err
		}
		t.step(run.heading)
		t.command("recommend reading.bib -k %d --kappa %g --diversify %s", q.K, q.Kappa, q.Diversify)
		table := &console.Table{Indent: 2, Columns: []console.Column{{Style: console.Cyan}, {Style: console.Yellow}, titleColumn("")}}
		for _, r := range t.answer.Results {
			table.Add(year(r.Year), demo.Topic(r.Venue), title(&r.Paper))[2].Style = titleStyle(&r.Paper)
		}
		t.out.Table(table)
	}
	return nil
}
