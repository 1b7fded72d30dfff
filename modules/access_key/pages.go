package access_key

import (
	"fmt"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const keysPath = "/account/keys"

func (m *AccessKeys) pages() pagekit.Set {
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{{Path: keysPath, Access: http_server.SignedIn, Menu: "access_key.page.title", Order: -100, Show: m.showKeys("")}},
		Actions: []pagekit.Action{
			{Path: keysPath, Access: http_server.Fresh, From: keysPath, Do: m.createOnPage},
			{
				Path: keysPath + "/delete", Access: http_server.SignedIn, From: keysPath, Done: "access_key.page.delete.done", Do: m.deleteOnPage,
				Ask: pagekit.Question{Title: "access_key.page.delete.title", Text: "access_key.page.delete.text", Button: "access_key.page.delete.button"},
			},
		},
	}
}

func (m *AccessKeys) wire(site *web.Site) {
	site.OnDisable = web.Offer{Label: "Also delete their access keys, which would work again once the user is enabled", Do: m.Reset}
}

type keysPage struct {
	Keys []AccessKey
	// Made is a key that has just been made.
	Made string
}

func (m *AccessKeys) showKeys(made string) func(pagekit.Visit) (pagekit.Response, error) {
	return web.Showing("keys.html", "access_key.page.title", func(v *web.Visit) (keysPage, error) {
		list, err := m.List(v.Context(), v.Tenant, v.Principal.UserID)
		return keysPage{list, made}, err
	})
}

func (m *AccessKeys) createOnPage(v pagekit.Visit) (pagekit.Response, error) {
	in := NewKey{Name: v.Get("name")}
	if codes := web.Words(v.Get("permissions")); len(codes) > 0 {
		in.Permissions = codes
	}
	if life := v.Get("expires_at"); life != "never" {
		var days uint16
		if _, err := fmt.Sscanf(life, "in %d days", &days); err != nil {
			return pagekit.Response{}, bind.Invalid("expires_at", catalogue.Fault("must be one of the choices", "access_key.page.new.no_choice"))
		}
		in.ExpiresAt = m.Now().AddDate(0, 0, int(days))
	}
	key, _, err := m.Create(v.Context(), v.User(), in)
	if err != nil {
		return pagekit.Response{}, err
	}
	return m.showKeys(key)(v)
}

func (m *AccessKeys) deleteOnPage(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.Delete(v.Context(), v.User(), v.Get("key")))
}
