package console

import (
	"slices"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/user"
)

// bulkAction is something to do to each of the selected users. It calls what its button on a user's page calls.
type bulkAction struct {
	Name, Label string
	// Warning, unless it is empty, is shown in a confirmation before anything is done.
	Warning string

	// In question and done, %s is a count of users.
	question, done, permission string
	// takesRole is true if the form must name a role. sensitive is true if the viewer must have
	// authenticated recently. shutsOut is true if the confirmation has the checkbox of Site.OnDisable.
	takesRole, sensitive, shutsOut bool
	do                             func(v *web.Visit, userID string) error
}

func (m *console) bulkActions() []bulkAction {
	const shutOut = "They are signed out, and cannot sign in until they are enabled."
	users, sessions := m.Params().Users, m.Params().Auth
	to := func(status user.Status) func(*web.Visit, string) error {
		return func(v *web.Visit, id string) error { return m.setStatus(v, id, status) }
	}
	return []bulkAction{
		{Name: "enable", Label: "Enable", done: "%s enabled.", permission: "user.update", do: to(user.Active)},
		{Name: "disable", Label: "Disable", question: "Disable %s?", done: "%s disabled.", Warning: shutOut, permission: "user.update", shutsOut: true, do: to(user.Inactive)},
		{Name: "suspend", Label: "Suspend", question: "Suspend %s?", done: "%s suspended.", Warning: shutOut, permission: "user.update", shutsOut: true, do: to(user.Suspended)},
		{
			Name: "unlock", Label: "Unlock", done: "%s unlocked.", permission: "user.update",
			do: func(v *web.Visit, id string) error { return sessions.Unlock(v.Context(), v.Tenant, id) },
		},
		{
			Name: "end-sessions", Label: "End sessions", question: "End the sessions of %s?", done: "%s signed out.", Warning: "They will have to sign in again everywhere.", permission: "user.update",
			do: func(v *web.Visit, id string) error { return sessions.EndSessions(v.Context(), v.Tenant, id) },
		},
		{
			Name: "assign", Label: "Assign role", question: "Assign a role to %s?", done: "Role assigned to %s.", Warning: "They get its permissions at once.", permission: "role.assign", takesRole: true, sensitive: true,
			do: func(v *web.Visit, id string) error {
				return users.AssignRole(v.Context(), v.Tenant, id, v.Get("chosen_role"))
			},
		},
		{
			Name: "unassign", Label: "Remove role", question: "Remove a role from %s?", done: "Role removed from %s.", Warning: "They lose its permissions at once.", permission: "role.assign", takesRole: true,
			do: func(v *web.Visit, id string) error {
				return users.RemoveRole(v.Context(), v.Tenant, id, v.Get("chosen_role"))
			},
		},
		{
			Name: "delete", Label: "Delete", question: "Delete %s?", done: "%s deleted.", Warning: "Their accounts and all of their data are deleted. This cannot be undone.", permission: "user.delete", sensitive: true,
			do: func(v *web.Visit, id string) error { return users.Delete(v.Context(), v.Tenant, id) },
		},
	}
}

func (m *console) bulkAction(name string) (bulkAction, bool) {
	all := m.bulkActions()
	if i := slices.IndexFunc(all, func(a bulkAction) bool { return a.Name == name }); i >= 0 {
		return all[i], true
	}
	return bulkAction{}, false
}
