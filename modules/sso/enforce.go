package sso

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

var (
	errUntested  = notAllowed("enforce", "can be turned on only after a trial sign-in has passed with the saved settings")
	errNewIssuer = notAllowed("enforce", "must be turned off for a change of issuer, until a trial sign-in has passed there")
	errUnguarded = notAllowed("enforce", "would lock you out if these settings were wrong: turn it off for this change, or first turn on two-factor authentication")
	errShutsOut  = notAllowed("enforce", "would lock you out: first link your own account to this connection under Security, or turn on two-factor authentication")
)

// checkEnforce stops a change from locking users out, above all the administrator who makes it.
func (m *sso) checkEnforce(tx *database.Tx, before, c *company.Connection, detached bool) error {
	p := kit.CallerFrom(tx.Context()).Principal
	switch {
	case !c.Enforce:
		return nil
	case !before.Enforce && c.TestedAt == nil:
		return errUntested
	case detached:
		return errNewIssuer
	case p == nil:
		return nil
	}
	me, err := m.Params().Users.Get(tx.Context(), p.TenantID, p.UserID)
	switch {
	case err != nil || !c.Covers(me.Email) || me.MFAEnabled && slices.Contains(me.Roles, rbac.AdminRole):
		return err
	case c.Revision != before.Revision:
		return errUnguarded
	case isLinked(me, c.Key) || before.Enforce && before.Covers(me.Email):
		return nil
	}
	return errShutsOut
}

// store saves a connection whose enforce may have changed.
func (m *sso) store(tx *database.Tx, c *company.Connection) error {
	if err := m.putConnection(tx, c); err != nil {
		return err
	}
	return m.markTenant(tx)
}

func (m *sso) markTenant(tx *database.Tx) error {
	all, err := listConnections(tx)
	if err != nil {
		return err
	}
	return m.Params().Rules.Company.Mark(tx, slices.ContainsFunc(all, func(c company.Listed) bool { return c.Enforce }))
}

func ssoCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use: "unenforce [KEY]", Args: cobra.MaximumNArgs(1),
		Short: "Stop requiring single sign-on for one connection, or for all of a tenant's",
		Long:  "Stop requiring single sign-on for the connection KEY, or for all of the tenant's connections if KEY is omitted.\nTheir users can then sign in with any other method that they have, and can reset their passwords.",
	}
	tenantID := cmd.Flags().String("tenant", kit.DefaultTenant, "the connection's tenant")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var m *sso
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			keys, err := m.unenforce(ctx, *tenantID, args)
			if err == nil && len(keys) == 0 {
				cmd.Printf("Nothing was enforced in the tenant %s, so nothing has changed.\n", *tenantID)
			} else if err == nil {
				cmd.Printf("No longer enforced in the tenant %s: %s\n", *tenantID, strings.Join(keys, ", "))
			}
			return err
		}, &m)
	}
	group := &cobra.Command{Use: "sso", Short: "Manage single sign-on connections", Annotations: map[string]string{program.Yields: "true"}}
	group.AddCommand(cmd)
	return group
}

// unenforce turns enforce off for the given connections, or for all if there are no keys, and
// returns the keys that it changed. It validates no settings, so bad ones cannot block it.
func (m *sso) unenforce(ctx context.Context, tenantID string, keys []string) (changed []string, err error) {
	if _, err := m.Params().Tenants.Get(ctx, tenantID); err != nil {
		return nil, err
	}
	err = m.Administer(ctx, tenantID, func(tx *database.Tx) error {
		all, err := m.allConnections(tx)
		if err != nil {
			return err
		}
		all = slices.DeleteFunc(all, func(c *company.Connection) bool { return len(keys) > 0 && !slices.Contains(keys, c.Key) })
		if len(all) < len(keys) {
			return errNoConnection.WithMessage(fmt.Sprintf("The tenant %s has no connection %q", tenantID, keys[0]))
		}
		for _, c := range all {
			if c.Enforce && err == nil {
				c.Enforce, c.UpdatedAt, changed = false, m.Now(), append(changed, c.Key)
				err = cmp.Or(m.store(tx, c), m.Params().Events.Publish(tx, ConnectionUpdated{Key: c.Key, Fields: []string{"enforce"}, Domains: c.Domains}))
			}
		}
		return err
	})
	return changed, err
}
