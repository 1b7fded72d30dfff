package user

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/listing"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

func listCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use: "list", Short: "List a tenant's users, sorted by email address", Args: cobra.NoArgs,
		Annotations: map[string]string{program.Yields: "true"},
	}
	flags, tenantID, list := cmd.Flags(), tenantFlag(cmd), listing.New(cmd, userColumns, "ID", "EMAIL", "USERNAME", "STATUS", "VERIFIED", "ROLES", "LOCKED_UNTIL")
	q := Query{OrderBy: "email"}
	flags.StringVar(&q.Keywords, "search", "", "list only users with these words in their email address, username or names")
	flags.StringVar(&q.Role, "role", "", "list only users who have the role with this key")
	flags.StringVar((*string)(&q.Status), "status", "", "list only users with this status: active, inactive or suspended")
	locked := flags.Bool("locked", false, "list only users who are locked out after wrong passwords or codes; --locked=false lists only the others")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if flags.Changed("locked") {
			q.Locked = locked
		}
		if !slices.Contains([]Status{"", Active, Inactive, Suspended}, q.Status) {
			return errors.New("--status takes active, inactive or suspended")
		}
		var m *UserManager
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			if _, err := m.Params().Tenants.Get(ctx, *tenantID); err != nil {
				return fmt.Errorf("--tenant %s: %w", *tenantID, err)
			}
			return list.Print(func(page kit.Page) ([]User, kit.PageInfo, error) {
				q.Page = page
				return m.List(ctx, *tenantID, q)
			})
		}, &m)
	}
	return cmd
}

func userColumns(u User) []string {
	until := "-"
	if u.Lock.Until != nil {
		until = u.Lock.Until.Format(time.RFC3339)
	}
	return []string{u.ID, u.Email, cmp.Or(u.Username, "-"), string(u.Status), strconv.FormatBool(u.EmailVerified), cmp.Or(strings.Join(u.Roles, ","), "-"), until}
}
