package console

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
)

const (
	rolesPath   = "/admin/roles"
	rolePath    = "/admin/role"
	newRolePath = "/admin/role/new"
)

func (m *console) roles() pagekit.Set {
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: rolesPath, Access: needs("role.list"), Menu: "Roles", Order: -500, Show: web.Showing("roles.html", "Roles", m.loadRoles)},
			{Path: rolePath, Access: needs("role.read"), Show: web.Handler(m.showRole)},
			{Path: newRolePath, Access: needs("role.create"), Show: web.AskFirst(web.Handler(func(v *web.Visit) (web.Response, error) { return m.roleForm(v, rbac.Role{}, true) }))},
		},
		Actions: []pagekit.Action{
			{Path: newRolePath, Access: needs("role.create"), From: newRolePath, Done: "The role has been created.", Do: web.Handler(m.createRole)},
			{Path: rolePath, Access: needs("role.update"), From: rolePath, Done: "The role has been saved.", Do: web.Handler(m.updateRole)},
			{
				Path: rolePath + "/delete", Access: needs("role.delete"), From: rolePath, Done: "The role has been deleted.", Do: web.Handler(m.deleteRole),
				Ask: pagekit.Question{Title: "Delete this role?", Text: "Every user with the role {id} loses it at once. This cannot be undone.", Button: "Delete role"},
			},
		},
	}
}

func (m *console) loadRoles(v *web.Visit) ([]rbac.Role, error) {
	return m.Params().RBAC.Roles(v.Context(), v.Tenant)
}

type rolePage struct {
	rbac.Role
	Digest              string
	Editable, Deletable bool
	// Groups has the permissions that the viewer may grant, by resource. Others has the role's remaining permissions.
	Groups map[string][]pick
	Others []string
}

type pick struct {
	rbac.Permission
	Held bool
}

func (m *console) showRole(v *web.Visit) (web.Response, error) {
	role, err := m.Params().RBAC.Role(v.Context(), v.Tenant, v.Get("id"))
	if err != nil {
		return web.Response{}, err
	}
	return m.roleForm(v, role, false)
}

func (m *console) roleForm(v *web.Visit, role rbac.Role, isNew bool) (web.Response, error) {
	offered, err := m.Params().RBAC.Expand(v.Context(), v.Tenant, v.Principal.Permissions)
	if err != nil {
		return web.Response{}, err
	}
	open := !role.IsSystem && v.Principal.RequireAll(role.Permissions) == nil
	page := rolePage{
		Role: role, Digest: digestOf(role), Editable: isNew || open && v.Principal.Can("role.update"), Deletable: !isNew && open && v.Principal.Can("role.delete"),
		Groups: map[string][]pick{}, Others: slices.Clone(role.Permissions),
	}
	for _, p := range offered {
		page.Groups[p.Resource] = append(page.Groups[p.Resource], pick{p, slices.Contains(role.Permissions, p.Code)})
		page.Others = slices.DeleteFunc(page.Others, func(code string) bool { return code == p.Code })
	}
	return v.Render("role.html", cmp.Or(role.Name, "New role"), page)
}

func changesOf(v *web.Visit) (rbac.Changes, error) {
	limit, err := strconv.Atoi(cmp.Or(strings.TrimSpace(v.Get("max_users")), "0"))
	if err != nil {
		err = kit.Invalid("max_users", "must be a whole number, or empty for no limit")
	}
	return rbac.Changes{
		Name: v.Given("name"), Description: v.Given("description"), Permissions: new(append(v.All("picked"), web.Words(v.Get("permissions"))...)),
		IsDefault: new(v.Checked("is_default")), SelfAssignable: new(v.Checked("self_assignable")), MaxUsers: &limit,
	}, err
}

func (m *console) createRole(v *web.Visit) (web.Response, error) {
	key := strings.TrimSpace(v.Get("key"))
	changes, err := changesOf(v)
	if err == nil {
		_, err = m.Params().RBAC.Create(v.Context(), v.Tenant, key, changes)
	}
	return m.landing(v, err, key, rolePath, newRolePath)
}

func (m *console) updateRole(v *web.Visit) (web.Response, error) {
	return v.Done(m.locked(v, func(ctx context.Context) error {
		role, err := m.Params().RBAC.Role(ctx, v.Tenant, v.Get("id"))
		changes, formErr := changesOf(v)
		if err = cmp.Or(err, checkSeen(v, digestOf(role)), formErr); err == nil {
			_, err = m.Params().RBAC.Update(ctx, v.Tenant, role.Key, changes)
		}
		return err
	}))
}

func (m *console) deleteRole(v *web.Visit) (web.Response, error) {
	_, err := m.Params().RBAC.Delete(v.Context(), v.Tenant, v.Get("id"))
	return m.landing(v, err, "", rolesPath)
}
