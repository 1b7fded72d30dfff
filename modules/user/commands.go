package user

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const promptHelp = "On a terminal, the command prompts for the password. Otherwise it reads the password from standard input."

func userCommand(app kit.Launcher) *cobra.Command {
	group := &cobra.Command{Use: "user", Short: "Manage users"}
	group.AddCommand(createCommand(app), listCommand(app), setPasswordCommand(app))
	return group
}

func tenantFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("tenant", kit.DefaultTenant, "the user's tenant")
}

func mustChangeFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("must-change", false, "require the user to choose a new password at their next sign-in")
}

func createCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "create --email ADDRESS",
		Short: "Create a user whose email address counts as verified",
		Long:  "Create a user whose email address counts as verified.\n" + promptHelp,
		Args:  cobra.NoArgs,
	}
	flags, tenantID := cmd.Flags(), tenantFlag(cmd)
	var in NewUser
	in.Email = flags.String("email", "", "the user's email address")
	in.Username = flags.String("username", "", "a username that the user can also sign in with")
	in.DisplayName = flags.String("display-name", "", "the name to show for the user")
	in.FirstName = flags.String("first-name", "", "the user's first name")
	in.LastName = flags.String("last-name", "", "the user's last name")
	in.Locale = flags.String("locale", "", "language of the user's pages and emails, such as de or pt-BR")
	in.Status = (*Status)(flags.String("status", string(Active), "the user's status: active, inactive or suspended"))
	roles := flags.StringSlice("role", nil, "key of a role to assign instead of the default roles; may be repeated")
	noPassword := flags.Bool("no-password", false, "create the user without a password, to sign in another way")
	in.MustChangePassword = mustChangeFlag(cmd)
	_ = cmd.MarkFlagRequired("email") // It fails only for a flag that does not exist.

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if len(*roles) > 0 {
			in.Roles = roles
		}
		var m *UserManager
		return app.Run(cmd.Context(), func(ctx context.Context) (err error) {
			if !*noPassword {
				if in.Password, err = askPassword(ctx, cmd.InOrStdin(), cmd.ErrOrStderr()); err != nil {
					return err
				}
			}
			u, err := m.Create(ctx, *tenantID, in)
			if err == nil {
				cmd.Printf("Made %s with the id %s in %s\n", u.Email, u.ID, m.Params().Database)
			}
			return err
		}, &m)
	}
	return cmd
}

func setPasswordCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "set-password USERNAME|EMAIL",
		Short: "Set a user's password, end their sessions and clear any lockout",
		Long:  "Set a user's password, end their sessions and clear any lockout.\n" + promptHelp,
		Args:  cobra.ExactArgs(1),
	}
	tenantID, mustChange := tenantFlag(cmd), mustChangeFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var m *UserManager
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			u, err := m.Find(ctx, *tenantID, args[0])
			if err != nil {
				return err
			}
			plain, err := askPassword(ctx, cmd.InOrStdin(), cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			assigned := AssignedPassword{NewPassword: plain}
			if cmd.Flags().Changed("must-change") {
				assigned.MustChange = mustChange
			}
			if err := m.AssignPassword(ctx, *tenantID, u.ID, assigned); err != nil {
				return err
			}
			cmd.Printf("Set the password of %s\n", u.Email)
			if *cmp.Or(assigned.MustChange, &u.MustChangePassword) {
				cmd.Println("They must choose another at their next sign-in")
			}
			return nil
		}, &m)
	}
	return cmd
}
