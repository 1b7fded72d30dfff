package account

import (
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// addEmailCard adds the section of the profile page about the user's email address.
func (m *Account) addEmailCard(set *pagekit.Set) {
	const signedIn, mail, from = http_server.SignedIn, http_server.RateMail, web.AccountPath
	set.Cards = append(set.Cards, pagekit.Card{Slot: web.EmailCard, Template: "account-email", Load: m.loadPendingEmail})
	set.Actions = append(set.Actions,
		pagekit.Action{Path: "/account/email", Access: signedIn, Rate: mail, From: from, Title: "account.page.email.button", Done: "account.page.email.done", Do: m.changeEmailOnPage},
		pagekit.Action{Path: "/account/email/verify", Yields: true, Access: signedIn, Rate: mail, From: from, Done: "account.page.email.verify_done", Do: m.verifyOwnOnPage},
		pagekit.Action{Path: "/account/email/resend", Yields: true, Access: signedIn, Rate: mail, From: from, Title: "account.page.email.pending.resend", Done: "account.page.email.pending.resent", Do: m.resendChangeOnPage},
		pagekit.Action{Path: "/account/email/cancel", Yields: true, Access: signedIn, From: from, Done: "account.page.email.pending.canceled", Do: m.cancelChangeOnPage})
}

func (m *Account) loadPendingEmail(v pagekit.Visit, _ string) (any, error) {
	return m.pendingEmail(v.Context(), v.User())
}

func (m *Account) changeEmailOnPage(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.ChangeEmail(v.Context(), v.User(), v.Get("new_email"), v.Get("password")))
}

// verifyOwnOnPage needs no CAPTCHA, just as the API needs none when signed-in users verify their own email address.
func (m *Account) verifyOwnOnPage(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.RequestVerification(v.Context(), v.TenantID(), v.User().Email))
}

func (m *Account) resendChangeOnPage(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.resendChange(v.Context(), v.User()))
}

func (m *Account) cancelChangeOnPage(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.cancelChange(v.Context(), v.User()))
}
