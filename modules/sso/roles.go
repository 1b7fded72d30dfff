package sso

import (
	"slices"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/database"
)

// via says how a directory reported a group. Its values are stored.
type via string

const (
	viaSignIn via = "sign_in"
	viaSCIM   via = "scim"
)

// OnRoleMap implements company.Hub.
func (m *sso) OnRoleMap(follow func(tx *database.Tx, before, after *company.Connection) error) {
	m.followers = append(m.followers, follow)
}

// Provision implements company.Hub.
func (m *sso) Provision(tx *database.Tx, c *company.Connection, userID string, roles []string) error {
	return m.follow(tx, c, userID, viaSCIM, roles)
}

// follow sets the roles that a user has from a connection through one channel, sign-in or SCIM. A role is removed once nothing gives it
// any more, and never if the user had it already. A role that SCIM withdraws is removed at once, without waiting for a sign-in to agree.
func (m *sso) follow(tx *database.Tx, c *company.Connection, userID string, way via, wanted []string) error {
	given, err := listGiven(tx, userID)
	if err != nil || len(given)+len(wanted) == 0 {
		return err
	}
	rowOf := func(role string) givenRow { return givenRow{tx.TenantID(), userID, role, c.Key, way} }
	for _, row := range given {
		if row == rowOf(row.RoleKey) && !slices.Contains(wanted, row.RoleKey) {
			if err := m.withdraw(tx, row, given); err != nil {
				return err
			}
		}
	}
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	for i := 0; i < len(wanted) && err == nil; i++ {
		row := rowOf(wanted[i])
		if slices.Contains(given, row) {
			continue
		}
		ours := slices.ContainsFunc(given, func(other givenRow) bool { return other.RoleKey == row.RoleKey })
		if !slices.Contains(u.Roles, row.RoleKey) {
			if ours, err = m.Params().Staff.GiveRole(tx, userID, row.RoleKey); err == nil && !ours {
				m.warnOf(row, "A role of a directory's group is full, and was not given")
			}
		}
		if err == nil && ours {
			err = insertGiven(tx, row)
		}
	}
	return err
}

// withdraw drops one reason why a user has a role. given holds all of the user's reasons.
func (m *sso) withdraw(tx *database.Tx, row givenRow, given []givenRow) error {
	var dropped []givenRow
	var stays bool
	for _, other := range given {
		switch {
		case other == row, other.RoleKey == row.RoleKey && other.ConnectionID == row.ConnectionID && row.Via == viaSCIM:
			dropped = append(dropped, other)
		case other.RoleKey == row.RoleKey:
			stays = true
		}
	}
	if !stays { // The rows go with the assignment.
		taken, err := m.Params().Staff.TakeRole(tx, row.UserID, row.RoleKey)
		if err == nil && !taken {
			m.warnOf(row, "The tenant's last administrator has left the directory's group, and keeps the role")
		}
		return err
	}
	for _, other := range dropped {
		if err := deleteGiven(tx, other); err != nil {
			return err
		}
	}
	return nil
}

func (m *sso) warnOf(row givenRow, message string) {
	m.Logger().Warn(message, zap.String("tenant_id", row.TenantID), zap.String("connection", row.ConnectionID), zap.String("user_id", row.UserID), zap.String("role", row.RoleKey))
}
