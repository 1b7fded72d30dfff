package doctor

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/kit"
)

func command(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check the settings and the services that they point to, before going live",
		Long: "Check the settings and the services that they point to, before going live.\n" +
			"It changes nothing and sends no email. The exit status is 1 if a check fails.",
		Args:        cobra.NoArgs,
		Annotations: map[string]string{program.Yields: "true", program.ShowsWarnings: "true"},
	}
	asJSON := cmd.Flags().Bool("json", false, "print the report as JSON")
	strict := cmd.Flags().Bool("strict", false, "exit with status 1 on warnings too")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var m *doctor
		var r report
		if err := app.Build(&m); err != nil {
			r = refusedSettings(err)
		} else {
			r = m.examine(cmd.Context())
		}
		r.OK = r.OK && (!*strict || r.Warnings == 0)
		write := r.writeText
		if *asJSON {
			write = r.writeJSON
		}
		if err := write(cmd.OutOrStdout()); err != nil || r.OK {
			return err
		}
		return errors.New("found " + r.Summary())
	}
	return cmd
}

func (r report) writeJSON(out io.Writer) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

var marks = map[kit.Verdict]string{kit.CheckPassed: "✓", kit.CheckWarned: "!", kit.CheckFailed: "✗", kit.CheckSkipped: "-"}

func (r report) writeText(out io.Writer) error {
	var width int
	for _, f := range r.Checks {
		width = max(width, len(f.Check))
	}
	var text []byte
	for _, f := range r.Checks {
		if text = fmt.Appendf(text, "%s %-*s  %s\n", marks[f.Verdict], width, f.Check, f.Message); f.Remedy != "" {
			text = fmt.Appendf(text, "  %*s  Fix: %s\n", width, "", f.Remedy)
		}
	}
	if r.OK { // Otherwise the error says it.
		text = fmt.Appendf(text, "\n%s\n", r.Summary())
	}
	_, err := out.Write(text)
	return err
}
