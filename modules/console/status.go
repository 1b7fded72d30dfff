package console

import (
	"context"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

// The console calls the API's active, inactive and suspended users enabled, disabled and suspended,
// so that a state and the button which leads to it have one word.

// setStatus also does what Site.OnDisable offers, if the viewer has ticked its box.
func (m *console) setStatus(v *web.Visit, id string, status user.Status) error {
	return m.locked(v, func(ctx context.Context) error {
		_, err := m.Params().Users.Update(ctx, v.Tenant, id, user.Fields{Status: &status})
		if err != nil || status == user.Active || m.OnDisable.Do == nil || !v.Checked("also") {
			return err
		}
		return m.OnDisable.Do(ctx, v.Tenant, id)
	})
}

// shutOut returns the action that gives a user a status in which they cannot sign in.
func (m *console) shutOut(name string, status user.Status, done string, q pagekit.Question) pagekit.Action {
	return pagekit.Action{
		Path: userPath + "/" + name, Access: needs("user.update"), From: userPath, Done: done, Yields: true,
		Do: web.Handler(func(v *web.Visit) (web.Response, error) {
			if !v.Confirmed() {
				return v.Ask(q, m.OnDisable.Label)
			}
			return v.Done(m.setStatus(v, v.Get("id"), status))
		}),
	}
}
