package mailer

import (
	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/modules/kit"
)

func mailCommand(app kit.Launcher) *cobra.Command {
	group := &cobra.Command{Use: "mail", Short: "Check the mail settings"}
	group.AddCommand(&cobra.Command{
		Use:   "test ADDRESS",
		Short: "Send a test email now, and report the mail server's response",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var m *Mailer
			if err := app.Build(&m); err != nil {
				return err
			}
			values := map[string]string{}
			if m.prints() {
				values["Printed"] = "true"
			}
			message, err := m.render(Mail{Template: "test", To: args[0], Values: values}, m.Params().Rules.ServerBrand(m.Params().Config.App().Name), "")
			if err != nil {
				return err
			}
			message.ID = kit.NewID()
			if err := m.send(cmd.Context(), message); err != nil {
				return err
			}
			if m.prints() {
				cmd.Println("Nothing was sent. With no mail server, mail is only printed; set", m.GetConfigPath("host"), "to send it")
			} else {
				cmd.Println("The mail server accepted an email to", message.To)
			}
			return nil
		},
	})
	return group
}
