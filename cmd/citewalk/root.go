package main

import (
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/bibliography"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
)

// An app is what all commands share.
type app struct {
	data string          // the value of --data
	out  *console.Stream // results
	log  *console.Stream // progress, warnings and errors

	bibliographyReader bibliography.Reader // has the value of --zotero-url
}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "citewalk",
		Short: "Find what else to read, from a bibliography",
		Long: `citewalk merges bibliographic dumps into one citation graph, and recommends
papers for a bibliography. It works offline, and with --fetch it gets what a
bibliography needs from OpenAlex.`,
		Example: `  citewalk demo
  citewalk explore thesis.pdf --fetch
  citewalk ingest dblp.xml.gz citeseer/
  citewalk build
  citewalk explore thesis.bib`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		// Cobra's own complaint about an unknown command spans several lines.
		Args:                       noSuchCommand,
		RunE:                       func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		SuggestionsMinimumDistance: 2,
		DisableFlagsInUseLine:      true,
	}
	root.SetOut(a.out)
	root.SetErr(a.log)
	root.SetVersionTemplate("citewalk {{.Version}}\n")
	root.PersistentFlags().StringVar(&a.data, "data", "", "keep data in `DIR` (default $CITEWALK_DATA or the user's)")
	must(root.MarkPersistentFlagDirname("data"))

	addGroup(root, "Start here:", a.demoCommand())
	addGroup(root, "Find papers:", append(a.queryCommands(), a.searchCommand(), a.showCommand(), a.serveCommand(), a.mcpCommand())...)
	addGroup(root, "Keep the corpus:", a.ingestCommand(), a.withZoteroFlag(a.harvestCommand()), a.removeCommand(), a.buildCommand(), a.initCommand(),
		a.withZoteroFlag(a.updateCommand()), a.whyCommand(), a.statusCommand(), a.verifyCommand(), a.rollbackCommand(), a.evalCommand(), a.exportCommand())

	// Cobra's help and completion commands succeed whatever their arguments. Make them refuse
	// unknown ones.
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				topic, rest, _ := root.Find(args) // what is not found is left in rest
				return noSuchCommand(topic, rest)
			}
		case "completion":
			cmd.Args, cmd.RunE = noSuchCommand, root.RunE
		}
	}
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		cmd.Flags().SortFlags = false
		root.AddCommand(cmd)
	}
}

func noSuchCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return usagef("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return usagef("unknown command %q", args[0])
}

// releaseVersion is set by the linker in the binaries of 'make release'.
var releaseVersion string

// version is that of the release, or else what the toolchain recorded of the module or of its commit.
func version() string {
	if releaseVersion != "" {
		return releaseVersion
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// withZoteroFlag gives --zotero-url to a command that may read a bibliography.
func (a *app) withZoteroFlag(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().Var(&a.bibliographyReader.Zotero, "zotero-url", "read zotero: from the Zotero at `URL`")
	return cmd
}
