package cli

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/config"
)

//go:embed starter.yaml
var starter string

func configCommand(app *launcher) *cobra.Command {
	group := &cobra.Command{Use: "config", Short: "Create, print and check the settings"}
	group.AddCommand(printCommand(app), checkCommand(app), initCommand(app))
	return group
}

func printCommand(app *launcher) *cobra.Command {
	return &cobra.Command{
		Use:   "print",
		Short: "Print every setting's final value, with secrets masked",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var settings *config.Config
			if err := app.Build(&settings); err != nil {
				return err
			}
			if file := settings.File(); file != "" {
				cmd.PrintErrf("# %s was read\n", file)
			}
			return settings.Print(cmd.OutOrStdout())
		},
	}
}

func checkCommand(app *launcher) *cobra.Command {
	cmd := &cobra.Command{Use: "check", Short: "Check the settings for mistakes, without connecting to anything", Args: cobra.NoArgs}
	strict := cmd.Flags().Bool("strict", false, "exit with status 1 on warnings too")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		file := app.source().File
		read := cmp.Or(file, "no file") + " was read"
		var settings *config.Config
		if err := app.Build(&settings); err != nil {
			if found, ok := errors.AsType[*mistakes](err); ok {
				printWarnings(cmd.ErrOrStderr(), found.warnings)
			}
			if file != "" && !strings.Contains(err.Error(), file) {
				cmd.PrintErrln(read)
			}
			return err
		}
		warnings := settings.Warnings()
		counted := program.Count(len(warnings), "warning")
		switch {
		case len(warnings) == 0:
			cmd.Printf("The settings are valid; %s\n", read)
		case *strict:
			return fmt.Errorf("the settings have %s; %s", counted, read)
		default:
			cmd.Printf("The settings are valid, with %s; %s\n", counted, read)
		}
		return nil
	}
	return cmd
}

func printWarnings(out io.Writer, warnings []string) {
	for _, warning := range warnings {
		_, _ = fmt.Fprintln(out, "Warning:", warning)
	}
}

func initCommand(app *launcher) *cobra.Command {
	return &cobra.Command{
		Use:         "init [FILE]",
		Short:       "Create a starter settings file",
		Long:        "Create a starter settings file, by default ./config.yaml. An existing file is never overwritten.",
		Args:        cobra.MaximumNArgs(1),
		Annotations: map[string]string{program.Yields: "true"},
		RunE: func(cmd *cobra.Command, args []string) error {
			// The default is the file that would be read now, so that a new file never hides an existing one by accident.
			path, flag := cmp.Or(app.source().File, "config.yaml"), ""
			if len(args) > 0 {
				path = args[0]
			}
			err := fileio.CreateWhole(path, func(file *os.File) error {
				_, err := file.WriteString(starter)
				return err
			})
			if err != nil {
				return err
			}
			if config.FromProcess("").File != path {
				flag = " --config " + path
			}
			cmd.Printf("Wrote %s. Edit it, and then run: %s config check%s\n", path, program.Invocation(), flag)
			return nil
		},
	}
}
