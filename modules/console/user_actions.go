package console

import (
	"context"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

// userActions are the buttons on a user's page.
func (m *console) userActions() pagekit.Set {
	users, sessions := m.Params().Users, m.Params().Auth
	return pagekit.Set{Actions: []pagekit.Action{
		{Path: userPath + "/disable", Access: needs("user.update"), From: userPath, Done: "The user is disabled.", Yields: true, Do: web.Handler(m.disableUser)},
		{
			Path: userPath + "/delete", Access: needs("user.delete"), From: userPath, Done: "The user has been erased.", Yields: true, Do: web.Handler(m.deleteUser),
			Ask: pagekit.Question{Title: "Delete this user?", Text: "{user} will be erased. This cannot be undone.", Button: "Delete user"},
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
			pagekit.Question{Title: "End every session?", Text: "{user} will have to sign in again everywhere.", Button: "End all sessions"},
			func(v *web.Visit, id string) error { return sessions.EndSessions(v.Context(), v.Tenant, id) }),
		web.OnUser("enable", "user.update", "The user is enabled.", pagekit.Question{},
			func(v *web.Visit, id string) error { return m.setStatus(v.Context(), v.Tenant, id, user.Active) }),
		web.OnUser("unlock", "user.update", "Failed attempts are forgotten, and any lock is lifted.", pagekit.Question{},
			func(v *web.Visit, id string) error { return sessions.Unlock(v.Context(), v.Tenant, id) }),
		web.OnUser("password", "user.update", "The password has been set.", pagekit.Question{},
			func(v *web.Visit, id string) error {
				return users.AssignPassword(v.Context(), v.Tenant, id, user.AssignedPassword{NewPassword: v.Get("new_password"), MustChange: mustChange(v)})
			}),
	}}
}

func (m *console) setStatus(ctx context.Context, tenantID, id string, status user.Status) error {
	_, err := m.Params().Users.Update(ctx, tenantID, id, user.Fields{Status: &status})
	return err
}

func (m *console) disableUser(v *web.Visit) (web.Response, error) {
	if !v.Confirmed() {
		return v.Ask(pagekit.Question{
			Title: "Disable this user?", Text: "{user} is signed out, and cannot sign in until enabled.", Button: "Disable user",
		}, m.OnDisable.Label)
	}
	return v.Done(m.locked(v, func(ctx context.Context) error {
		if err := m.setStatus(ctx, v.Tenant, v.Get("id"), user.Inactive); err != nil || m.OnDisable.Do == nil || !v.Checked("also") {
			return err
		}
		return m.OnDisable.Do(ctx, v.Tenant, v.Get("id"))
	}))
}

func (m *console) deleteUser(v *web.Visit) (web.Response, error) {
	return m.landing(v, m.Params().Users.Delete(v.Context(), v.Tenant, v.Get("id")), "", usersPath)
}
