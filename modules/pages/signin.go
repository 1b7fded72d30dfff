package pages

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	factorPath = "/account/second-factor"
	backupPath = "/account/backup-code"

	challengeCookie web.Cookie = "challenge"
	// returnCookie remembers return_to while a person goes to their mail and back.
	returnCookie web.Cookie = "return"
)

func (m *pages) addSignIn() error {
	err := errors.Join(
		m.AddPages(web.Page{Path: web.LoginPath, Access: public, Show: m.showLogin}),
		m.AddActions(
			web.Action{Path: web.LoginPath, Access: public, Rate: http_server.RateLogin, From: web.LoginPath, Do: m.login},
			web.Action{Path: "/account/logout", Access: signedIn, From: web.AccountPath, Done: "You have been signed out.", Do: m.logout},
		))
	if m.Params().MFA == nil {
		return err
	}
	for path, title := range map[string]string{factorPath: "Enter your code", backupPath: "Enter a backup code"} {
		show := func(v *web.Visit) (web.Response, error) {
			if v.Kept(challengeCookie) == "" {
				return v.Redirect(v.URL(web.LoginPath)), nil
			}
			return v.Render(strings.TrimPrefix(path, web.AccountPath)+".html", title, nil)
		}
		err = errors.Join(err, m.AddPages(web.Page{Path: path, Access: public, Show: show}),
			m.AddActions(web.Action{Path: path, Access: public, Rate: http_server.RateLogin, From: path, Do: m.answerChallenge}))
	}
	return err
}

// inTenant puts the check of the tenant, which the API's routes get from the server, before a public page or action.
func (m *pages) inTenant(next func(*web.Visit) (web.Response, error)) func(*web.Visit) (web.Response, error) {
	return func(v *web.Visit) (web.Response, error) {
		if err := m.Params().Tenants.CheckActive(v.Context(), v.Tenant); err != nil {
			return web.Response{}, err
		}
		return next(v)
	}
}

// browsing returns who the browser is signed in as, if anybody, on a public page.
func (m *pages) browsing(v *web.Visit) (context.Context, *kit.Principal) {
	if m.Server.Identify(v.Call) != nil {
		return v.Context(), nil
	}
	ctx, p := v.Context(), v.Principal
	v.Principal = nil // The page stays one for people who are signed out.
	return ctx, p
}

type loginPage struct {
	Identifier                                      string
	Mail, Register, MagicLink, Unverified, Remember bool
	Providers                                       []provider
	PasskeyDomain                                   string
	// Current is the address of whoever is signed in already, and Next where they would go on to.
	Current, Next string
}

func (m *pages) showLogin(v *web.Visit) (web.Response, error) {
	if v.Get("state") != "" && v.Request().Method == http.MethodGet && m.Params().OAuth != nil {
		response, err := m.backFromProvider(v)
		if err == nil || v.Refuse(err) != nil {
			return response, err
		}
	}
	return m.inTenant(m.loginForm)(v)
}

func (m *pages) loginForm(v *web.Visit) (web.Response, error) {
	page := loginPage{Providers: m.providers(nil), PasskeyDomain: m.passkeyDomain(), Next: m.destination(v), Identifier: "Email or username"}
	if kinds := m.Params().Auth.Identifiers(); len(kinds) == 1 {
		page.Identifier = map[string]string{"email": "Email address", "username": "Username"}[kinds[0]]
	}
	if flows := m.Params().Account; flows != nil {
		page.Mail, page.Register, page.MagicLink = true, flows.RegistrationOpen(), flows.OffersMagicLinks()
		page.Unverified = v.RefusedWith(auth.ErrEmailNotVerified)
	}
	if ctx, p := m.browsing(v); p != nil && p.TenantID == v.Tenant {
		session, _ := m.Params().Auth.Session(ctx, p) // Without it the box is only not ticked.
		page.Current, page.Remember = p.Email, session.Remember
		// An application sends a signed-in browser here when the cookie is from before its scope was widened.
		if v.ReturnTo != "" && session.ID != "" {
			var life time.Duration
			if session.Remember {
				life = session.ExpiresAt.Sub(m.Now())
			}
			v.KeepSessionAgain(p, life)
		}
	}
	if v.Get("again") != "" {
		return v.Render("login.html", "Confirm that it is you", page)
	}
	return v.Render("login.html", "Sign in", page)
}

func (m *pages) login(v *web.Visit) (web.Response, error) {
	if v.Get("password") == "" {
		return web.Response{}, kit.Invalid("password", "is required")
	}
	grant, err := m.Params().Auth.Login(v.Context(), auth.Login{TenantID: v.Tenant, Identifier: v.Get("identifier"), Password: v.Get("password"), Device: deviceOf(v)})
	return m.enter(v, grant, err)
}

func deviceOf(v *web.Visit) auth.Device { return auth.Device{Remember: v.Checked("remember")} }

func (m *pages) answerChallenge(v *web.Visit) (web.Response, error) {
	if len(v.Get("code")) > 64 || strings.TrimSpace(v.Get("code")) == "" {
		return web.Response{}, kit.Invalid("code", "is required, and is at most 64 characters")
	}
	grant, err := m.Params().MFA.Answer(v.Context(), "", v.Kept(challengeCookie), v.Get("code"))
	return m.enter(v, grant, err)
}

// enter ends every way to sign in: with the second factor's page, or with a session in place of any that the browser had.
func (m *pages) enter(v *web.Visit, grant *auth.Grant, err error) (web.Response, error) {
	if refusal, ok := errors.AsType[*kit.Error](err); ok && refusal.MFAToken != "" {
		v.Keep(challengeCookie, refusal.MFAToken, 10*time.Minute)
		return v.Redirect(v.URL(factorPath, "again", v.Get("again"))), nil
	} else if err != nil {
		return m.turnAway(v, err)
	}
	if err := v.EndSessions(); err != nil {
		m.Logger().Warn("Cannot end the session that a sign-in has replaced", zap.Error(err))
	}
	var life time.Duration
	if grant.Remember {
		life = grant.RefreshExpiresAt.Sub(m.Now())
	}
	v.KeepSession(m.Params().Auth.CookieOf(grant), life)
	v.Drop(challengeCookie)
	v.Drop(returnCookie)
	v.Tenant = grant.User.TenantID
	if m.cameBackStale(v, grant) {
		return explainStale(v)
	}
	return v.Redirect(m.destination(v)), nil
}

func (m *pages) destination(v *web.Visit) string { return cmp.Or(v.ReturnTo, v.URL(web.AccountPath)) }

func (m *pages) logout(v *web.Visit) (web.Response, error) {
	p := v.Principal
	if err := m.Params().Auth.EndSession(v.Context(), p.TenantID, p.UserID, p.SessionID); err != nil && !errors.Is(err, kit.ErrNotFound) {
		return web.Response{}, err
	}
	return leave(v, nil)
}

// leave follows an action that has ended the browser's own session.
func leave(v *web.Visit, err error) (web.Response, error) {
	if err == nil {
		err = v.SignOut()
	}
	return v.DoneAt(err, web.LoginPath)
}
