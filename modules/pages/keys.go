package pages

import (
	"errors"
	"fmt"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/access_key"
	"github.com/latchkey/latchkey/modules/kit"
)

const keysPath = "/account/keys"

func (m *pages) addAccessKeys() error {
	keys := m.Params().AccessKeys
	if keys == nil {
		return nil
	}
	return errors.Join(
		m.AddPages(web.Page{Path: keysPath, Access: signedIn, Show: func(v *web.Visit) (web.Response, error) { return m.showKeys(v, "") }}),
		m.AddActions(
			web.Action{Path: keysPath, Access: fresh, From: keysPath, Do: m.createKey},
			web.Action{Path: keysPath + "/delete", Access: signedIn, From: keysPath, Done: "The key has been deleted.", Do: func(v *web.Visit) (web.Response, error) {
				if !v.Confirmed() {
					return v.Ask(web.Question{Title: "Delete this key?", Text: "Any program that uses it stops working at once.", Button: "Delete key"})
				}
				return v.Done(keys.Delete(v.Context(), v.Principal, v.Get("key")))
			}},
		))
}

func (m *pages) showKeys(v *web.Visit, made string) (web.Response, error) {
	list, err := m.Params().AccessKeys.List(v.Context(), v.Tenant, v.Principal.UserID)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("keys.html", "Access keys", struct {
		Keys []access_key.AccessKey
		Made string
	}{list, made})
}

func (m *pages) createKey(v *web.Visit) (web.Response, error) {
	in := access_key.NewKey{Name: v.Get("name")}
	if codes := web.Words(v.Get("permissions")); len(codes) > 0 {
		in.Permissions = codes
	}
	if life := v.Get("expires_at"); life != "never" {
		var days uint16
		if _, err := fmt.Sscanf(life, "in %d days", &days); err != nil {
			return web.Response{}, kit.Invalid("expires_at", "must be one of the choices")
		}
		in.ExpiresAt = m.Now().AddDate(0, 0, int(days))
	}
	key, _, err := m.Params().AccessKeys.Create(v.Context(), v.Principal, in)
	if err != nil {
		return web.Response{}, err
	}
	return m.showKeys(v, key)
}
