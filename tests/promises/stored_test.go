package promises

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// upgraded is today's server on a release's data. The cast is that of [recorder].
type upgraded struct {
	*site
	holdings
	release release
	server  *Server
}

type check struct {
	name string
	run  func(*testing.T, *Client)
}

// run runs checks in order, since a later one may end what an earlier one needs.
func (u *upgraded) run(checks ...check) {
	for _, check := range checks {
		u.T.Run(check.name, func(t *testing.T) {
			c := u.server.With("User-Agent", "upgraded")
			c.T = t
			check.run(t, c)
		})
	}
}

func (u *upgraded) as(c *Client, session string) *Client { return c.As(u.Sessions[session].Access) }

func (u *upgraded) code(name string) string { return u.AuthenticatorOf(u.Factors[name].Secret).At(0) }

func (u *upgraded) passkey() *Passkey {
	passkey := u.server.PasskeyOf(u.Passkey.Seed)
	passkey.Handle = u.Passkey.Handle
	return passkey
}

func (u *upgraded) wantUser(t *testing.T, r *Response, name string) {
	t.Helper()
	r.OK().Has("user.id", u.Users[name])
}

func TestStoredDataWorks(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, r release) {
		Each(t, func(t *testing.T, env *Env) {
			held := r.restore(env)
			u := &upgraded{site: newSite(env, held.At.Add(time.Minute)), holdings: held, release: r, server: env.Start()}
			u.run(
				check{"users, roles, tenants and audit entries", u.checkAnswers},
				check{"sessions", u.checkSessions},
				check{"sign-ins in progress", u.checkFlows},
				check{"OpenID Connect clients and grants", u.checkClients},
				check{"credentials", u.checkCredentials},
				check{"limits of roles and tenants", u.checkLimits},
				check{"locks", u.checkLocks},
				check{"links", u.checkLinks},
				check{"jobs", u.checkJobs},
				check{"a mailbox removes no factor", u.checkFactorsOutliveReset},
			)
			u.server.Stop()
			for i, b := range held.Browsers {
				u.checkBrowser(b, u.Factors["cleo"].Backup[1+i])
			}
		})
	})
}

func (u *upgraded) checkAnswers(t *testing.T, c *Client) {
	for _, a := range u.Answers {
		u.release.report(t, lostJSON("GET "+a.Path+": ", string(a.Body), u.as(c, a.Session).Get(a.Path).OK().Body))
	}
}

func (u *upgraded) checkSessions(t *testing.T, c *Client) {
	for _, name := range []string{"before rotation", "admin", "boss", "vera", "remembered", "refreshed", "narrowed"} {
		held := u.Sessions[name]
		id := c.As(held.Access).Get("/auth/me").OK().Text("user.id")
		next := c.SessionOf(c.Refresh(held.Refresh).OK())
		next.Get("/auth/me").OK().Has("user.id", id)

		// Other services read the claims themselves.
		before, now := claimsOf(t, held.Access), claimsOf(t, next.AccessToken)
		for _, varies := range []string{"iat", "nbf", "exp", "jti"} {
			if before[varies] != nil && now[varies] != nil {
				delete(before, varies)
			}
		}
		u.release.report(t, lostJSON("the token of "+name+": ", jsonOf(t, before), jsonOf(t, now)))
	}
	u.as(c, "narrowed").Get("/auth/verify?permission=chart.read").OK()
	u.as(c, "narrowed").Get("/auth/verify?permission=chart.write").Want(403)

	u.as(c, "ended").Get("/auth/me").Want(401)
	c.Refresh(u.Sessions["ended"].Refresh).Want(401)
	c.Refresh(u.SpentRefreshToken).Want(401)
	u.as(c, "refreshed").Get("/auth/me").Want(401) // The reuse has ended it.
}

func claimsOf(t *testing.T, token string) jwt.MapClaims {
	t.Helper()
	claims := jwt.MapClaims{}
	_, _, err := jwt.NewParser().ParseUnverified(token, claims)
	Must(t, err)
	return claims
}

func (u *upgraded) checkFlows(t *testing.T, c *Client) {
	backup := u.Factors["vera"].Backup
	u.wantUser(t, c.Post("/auth/mfa/challenge", J{"mfa_token": u.Challenges[0], "code": backup[2]}), "vera")
	u.wantUser(t, c.Post("/auth/mfa/recovery", J{"mfa_token": u.Challenges[1], "backup_code": backup[3]}), "vera")
	u.as(c, "penny").Post("/auth/mfa/verify", J{"code": u.code("penny")}).OK()
	u.wantUser(t, c.Post("/auth/passkey/finish", u.passkey().Get(u.Passkey.Options)), "vera")
	u.wantUser(t, redeem(c, comeBack(c, "corp", u.Callback)), "pia")
	u.wantUser(t, redeem(c, u.Code), "pia")
	if link := u.Links["registration"]; link != "" { // The first release had neither of these.
		c.Post("/auth/email/verify/confirm", J{"token": queryOf(t, link).Get("token"), "password": u.Password}).OK()
		c.TryLogin(address("rosa"), u.Password).OK()
		signInAt(c, "corp", "ulla").Want(409, "EMAIL_EXISTS") // She has been unlinked.
	}
}

// checkCredentials covers what an export holds too.
func (u *upgraded) checkCredentials(t *testing.T, c *Client) {
	u.wantUser(t, c.TryLogin("sam", u.Password), "sam")
	u.wantUser(t, c.TryLogin(address("ivan"), u.Password), "ivan")
	u.wantUser(t, c.TryLogin("acme/"+address("boss"), u.Password), "boss")
	c.TryLogin("una", u.Password).Want(403, "EMAIL_NOT_VERIFIED")
	c.TryLogin("sue", u.Password).Want(403, "ACCOUNT_DISABLED")

	for _, name := range []string{"vera", "adam", "ines"} {
		answer := func(code string) *Response {
			return c.Post("/auth/mfa/challenge", J{"mfa_token": c.TryLogin(address(name), u.Password).Text("mfa_token"), "code": code})
		}
		answer(u.Factors[name].Backup[0]).Want(401, "INVALID_MFA_CODE")
		u.wantUser(t, answer(u.Factors[name].Backup[1]), name)
		u.wantUser(t, answer(u.code(name)), name)
	}
	for name, status := range map[string]int{"whole": 200, "narrowed": 403} {
		key := c.SessionOf(c.Post("/auth/access-key", J{"access_key": u.AccessKeys[name]}).OK())
		key.Get("/auth/verify?permission=chart.read").OK().HasHeader("X-User-Id", u.Users["vera"])
		key.Get("/auth/verify?permission=chart.write").Want(status)
	}
	u.wantUser(t, u.passkey().SignIn(c), "vera")
	u.wantUser(t, signInAt(c, "corp", "pia"), "pia")
	u.wantUser(t, signInAt(c, "forum", "quinn"), "quinn")
}

func (u *upgraded) checkLimits(_ *testing.T, c *Client) {
	u.as(c, "admin").Post("/user/"+u.Users["sam"]+"/roles", J{"role": "nurse"}).Has("code", "ROLE_FULL")
	u.as(c, "boss").Get("/user/" + u.Users["sam"]).Want(404)
	c.TryLogin("closed/"+address("boss"), u.Password).Want(403, "TENANT_DISABLED")
}

func (u *upgraded) checkLocks(t *testing.T, c *Client) {
	for name, code := range map[string]string{"lars": "", "cody": u.code("cody")} {
		login := J{"identifier": name, "password": u.Password, "mfa_code": code}
		c.Post("/auth/login", login).Want(403, "ACCOUNT_LOCKED")
		u.as(c, "admin").Post("/user/"+u.Users[name]+"/unlock", nil).OK()
		u.wantUser(t, c.Post("/auth/login", login), name)
	}
}

const newPassword = "lantern-Otter-42"

func (u *upgraded) checkLinks(t *testing.T, c *Client) {
	token := func(purpose string) string { return queryOf(t, u.Links[purpose]).Get("token") }
	for _, purpose := range []string{"verify", "change", "magic", "reset"} {
		page, err := url.Parse(u.Links[purpose])
		Must(t, err)
		c.Get("/" + page.RequestURI()).OK()
	}
	c.Post("/auth/email/verify/confirm", J{"token": token("used")}).Want(400, "TOKEN_USED")
	c.Post("/auth/email/verify/confirm", J{"token": token("verify")}).OK()
	u.wantUser(t, c.TryLogin("una", u.Password), "una")
	c.Post("/auth/email/verify/confirm", J{"token": token("change")}).OK()
	u.wantUser(t, c.TryLogin(address("carla.new"), u.Password), "carla")
	u.wantUser(t, c.Post("/auth/magic-link/confirm", J{"token": token("magic")}), "mia")
	u.resetKeepsFactor(t, c, "adam", u.Links["reset"])
}

func (u *upgraded) resetKeepsFactor(t *testing.T, c *Client, name, link string) {
	t.Helper()
	c.Post("/auth/password/reset", J{"token": queryOf(t, link).Get("token"), "new_password": newPassword}).OK()
	challenge := c.TryLogin(address(name), newPassword).Has("code", "MFA_REQUIRED").Text("mfa_token")
	u.wantUser(t, c.Post("/auth/mfa/challenge", J{"mfa_token": challenge, "code": u.Factors[name].Backup[4]}), name)
}

func (u *upgraded) checkFactorsOutliveReset(t *testing.T, c *Client) {
	for _, name := range []string{"vera", "ines"} {
		c.Post("/auth/password/forgot", J{"email": address(name)}).OK()
		u.resetKeepsFactor(t, c, name, u.link(t, name, "reset-password"))
	}
}

func (u *upgraded) checkJobs(t *testing.T, c *Client) {
	u.as(c, "admin").Post("/mail-log/"+u.FailedMail+"/retry", nil).OK()
	for _, name := range []string{"quentin", "fay", "rita"} {
		c.Post("/auth/password/reset", J{"token": queryOf(t, u.link(t, name, "reset-password")).Get("token"), "new_password": newPassword}).OK()
		u.wantUser(t, c.TryLogin(name, newPassword), name)
	}
	Eventually(t, "the queued webhook arrives", func() bool {
		event, _ := u.delivered.Load(u.QueuedWebhook)
		return event == "user.update"
	})
}

// checkBrowser sends each cookie under the name that the release gave it.
func (u *upgraded) checkBrowser(b browser, backupCode string) {
	s := u.Start(b.Settings...)
	defer s.Stop()
	defer func(failed bool) {
		if !failed && u.T.Failed() {
			u.T.Logf("release %s: that was its cookies under %v", u.release, b.Settings)
		}
	}(u.T.Failed())
	holding := func(cookies string) *Visitor {
		v := s.Visitor()
		v.Header.Set("Cookie", cookies)
		return v
	}
	proxy := s.With("Cookie", b.Session)
	proxy.Get("/auth/verify").OK().HasHeader("X-User-Id", u.Users["bea"])
	holding(b.Session).Open("/account/").On("/account/").Open("/admin/").On("/admin/")
	holding(b.Session).Send(http.MethodPost, "/account/logout", url.Values{"csrf": {b.FormToken}}).On("/account/login")
	proxy.Get("/auth/verify").Want(401)

	holding(b.Challenge).Send(http.MethodPost, "/account/backup-code", url.Values{"code": {backupCode}}).On("/account/").Sees(200, address("cleo"))
	holding(b.Provider).Open("/apis/v1/auth/oauth/corp/callback?"+b.Callback.Encode()).On("/account/").Sees(200, address("pia"))
}
