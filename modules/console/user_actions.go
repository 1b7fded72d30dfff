package console

import (
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

// userActions are the buttons on a user's page.
func (m *console) userActions() pagekit.Set {
	users, sessions := m.Params().Users, m.Params().Auth
	return pagekit.Set{Actions: []pagekit.Action{
		m.shutOut("disable", user.Inactive, "The user has been disabled.",
			pagekit.Question{Title: "Disable this user?", Text: "{user} is signed out, and cannot sign in until enabled.", Button: "Disable user"}),
		m.shutOut("suspend", user.Suspended, "The user has been suspended.",
			pagekit.Question{Title: "Suspend this user?", Text: "{user} is signed out, and cannot sign in until enabled.", Button: "Suspend user"}),
		{
			Path: userPath + "/delete", Access: needs("user.delete"), From: userPath, Done: "The user has been deleted.", Yields: true, Do: web.Handler(m.deleteUser),
			Ask: pagekit.Question{Title: "Delete this user?", Text: "{user} and all of their data will be deleted. This cannot be undone.", Button: "Delete user"},
		},
		web.OnUser("assign", "role.assign", "The role has been assigned.", pagekit.Question{},
			func(v *web.Visit, id string) error { return users.AssignRole(v.Context(), v.Tenant, id, v.Get("role")) }),
		web.OnUser("unassign", "role.assign", "The role has been removed.",
			pagekit.Question{Title: "Remove this role?", Text: "{user} loses its permissions at once.", Button: "Remove role"},
			func(v *web.Visit, id string) error { return users.RemoveRole(v.Context(), v.Tenant, id, v.Get("role")) }),
		web.OnUser("end-session", "user.update", "The session has ended.",
			pagekit.Question{Title: "End this session?", Text: "{user} will have to sign in again on that device.", Button: "End session"},
			func(v *web.Visit, id string) error {
				return sessions.EndSession(v.Context(), v.Tenant, id, v.Get("session"))
			}),
		web.OnUser("end-sessions", "user.update", "The sessions have ended.",
			pagekit.Question{Title: "End all sessions?", Text: "{user} will have to sign in again everywhere.", Button: "End all sessions"},
			func(v *web.Visit, id string) error { return sessions.EndSessions(v.Context(), v.Tenant, id) }),
		web.OnUser("enable", "user.update", "The user has been enabled.", pagekit.Question{},
			func(v *web.Visit, id string) error { return m.setStatus(v, id, user.Active) }),
		web.OnUser("unlock", "user.update", "The user has been unlocked.", pagekit.Question{},
			func(v *web.Visit, id string) error { return sessions.Unlock(v.Context(), v.Tenant, id) }),
		web.OnUser("password", "user.update", "The password has been set.", pagekit.Question{},
			func(v *web.Visit, id string) error {
				return users.AssignPassword(v.Context(), v.Tenant, id, user.AssignedPassword{NewPassword: v.Get("new_password"), MustChange: mustChange(v)})
			}),
	}}
}

func (m *console) deleteUser(v *web.Visit) (web.Response, error) {
	return m.landing(v, m.Params().Users.Delete(v.Context(), v.Tenant, v.Get("id")), "", usersPath)
}
