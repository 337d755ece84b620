package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/citewalk/citewalk/cmd/citewalk/internal/config"
	"github.com/citewalk/citewalk/cmd/citewalk/internal/console"
)

func (a *app) initCommand() *cobra.Command {
	var given string
	cmd := &cobra.Command{
		Use:   "init",
		Short: "Write a file of sources for update",
		Long: `Write a commented TOML file in which to list the sources that 'citewalk update'
keeps current, and the watches whose feeds it fills. A file that is already
there is left alone.`,
		Example:           "  citewalk init\n  citewalk init --config /etc/citewalk.toml",
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			path, err := a.configPath(given)
			if err != nil {
				return err
			}
			if err := config.Create(path); errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s is already there, and was left as it is", path)
			} else if err != nil {
				return err
			}
			a.out.Say(console.Plain, "Wrote %s.", path)
			next := "update"
			if given != "" {
				next += " --config " + shellWord(given)
			}
			a.log.Say(console.Faint, "Choose your sources in it, then run '%s'.", a.commandLine(next))
			return nil
		},
	}
	configFlag(cmd, &given)
	return cmd
}

func configFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "config", "", "the `FILE` of sources (default citewalk.toml in the data folder)")
	must(cmd.MarkFlagFilename("config", "toml"))
}

func (a *app) configPath(given string) (string, error) {
	if given != "" {
		return given, nil
	}
	dir, err := a.dataDir()
	return filepath.Join(dir, "citewalk.toml"), err
}
