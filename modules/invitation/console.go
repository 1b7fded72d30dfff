package invitation

import (
	"slices"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
)

const (
	listPath = "/admin/invitations"
	newPath  = "/admin/invitation/new"
)

func (m *invitations) console() pagekit.Set {
	inviter := http_server.Permission(mayInvite)
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: listPath, Access: inviter, Menu: "Invitations", Order: -550, Yields: true, Show: web.Showing("invitation-list.html", "Invitations", m.loadList)},
			{Path: newPath, Access: inviter, Yields: true, Show: web.Showing("invitation-new.html", "Invite a user", m.loadGrantable)},
		},
		Actions: []pagekit.Action{
			{Path: newPath, Access: inviter, From: newPath, Done: "The invitation is on its way.", Yields: true, Do: web.Handler(m.inviteInConsole)},
			{Path: "/admin/invitation/resend", Access: inviter, From: listPath, Done: "A new link is on its way, and the earlier one no longer works.", Yields: true, Do: m.resendInConsole},
			{
				Path: "/admin/invitation/revoke", Access: inviter, From: listPath, Done: "The invitation has been revoked.", Yields: true, Do: m.revokeInConsole,
				Ask: pagekit.Question{Title: "Revoke this invitation?", Text: "Its link stops working at once.", Button: "Revoke invitation"},
			},
		},
	}
}

type listPage struct {
	invitationList
	// Senders maps the ids of inviters to their email addresses, if the viewer may read users.
	Senders map[string]string
}

func (m *invitations) loadList(v *web.Visit) (page listPage, err error) {
	var which kit.Page
	if err = v.Bind(&which); err == nil {
		page.invitationList, err = m.list(v.Context(), v.Tenant, which)
	}
	if err != nil || !v.Principal.Can("user.read") {
		return page, err
	}
	page.Senders = map[string]string{}
	for _, each := range page.Invitations {
		if u, err := m.Params().Users.Get(v.Context(), v.Tenant, each.InvitedBy); err == nil { // One who is erased stays an id.
			page.Senders[u.ID] = u.Email
		}
	}
	return page, nil
}

// loadGrantable returns the roles that the viewer may name.
func (m *invitations) loadGrantable(v *web.Visit) ([]rbac.Role, error) {
	if !v.Principal.Can(mayAssign) {
		return nil, nil
	}
	roles, err := m.Params().RBAC.Roles(v.Context(), v.Tenant)
	return slices.DeleteFunc(roles, func(role rbac.Role) bool { return v.Principal.RequireAll(role.Permissions) != nil }), err
}

func (m *invitations) inviteInConsole(v *web.Visit) (web.Response, error) {
	_, err := m.invite(v.Context(), v.Tenant, newInvitation{Email: v.Get("email"), Roles: v.All("roles")})
	return v.DoneAt(err, listPath)
}

func (m *invitations) resendInConsole(v pagekit.Visit) (web.Response, error) {
	_, err := m.resend(v.Context(), v.TenantID(), v.Get("invitation"))
	return v.Done(err)
}

func (m *invitations) revokeInConsole(v pagekit.Visit) (web.Response, error) {
	return v.Done(m.revoke(v.Context(), v.TenantID(), v.Get("invitation")))
}
