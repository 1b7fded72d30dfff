package console

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	usersPath   = "/admin/users"
	userPath    = web.UserPath
	newUserPath = "/admin/user/new"
)

func (m *console) users() pagekit.Set {
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: usersPath, Access: needs("user.list"), Menu: "Users", Order: -600, Show: web.Showing("users.html", "Users", m.loadUsers)},
			{Path: bulkPath, Access: needs("user.list"), Yields: true, Show: web.Handler(showReport)},
			{Path: userPath, Access: needs("user.read"), Show: web.Handler(m.showUser)},
			{Path: newUserPath, Access: needs("user.create"), Show: web.AskFirst(web.Showing("user-new.html", "New user", m.grantable))},
		},
		Figures: []pagekit.Figure{{Label: "Users", Link: usersPath, Order: -500, Count: m.countUsers}},
		Actions: []pagekit.Action{
			{Path: newUserPath, Access: needs("user.create"), From: newUserPath, Done: "The user has been created.", Do: web.Handler(m.createUser)},
			{Path: userPath, Access: needs("user.update"), From: userPath, Done: "The user has been saved.", Do: web.Handler(m.updateUser)},
			{Path: bulkPath, Access: needs("user.list"), From: usersPath, Yields: true, Do: web.Handler(m.applyToMany)},
		},
	}
}

func (m *console) countUsers(v pagekit.Visit) (int64, error) {
	_, info, err := m.Params().Users.List(v.Context(), v.TenantID(), user.Query{Page: kit.Page{Size: 1}})
	return info.Total, err
}

type usersPage struct {
	kit.PageInfo
	Users    []user.User
	Roles    []string
	Filtered bool
	Bulk     bulkBar
}

func (m *console) loadUsers(v *web.Visit) (page usersPage, err error) {
	var q user.Query
	err = v.Bind(&q)
	if page.Filtered = q.Keywords+q.Role+string(q.Status) != "" || q.Locked != nil; err == nil {
		page.Users, page.PageInfo, err = m.Params().Users.List(v.Context(), v.Tenant, q)
	}
	if errors.Is(err, kit.ErrValidation) {
		err = v.Refuse(err)
	}
	if err == nil {
		page.Bulk, err = m.loadBulkBar(v)
	}
	if err == nil && v.Principal.Can("role.list") {
		var roles []rbac.Role
		roles, err = m.Params().RBAC.Roles(v.Context(), v.Tenant)
		page.Roles = append([]string{""}, keysOf(roles)...)
	}
	return page, err
}

func keysOf(roles []rbac.Role) (keys []string) {
	for _, role := range roles {
		keys = append(keys, role.Key)
	}
	return keys
}

// grantable returns the roles that the viewer may assign.
func (m *console) grantable(v *web.Visit) ([]rbac.Role, error) {
	if !v.Principal.Can("role.assign") {
		return nil, nil
	}
	roles, err := m.Params().RBAC.Roles(v.Context(), v.Tenant)
	return slices.DeleteFunc(roles, func(role rbac.Role) bool { return v.Principal.RequireAll(role.Permissions) != nil }), err
}

func fieldsOf(v *web.Visit) user.Fields {
	object := func(name string) *kit.Object {
		if v.Given(name) == nil {
			return nil
		}
		o := kit.Object(strings.TrimSpace(v.Get(name)))
		_ = o.UnmarshalJSON([]byte(o)) // What is no object stays as it is, and is refused with the other fields.
		return &o
	}
	return user.Fields{
		Profile: user.Profile{
			Username: v.Given("username"), DisplayName: v.Given("display_name"), FirstName: v.Given("first_name"), LastName: v.Given("last_name"),
			Locale: v.Given("locale"), Metadata: object("metadata"),
		},
		Email: v.Given("email"), EmailVerified: new(v.Checked("email_verified")), AppMetadata: object("app_metadata"),
		MustChangePassword: mustChange(v),
	}
}

// mustChange is nil for a form that has no such box, such as a replaced template's, which must not lift the requirement.
func mustChange(v *web.Visit) *bool {
	if !v.Checked("chose_change") {
		return nil
	}
	return new(v.Checked("must_change_password"))
}

func (m *console) createUser(v *web.Visit) (web.Response, error) {
	in := user.NewUser{Fields: fieldsOf(v), Password: v.Get("password")}
	if v.Checked("chose_roles") {
		in.Roles = new(v.All("roles"))
	}
	u, err := m.Params().Users.Create(v.Context(), v.Tenant, in)
	return m.landing(v, err, u.ID, userPath, newUserPath)
}

func (m *console) updateUser(v *web.Visit) (web.Response, error) {
	return v.Done(m.locked(v, func(ctx context.Context) error {
		u, err := m.Params().Users.Get(ctx, v.Tenant, v.Get("id"))
		if err = cmp.Or(err, checkSeen(v, userDigest(u))); err == nil {
			_, err = m.Params().Users.Update(ctx, v.Tenant, u.ID, fieldsOf(v))
		}
		return err
	}))
}

type userPage struct {
	user.User
	// Changeable is false if the user holds a permission that the viewer lacks.
	Changeable bool
	// Rekeys is true where the viewer may change how the user signs in.
	Rekeys     bool
	Digest     string
	Assignable []string
	Sessions   auth.SessionList
}

func (m *console) showUser(v *web.Visit) (web.Response, error) {
	ctx, p, id := v.Context(), m.Params(), v.Get("id")
	u, err := p.Users.Get(ctx, v.Tenant, id)
	if err == nil {
		u, err = p.Users.WithLock(ctx, u)
	}
	if err != nil {
		return web.Response{}, err
	}
	page := userPage{User: u, Digest: userDigest(u), Changeable: p.Users.CheckChange(ctx, v.Tenant, id) == nil}
	page.Rekeys = page.Changeable && v.Principal.Can("user.update") && id != v.Principal.UserID
	roles, err := m.grantable(v)
	page.Assignable = slices.DeleteFunc(keysOf(roles), func(key string) bool { return slices.Contains(u.Roles, key) })
	if err == nil {
		page.Sessions, err = p.Auth.Sessions(ctx, v.Tenant, id, kit.Page{Size: 20})
	}
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("user.html", cmp.Or(u.DisplayName, u.Email), page)
}
