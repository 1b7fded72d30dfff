package cli

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/config"
)

func serveCommand(app *launcher) *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Run the server",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return app.serve(cmd.Context()) },
	}
}

func configCommand(app *launcher) *cobra.Command {
	group := &cobra.Command{Use: "config", Short: "Show and check settings"}
	group.AddCommand(&cobra.Command{
		Use:   "print",
		Short: "Print every setting's final value, with secrets masked",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var settings *config.Config
			if err := app.Build(&settings); err != nil {
				return err
			}
			return settings.Print(cmd.OutOrStdout())
		},
	}, &cobra.Command{
		Use:   "check",
		Short: "Check the settings, without connecting to anything",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := app.Build(); err != nil {
				return err
			}
			cmd.Println("The settings are valid")
			return nil
		},
	})
	return group
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			cmd.Printf("latchkey %s (%s %s/%s)\n", program.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
