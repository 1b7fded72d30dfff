package mfa

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// userCommand adds "user reset-mfa", which is the way back in for a last administrator who has lost their device.
func userCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{Use: "reset-mfa USERNAME|EMAIL", Short: "Remove a user's authenticator app and backup codes, and end their sessions", Args: cobra.ExactArgs(1)}
	tenantID := cmd.Flags().String("tenant", kit.DefaultTenant, "the user's tenant")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var m *MFA
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			u, err := m.Params().Users.Find(ctx, *tenantID, args[0])
			if err == nil {
				err = m.Reset(ctx, *tenantID, u.ID)
			}
			if err == nil {
				cmd.Println("Removed the second factor of", u.Email)
			}
			return err
		}, &m)
	}
	group := &cobra.Command{Use: "user"}
	group.AddCommand(cmd)
	return group
}
