package access_key

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
)

const (
	keysPath = "/account/keys"
	repeated = "repeated"
)

func (m *AccessKeys) pages() pagekit.Set {
	const title = "access_key.page.title"
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{{Path: keysPath, Access: http_server.SignedIn, Menu: title, Order: -100, Show: web.Showing("keys.html", title, m.loadKeys)}},
		Actions: []pagekit.Action{
			{Path: keysPath, Access: http_server.Fresh, From: keysPath, Do: web.Handler(m.createOnPage)},
			{
				Path: keysPath + "/delete", Access: http_server.SignedIn, From: keysPath, Done: "access_key.page.delete.done", Do: m.deleteOnPage,
				Ask: pagekit.Question{Title: "access_key.page.delete.title", Text: "access_key.page.delete.text", Button: "access_key.page.delete.button"},
			},
		},
	}
}

func (m *AccessKeys) wire(site *web.Site) {
	site.OnDisable = web.Offer{Label: "Also delete their access keys, which would work again once the user is enabled", Do: m.Reset}
	site.Refill(keysPath, "name", "expires_at", "scope", "permissions")
}

type keysPage struct {
	Keys []AccessKey
	// Made is the secret of a key that has just been created.
	Made string
	// Repeated is true if the form was submitted twice, and the response with the key was lost.
	Repeated bool
	// Held lists the permissions that a key can be limited to.
	Held []rbac.Permission
}

// Named is for the template. It returns the names of permissions, or the code of one that the user no longer holds.
func (p keysPage) Named(codes []string) []string {
	names := slices.Clone(codes)
	for _, held := range p.Held {
		if i := slices.Index(codes, held.Code); i >= 0 {
			names[i] = held.Name
		}
	}
	return names
}

func (m *AccessKeys) loadKeys(v *web.Visit) (page keysPage, err error) {
	p := v.Principal
	if page.Keys, err = m.List(v.Context(), v.Tenant, p.UserID); err != nil {
		return page, err
	}
	if page.Held, err = m.Params().RBAC.Expand(v.Context(), v.Tenant, p.Permissions); err != nil {
		return page, err
	}
	// The catalogue lists no wildcards, and may contain nothing that a wildcard covers.
	for _, grant := range p.Permissions {
		if grant != "*" && strings.HasSuffix(grant, "*") && p.Can(grant) {
			page.Held = append(page.Held, rbac.Permission{Code: grant, Name: grant})
		}
	}
	page.Made = m.made.Take(v, p.SessionID)
	page.Repeated = page.Made == "" && v.Outcome() == repeated
	return page, nil
}

var (
	errNoneChosen = bind.Invalid("permissions", catalogue.Fault("must have at least one box ticked", "access_key.page.new.none_chosen"))
	errBothChosen = bind.Invalid("permissions", catalogue.Fault("must have no box ticked for a key with all permissions", "access_key.page.new.both_chosen"))
)

// limitOf returns nil for all of the user's permissions. A replaced template may have no choice of scope, and one field of text for the codes.
func limitOf(v *web.Visit) ([]string, error) {
	switch codes := web.Words(strings.Join(v.All("permissions"), " ")); {
	case v.Get("scope") == "all" && len(codes) > 0:
		return nil, errBothChosen
	case len(codes) > 0:
		return codes, nil
	case v.Get("scope") == "selected":
		return nil, errNoneChosen
	}
	return nil, nil
}

func (m *AccessKeys) createOnPage(v *web.Visit) (web.Response, error) {
	limit, err := limitOf(v)
	if err != nil {
		return web.Response{}, err
	}
	in := NewKey{Name: v.Get("name"), Permissions: limit}
	if life := v.Get("expires_at"); life != "never" {
		var days uint16
		if _, err := fmt.Sscanf(life, "in %d days", &days); err != nil {
			return web.Response{}, bind.Invalid("expires_at", catalogue.Fault("must be one of the choices", "access_key.page.new.no_choice"))
		}
		in.ExpiresAt = m.Now().AddDate(0, 0, int(days))
	}
	key, _, err := m.createUnless(v.Context(), v.Principal, in, isDoubleClick)
	switch {
	case errors.Is(err, errRepeated):
		return v.Conclude(repeated), nil
	case err != nil:
		return web.Response{}, err
	}
	return v.Redirect(v.URL(keysPath)), m.made.Put(v, v.Principal.SessionID, key)
}

// isDoubleClick detects a repeated submission from a browser that does not run the script which prevents one.
func isDoubleClick(key, earlier keyRow) bool {
	return key.Name == earlier.Name && slices.Equal(key.Permissions, earlier.Permissions) && key.CreatedAt.Sub(earlier.CreatedAt) < 10*time.Second
}

func (m *AccessKeys) deleteOnPage(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.Delete(v.Context(), v.User(), v.Get("key")))
}
