package account

import (
	"cmp"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	requestCodePath = "/account/request-code"
	codePath        = "/account/email-code"

	codeCookie = web.EmailCodeCookie
	// codeMemory is how long a challenge is kept after it has expired, so that a late try can be told so.
	codeMemory = time.Hour
)

func (m *Account) addCodePages(set *pagekit.Set) {
	const public = http_server.Public
	set.Cards = append(set.Cards, pagekit.Card{Slot: pagekit.SignIn, Order: -99, Template: "account-email-code"})
	set.Pages = append(set.Pages,
		pagekit.Page{Path: requestCodePath, Access: public, Yields: true, Show: web.Handler(m.showCodeRequest)},
		pagekit.Page{Path: codePath, Access: public, Yields: true, Show: web.Handler(m.showCode)})
	set.Actions = append(set.Actions,
		pagekit.Action{
			Path: requestCodePath, Access: public, Rate: http_server.RateMail, From: requestCodePath, Yields: true,
			Done: "account.page.request_code.done", Do: web.Handler(m.behindCaptcha(m.requestCodeOnPage)),
		},
		pagekit.Action{Path: codePath, Access: public, Rate: web.RateLogin, From: codePath, Yields: true, Do: web.Handler(m.confirmCodeOnPage)})
}

// codePage is the data of both pages' templates.
type codePage struct {
	// Email is the email address for which the browser has requested a code, if any.
	Email string
	// Captcha is true if another request needs a CAPTCHA, and so has to go through the first page.
	Captcha bool
}

func (m *Account) loadCodeRequest(v *web.Visit) (codePage, error) {
	c, err := m.inspectChallenge(v.Context(), v.Tenant, v.Kept(codeCookie))
	if errors.Is(err, errChallengeEnded) || errors.Is(err, kit.ErrTenantMismatch) {
		err = nil
	}
	return codePage{Email: c.address, Captcha: m.needsCaptcha()}, err
}

func (m *Account) showCodeRequest(v *web.Visit) (web.Response, error) {
	page, err := m.loadCodeRequest(v)
	if err != nil {
		return web.Response{}, err
	}
	v.CarryRefused("email")
	page.Email = cmp.Or(v.CarriedAddress(), page.Email)
	return v.Render("account-request-code.html", v.Text("account.page.request_code.title"), page)
}

func (m *Account) requestCodeOnPage(v *web.Visit) (web.Response, error) {
	challenge, err := m.requestCode(v.Context(), v.Tenant, v.Get("email"))
	if err == nil {
		v.Keep(codeCookie, challenge, codeMemory)
		v.CarryAddress(v.Get("email"))
	}
	return v.DoneAt(err, codePath)
}

func (m *Account) showCode(v *web.Visit) (web.Response, error) {
	page, err := m.loadCodeRequest(v)
	if err != nil || page.Email == "" {
		return v.Redirect(v.URL(requestCodePath)), err
	}
	return v.Render("account-email-code.html", v.Text("account.page.mailed.title"), page)
}

func (m *Account) confirmCodeOnPage(v *web.Visit) (web.Response, error) {
	return v.Enter(m.signInByCode(v.Context(), v.Tenant, v.Kept(codeCookie), v.Get("code"), v.Device()))
}
