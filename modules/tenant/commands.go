package tenant

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/listing"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

func tenantCommand(app kit.Launcher) *cobra.Command {
	group := &cobra.Command{Use: "tenant", Short: "Manage tenants", Annotations: map[string]string{program.Yields: "true"}}
	group.AddCommand(createCommand(app), listCommand(app))
	return group
}

func createCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{Use: "create ID", Short: "Create a tenant that has no users yet", Args: cobra.ExactArgs(1)}
	name := cmd.Flags().String("name", "", "the tenant's display name (default: its id)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		problems := Check(args[0], *name)
		if err := problems.Err(); err != nil {
			return err
		}
		var m *TenantManager
		return app.Run(cmd.Context(), func(ctx context.Context) error {
			t, err := m.Create(ctx, args[0], *name)
			if err == nil {
				cmd.Printf("Made the tenant %s in %s\nGive it an administrator with: %s user create --tenant %[1]s --role admin --email ADDRESS\n",
					t.ID, m.Params().Database, program.Invocation())
			}
			return err
		}, &m)
	}
	return cmd
}

func listCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the tenants", Args: cobra.NoArgs}
	list := listing.New(cmd, func(t Tenant) []string {
		return []string{t.ID, t.Name, string(t.Status), t.CreatedAt.Format(time.DateOnly)}
	}, "ID", "NAME", "STATUS", "CREATED")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var m *TenantManager
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			return list.Print(func(page kit.Page) ([]Tenant, kit.PageInfo, error) { return m.List(ctx, page) })
		}, &m)
	}
	return cmd
}
