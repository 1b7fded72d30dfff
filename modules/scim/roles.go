package scim

import (
	"slices"

	"github.com/google/uuid"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/database"
)

// namesOf returns the names by which a role map can refer to a group. Whoever can rename a group must not be able to pass it off as another group's id.
func namesOf(displayName, externalID string) []string {
	if uuid.Validate(displayName) == nil {
		return []string{externalID}
	}
	return []string{displayName, externalID}
}

// rolesOf returns the roles that a connection, which may be nil, gives to a group.
func rolesOf(c *company.Connection, g groupRow) []string {
	if c == nil {
		return nil
	}
	return c.RolesOf(namesOf(g.Name, g.ExternalID))
}

// followGroup updates roles after a change to a group. A new name affects every member, and a new member affects only that user.
func (x *exchange) followGroup(tx *database.Tx, before, after groupRow, added, removed []string) (err error) {
	had, has := rolesOf(x.connection, before), rolesOf(x.connection, after)
	if !slices.Equal(had, has) {
		added, err = membersOf(tx, after.ID)
	}
	if err != nil || len(had)+len(has) == 0 {
		return err
	}
	return x.giveRoles(tx, x.reach, append(added, removed...)...)
}

// followRoleMap updates roles as soon as a role map changes, since the directory may never mention those groups again.
func (m *provisioner) followRoleMap(tx *database.Tx, before, after *company.Connection) error {
	r := reachOf(after)
	groups, err := groupsOfRealm(tx, r.realm)
	for i := 0; i < len(groups) && err == nil; i++ {
		if slices.Equal(rolesOf(before, groups[i]), rolesOf(after, groups[i])) {
			continue
		}
		var members []string
		if members, err = membersOf(tx, groups[i].ID); err == nil {
			err = m.giveRoles(tx, r, members...)
		}
	}
	return err
}

// giveRoles brings users' roles in line with their groups. A member who is no longer within reach gets none.
func (m *provisioner) giveRoles(tx *database.Tx, r reach, userIDs ...string) error {
	if r.connection == nil {
		return nil
	}
	for some := range slices.Chunk(userIDs, 256) {
		reached, err := withinReach(tx, r, some)
		if err != nil {
			return err
		}
		memberships, err := membershipsOf(tx, r.realm, some...)
		groups := map[string][]string{}
		for _, in := range memberships {
			if reached[in.UserID] {
				groups[in.UserID] = append(groups[in.UserID], namesOf(in.Name, in.ExternalID)...)
			}
		}
		for i := 0; i < len(some) && err == nil; i++ {
			err = m.Params().Hub.Provision(tx, r.connection, some[i], r.connection.RolesOf(groups[some[i]]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
