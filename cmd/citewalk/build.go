package main

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/export"
	"github.com/citewalk/citewalk/ingest/markup"
	"github.com/citewalk/citewalk/merge"
	"github.com/citewalk/citewalk/store"
)

func (a *app) buildCommand() *cobra.Command {
	var (
		opts   merge.Options
		shards string
		format string
	)
	cmd := &cobra.Command{
		Use:   "build",
		Short: "Merge the records into a citation graph",
		Long: `Merge the ingested records into papers, resolve their references, and publish
the snapshot that queries read. Until it is whole, they read the previous one.`,
		Example:           "  citewalk build\n  citewalk build --full --format json\n  citewalk build --from-shards shards/",
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			from := merge.Build
			if cmd.Flags().Changed("from-shards") {
				if shards == "" || strings.Contains(shards, "://") {
					return usagef("--from-shards takes a local folder: copy the job's output to one")
				}
				from = func(ctx context.Context, w *store.Writer, opts merge.Options) (merge.Summary, error) {
					return merge.BuildFromShards(ctx, w, shards, opts)
				}
			}
			summary, err := a.build(cmd.Context(), from, opts)
			switch {
			case err != nil:
				return err
			case format == formatJSON:
				return export.WriteJSON(a.out, summary)
			case summary.UpToDate:
				a.out.Say(console.Plain, "Nothing has changed since generation %d was built.", summary.Generation)
			default:
				a.out.Say(console.Plain, "Built generation %d.", summary.Generation)
				a.out.Blank()
				a.printSummary(summary)
				a.printClusters(summary.Largest)
				if summary.Citations == 0 {
					a.log.Report(console.Yellow, "warning:", "without citations nothing can be recommended: ingest a source that lists references")
				}
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&opts.Full, "full", false, "build from scratch, even if nothing changed")
	cmd.Flags().BoolVar(&opts.AllowShrink, "allow-shrink", false, "allow the graph to shrink by over a tenth")
	cmd.Flags().StringVar(&shards, "from-shards", "", "publish what citewalk-beam merged into `DIR`, and not staging")
	_ = cmd.MarkFlagDirname("from-shards") // it fails only for a flag that does not exist
	formatFlag(cmd, &format)
	return cmd
}

// A builder is merge.Build, or its like.
type builder func(context.Context, *store.Writer, merge.Options) (merge.Summary, error)

func (a *app) build(ctx context.Context, from builder, opts merge.Options) (summary merge.Summary, err error) {
	progress := a.log.Progress()
	defer progress.Clear()
	opts.Progress = progress.Report
	opts.Warn = func(err error) { progress.Warn(err.Error()) }
	err = a.write(func(w *store.Writer) (err error) {
		summary, err = from(ctx, w, opts)
		return err
	})
	return summary, err
}

func (a *app) printSummary(s merge.Summary) {
	var joins, references tally
	for _, kind := range slices.Sorted(maps.Keys(s.Joins)) {
		joins.add(s.Joins[kind], "by "+kind)
	}
	references.add(s.References.ByID, "resolved by id")
	references.add(s.References.ByTitle, "resolved by title")
	references.add(s.References.Unresolved, "not resolved")

	facts := newFacts()
	facts.add("Records", console.Number(s.Records))
	facts.add("Joins", joins.after(""))
	facts.add("References", references.after(""))
	facts.addGraph(s.Papers, s.Linked, s.Citations)
	a.out.Table(&facts.Table)
}

func (a *app) printClusters(largest []merge.Cluster) {
	if len(largest) == 0 {
		return
	}
	table := &console.Table{Columns: []console.Column{
		{Name: "RECORDS", Right: true}, titleColumn("LARGEST CLUSTERS"), {Name: "ID", Style: console.Faint},
	}}
	for _, c := range largest {
		table.Add(console.Number(c.Members), markup.Plain(c.Title), c.ID)
	}
	a.out.Blank()
	a.out.Table(table)
}
