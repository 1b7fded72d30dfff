package invitation

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

func userCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use: "invite --email ADDRESS", Args: cobra.NoArgs,
		Short: "Invite someone by email",
		Long:  "Invite someone by email. This replaces any earlier invitation to the same email address.\nThe command only queues the email, and the running server sends it.",
	}
	var in newInvitation
	tenantID := cmd.Flags().String("tenant", kit.DefaultTenant, "the tenant that the invitee will join")
	cmd.Flags().StringVar(&in.Email, "email", "", "the email address to invite")
	cmd.Flags().StringSliceVar(&in.Roles, "role", nil, "key of a role to give the invitee instead of the default roles; may be repeated")
	_ = cmd.MarkFlagRequired("email") // It fails only for a flag that does not exist.
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var m *invitations
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			sent, err := m.invite(ctx, *tenantID, in)
			if err == nil {
				cmd.Printf("The server will mail an invitation to %s, which works for %d days.\n"+
					"By this command's settings the link leads to %s. If that is wrong, run it again with the server's.\n", sent.Email, lifeDays, m.linkOf("..."))
			}
			return err
		}, &m)
	}
	group := &cobra.Command{Use: "user"}
	group.AddCommand(cmd)
	return group
}
