package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/assistant"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/server"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/web"
)

func (a *app) mcpCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "mcp",
		Short: "Offer the corpus to an AI assistant",
		Long: `Speak the Model Context Protocol on standard input and output. Have your
assistant start this command, and it gets the tools search, show, explore,
missing, new and export_bibtex.

They only read the data folder, take no file paths, and use no network. They
move to each new build without a restart.`,
		Example: `  citewalk mcp
  citewalk mcp --data /home/ada/corpus`,
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			dir, err := a.dataDir()
			if err != nil {
				return err
			}
			s, err := server.New(server.Config{
				Data: dir, Page: web.Files, Limits: server.DefaultLimits(), Log: a.logger("text", "warn"), Version: version(),
			})
			if err != nil {
				return err
			}
			return assistant.Serve(cmd.Context(), s, os.Stdin, os.Stdout)
		},
	}
}
