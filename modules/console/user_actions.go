package console

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/user"
)

// userAction is a button on a user's page.
type userAction struct {
	name, permission, done string
	// ask, where it has a title, comes first. {user} in its text is the address.
	ask web.Question
	do  func(ctx context.Context, v *web.Visit, id string) error
}

func (m *console) addUserActions() (err error) {
	for _, a := range slices.Concat(m.accountActions(), m.credentialActions()) {
		err = errors.Join(err, m.AddActions(web.Action{
			Path: userPath + "/" + a.name, Access: needs(a.permission), From: userPath, Done: a.done, Yields: true,
			Do: func(v *web.Visit) (web.Response, error) { return m.actOnUser(v, a) },
		}))
	}
	return err
}

func (m *console) actOnUser(v *web.Visit, a userAction) (web.Response, error) {
	id := v.Get("id")
	if q := a.ask; q.Title != "" && !v.Confirmed() {
		u, err := m.Params().Users.Get(v.Context(), v.Tenant, id)
		if err != nil {
			return web.Response{}, err
		}
		if !v.Principal.Can("user.read") {
			u.Email = "This user"
		}
		q.Text = strings.ReplaceAll(q.Text, "{user}", u.Email)
		return v.Ask(q)
	}
	err := a.do(v.Context(), v, id)
	if a.name == "delete" {
		return m.landing(v, err, "", usersPath)
	}
	return v.Done(err)
}

func (m *console) accountActions() []userAction {
	p := m.Params()
	disable := web.Question{Title: "Disable this user?", Text: "{user} is signed out, and cannot sign in until enabled.", Button: "Disable user"}
	if p.AccessKeys != nil {
		disable.Also = "Also delete their access keys, which would work again once the user is enabled"
	}
	return []userAction{
		{"assign", "role.assign", "The role has been assigned.", web.Question{},
			func(ctx context.Context, v *web.Visit, id string) error {
				return p.Users.AssignRole(ctx, v.Tenant, id, v.Get("role"))
			}},
		{"unassign", "role.assign", "The role has been removed.", web.Question{Title: "Remove this role?", Text: "{user} loses its permissions at once.", Button: "Remove role"},
			func(ctx context.Context, v *web.Visit, id string) error {
				return p.Users.RemoveRole(ctx, v.Tenant, id, v.Get("role"))
			}},
		{"end-session", "user.update", "The session has ended.", web.Question{Title: "End this session?", Text: "{user} will have to sign in again on that device.", Button: "End session"},
			func(ctx context.Context, v *web.Visit, id string) error {
				return p.Auth.EndSession(ctx, v.Tenant, id, v.Get("session"))
			}},
		{"end-sessions", "user.update", "The sessions have ended.", web.Question{Title: "End every session?", Text: "{user} will have to sign in again everywhere.", Button: "End all sessions"},
			func(ctx context.Context, v *web.Visit, id string) error { return p.Auth.EndSessions(ctx, v.Tenant, id) }},
		{"disable", "user.update", "The user is disabled.", disable, m.disableUser},
		{"enable", "user.update", "The user is enabled.", web.Question{},
			func(ctx context.Context, v *web.Visit, id string) error {
				_, err := p.Users.Update(ctx, v.Tenant, id, user.Fields{Status: new(user.Active)})
				return err
			}},
		{"unlock", "user.update", "Failed attempts are forgotten, and any lock is lifted.", web.Question{},
			func(ctx context.Context, v *web.Visit, id string) error { return p.Auth.Unlock(ctx, v.Tenant, id) }},
		{"delete", "user.delete", "The user has been erased.", web.Question{Title: "Delete this user?", Text: "{user} will be erased. This cannot be undone.", Button: "Delete user"},
			func(ctx context.Context, v *web.Visit, id string) error { return p.Users.Delete(ctx, v.Tenant, id) }},
	}
}

func (m *console) disableUser(_ context.Context, v *web.Visit, id string) error {
	p := m.Params()
	return m.locked(v, func(ctx context.Context) error {
		_, err := p.Users.Update(ctx, v.Tenant, id, user.Fields{Status: new(user.Inactive)})
		if err == nil && p.AccessKeys != nil && v.Checked("also") {
			err = p.AccessKeys.Reset(ctx, v.Tenant, id)
		}
		return err
	})
}

func (m *console) credentialActions() []userAction {
	p := m.Params()
	actions := []userAction{{"password", "user.update", "The password has been set.", web.Question{},
		func(ctx context.Context, v *web.Visit, id string) error {
			return p.Users.SetPassword(ctx, v.Tenant, id, v.Get("new_password"))
		}}}
	if p.MFA != nil {
		actions = append(actions, userAction{"reset-factor", "user.update", "The second factor has been removed.",
			web.Question{Title: "Reset the second factor?", Text: "{user} is signed out, and can then sign in without a code. Be sure of who is asking.", Button: "Reset factor"},
			func(ctx context.Context, v *web.Visit, id string) error { return p.MFA.Reset(ctx, v.Tenant, id) }})
	}
	if p.Passkeys != nil {
		actions = append(actions, userAction{"reset-passkeys", "user.update", "The passkeys have been deleted.",
			web.Question{Title: "Delete every passkey?", Text: "{user} is signed out, and will need another way to sign in.", Button: "Delete passkeys"},
			func(ctx context.Context, v *web.Visit, id string) error { return p.Passkeys.Reset(ctx, v.Tenant, id) }})
	}
	if p.OAuth != nil {
		actions = append(actions, userAction{"unlink", "user.update", "The provider has been unlinked.",
			web.Question{Title: "Unlink this provider?", Text: "{user} is signed out, and can no longer sign in through it.", Button: "Unlink"},
			func(ctx context.Context, v *web.Visit, id string) error {
				if err := authority.NotOwn(v.Principal, id); err != nil {
					return err
				}
				return p.OAuth.Unlink(ctx, v.Tenant, id, v.Get("name"))
			}})
	}
	if p.Account != nil {
		actions = append(actions, userAction{"reset-access", "user.update", "Every way to sign in has been removed, and a reset link is on its way.",
			web.Question{Title: "Reset this user's access?", Text: "{user} is signed out and loses every way to sign in. This cannot be undone.", Button: "Reset access"},
			func(ctx context.Context, v *web.Visit, id string) error {
				_, err := p.Account.ResetAccess(ctx, v.Tenant, id, v.Get("email"))
				return err
			}})
	}
	return actions
}
