package mfa

import (
	"errors"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	factorPath        = "/account/second-factor"
	backupPath        = "/account/backup-code"
	authenticatorPath = "/account/authenticator"

	challengeCookie web.Cookie = "challenge"
)

func (m *MFA) pages() pagekit.Set {
	const public, signedIn, login = http_server.Public, http_server.SignedIn, web.RateLogin
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{
			{Path: factorPath, Access: public, Show: m.showChallenge("second-factor.html", "mfa.page.challenge.title")},
			{Path: backupPath, Access: public, Show: m.showChallenge("backup-code.html", "mfa.page.backup.title")},
			{Path: authenticatorPath, Access: signedIn, Show: web.Handler(m.showSetUp)},
			{Path: requiredPath, Yields: true, Access: public, Show: web.Handler(m.showRequired)},
		},
		Actions: []pagekit.Action{
			{Path: factorPath, Access: public, Rate: login, From: factorPath, Do: m.answerOnPage},
			{Path: backupPath, Access: public, Rate: login, From: backupPath, Do: m.answerOnPage},
			{Path: authenticatorPath + "/change", Access: signedIn, Rate: login, From: web.SecurityPath, Done: "mfa.page.turned_off", Do: web.Handler(m.changeOnPage)},
			{Path: authenticatorPath, Access: signedIn, Rate: login, From: authenticatorPath, Do: web.Handler(m.confirmOnPage)},
			{Path: requiredPath + "/begin", Yields: true, Access: public, From: web.LoginPath, Do: web.Handler(m.beginRequired)},
			{Path: requiredPath, Yields: true, Access: public, Rate: login, From: requiredPath, Do: web.Handler(m.confirmRequired)},
			web.OnUser("reset-factor", "user.update", "The second factor has been removed.",
				pagekit.Question{Title: "Reset two-factor authentication?", Text: "{user} is signed out, and can then sign in without a code. Be sure of who is asking.", Button: "Reset 2FA"},
				func(v *web.Visit, id string) error { return m.Reset(v.Context(), v.Tenant, id) }),
		},
		Cards: []pagekit.Card{
			{Slot: pagekit.Security, Order: -300, Template: "mfa-card.html", Load: m.loadCard},
			{Slot: web.FactorSetUp, Order: -300, Template: "mfa-way.html"},
			{Slot: web.UserCredentials, Order: -300, Template: "mfa-row.html"},
		},
	}
}

func (*MFA) wire(site *web.Site) {
	site.OnSignIn = append(site.OnSignIn, toChallenge)
	site.Refill(authenticatorPath + "/change") // Its code would be too old, and count as a wrong one.
}

// toChallenge stores a sign-in's challenge token in a cookie until a session has opened, and returns the URL of the page that asks for the code.
func toChallenge(v *web.Visit, refusal error) string {
	if required, ok := errors.AsType[*kit.Error](refusal); ok && required.Is(auth.ErrMFARequired) && required.MFAToken != "" && required.MFAMethod == "" {
		v.Keep(challengeCookie, required.MFAToken, 10*time.Minute)
		return v.URL(factorPath, "again", v.Get("again"))
	}
	if refusal == nil {
		v.Drop(challengeCookie)
	}
	return ""
}

// challengePage has the label of the checkbox that trusts the browser, or "" if the tenant trusts no devices.
type challengePage struct{ TrustFor string }

func (m *MFA) showChallenge(template, title string) func(pagekit.Visit) (pagekit.Response, error) {
	return web.Handler(func(v *web.Visit) (pagekit.Response, error) {
		if v.Kept(challengeCookie) == "" {
			return v.Redirect(v.URL(web.LoginPath)), nil
		}
		r, err := m.Params().Rules.Of(v.Context(), v.Tenant)
		if err != nil {
			return pagekit.Response{}, err
		}
		return v.Render(template, v.Text(title), challengePage{trustLabel(v, r.TrustDeviceFor)})
	})
}

func trustLabel(v *web.Visit, d time.Duration) string {
	switch {
	case d == 0:
		return ""
	case d >= 48*time.Hour:
		return v.Text("mfa.page.trust.days", "Count", int(d/(24*time.Hour)))
	case d >= time.Hour:
		return v.Text("mfa.page.trust.hours", "Count", int(d/time.Hour))
	}
	return v.Text("mfa.page.trust.minutes", "Count", int(max(d/time.Minute, 1)))
}

var errNoCode = bind.Invalid("code", catalogue.Fault("is required, and is at most 64 characters", "mfa.page.no_code"))

func (m *MFA) answerOnPage(v pagekit.Visit) (pagekit.Response, error) {
	if len(v.Get("code")) > 64 || strings.TrimSpace(v.Get("code")) == "" {
		return pagekit.Response{}, errNoCode
	}
	grant, err := m.Answer(v.Context(), "", web.Of(v).Kept(challengeCookie), v.Get("code"))
	if err == nil && web.Of(v).Checked("trust_device") {
		r, err := m.Params().Rules.Of(v.Context(), grant.User.TenantID)
		if token := m.trust(v.Context(), grant); err == nil && token != "" {
			web.Of(v).KeepTrust(token, r.TrustDeviceFor)
		}
	}
	return v.Enter(grant, err)
}
