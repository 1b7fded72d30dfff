package account

import (
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// console has the links that an administrator can send. Its template comes with the files of the pages' set.
func (m *Account) console() pagekit.Set {
	send := func(name, done string, wanted purpose) pagekit.Action {
		action := web.OnUser(name, "user.update", done, pagekit.Question{},
			func(v *web.Visit, id string) error { return m.sendLinkFor(v.Context(), v.Tenant, id, wanted) })
		action.Rate = http_server.RateMail
		return action
	}
	return pagekit.Set{
		Actions: []pagekit.Action{
			send("send-password-reset", "A password reset link is on its way.", forReset),
			send("send-verification", "A verification link is on its way.", forVerify),
		},
		Cards: []pagekit.Card{{Slot: web.UserCredentials, Order: -1000, Permission: "user.update", Template: "account-links.html"}},
	}
}
