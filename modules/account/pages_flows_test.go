package account_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// hintOf returns the text that describes an input.
func hintOf(v *Visitor, name string) (hint string) {
	ids := strings.Fields(v.Field(name).Get("aria-describedby"))
	for _, p := range v.All("p") {
		if slices.Contains(ids, p.Get("id")) {
			hint += p.Text()
		}
	}
	return hint
}

func TestEveryNewPasswordShowsTheRuleInForce(t *testing.T) {
	t.Parallel()
	for classes, rule := range map[string]string{"false": "at least 11 characters. Avoid", "true": "at least 11 characters, including an uppercase letter"} {
		env := SQLite(t)
		inbox, s := env.Mail(), env.Start()
		s.Post("/auth/register", J{"email": "ada@example.com", "password": Password}).Want(201)
		s.Login("admin").Post("/invitation", J{"email": "bea@example.com"}).Want(201)
		bob := s.AddUser("bob")
		s.Post("/auth/password/forgot", J{"email": bob.Email}).OK()
		claim, invitation, reset := inbox.Take("ada@example.com", "Verify"), inbox.Take("bea@example.com", "invited"), inbox.Take(bob.Email, "Reset")
		s.Stop()

		s = env.Start("user.min_password_length=11", "user.require_password_classes="+classes)
		v, admin := s.Visitor(), s.Browse("admin")
		for page, field := range map[string]string{
			"/account/register": "password", "/account/invitation?token=" + invitation.Token(): "password",
			"/account/verify-email?token=" + claim.Token(): "new_password", "/account/reset-password?token=" + reset.Token(): "new_password",
		} {
			Contains(t, hintOf(v.Open(page), field), rule)
		}
		v.Open("/account/register").Press("Create account", "email", "cy@example.com", "password", "short").Sees(400, "Password must be", rule)
		for page, field := range map[string]string{
			"/account/security": "new_password", "/admin/user?id=" + bob.ID: "new_password", "/admin/user/new": "password", "/admin/tenant/new": "admin.password",
		} {
			Contains(t, hintOf(admin.Open(page), field), rule)
		}
	}
}

func TestCheckYourEmailResendsAndReloads(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s := env.Mail(), env.Start("account.magic_link=true", "account.mail_cooldown=2m")
		s.Post("/auth/register", J{"email": "ada@example.com", "password": Password}).Want(201)
		for _, path := range []string{"/account/forgot-password", "/account/request-link", "/account/resend"} {
			var seen []string
			for address, each := range map[string]int{"ada@example.com": 1, "nobody@example.com": 0} {
				s.Settle()
				v, before := s.Visitor(), len(inbox.All())
				step := func(mails int, says string) {
					t.Helper()
					s.Settle()
					v.On(path).Sees(200, "Check your email", address, says)
					Equal(t, "the mails of "+path, len(inbox.All())-before, mails*each)
					Lacks(t, "the URL", v.At.String(), "example.com")
					seen = append(seen, strings.ReplaceAll(v.Body, address, "ADDRESS"))
				}
				v.Open(path+"?sent=1").Press("Send link", "email", address)
				step(1, "spam")
				v.Press("Resend email")
				step(1, "another in 2 minutes")
				env.Advance(2 * time.Minute)
				v.Open(v.At.String()).Misses("another in")
				step(1, "spam")
				v.Press("Resend email")
				step(2, "request to resend")
				Equal(t, "the address to correct", v.Follow("Use a different email address").On(path).Field("email").Get("value"), address)
			}
			Equal(t, "the pages for an address with no account", seen[4:], seen[:4])
		}
	})
}

func TestARegistrationIsResentAndCorrected(t *testing.T) {
	t.Parallel()
	for _, later := range []string{"false", "true"} {
		env := SQLite(t)
		inbox, s := env.Mail(), env.Start("account.create_after_verification="+later, "account.conceal_existing_email="+later)
		s.AddTenant("acme")
		v := s.Visitor().Open("/account/register?tenant_id=acme&return_to=/account/devices").Press("Create account", "email", "ada@exampel.com", "password", Password)
		v.Open(v.At.String()).On("/account/register").Sees(200, "Check your email", "ada@exampel.com")
		Equal(t, "the address to correct", v.Follow("Use a different email address").Field("email").Get("value"), "ada@exampel.com")
		v.Press("Create account", "email", "ada@example.com", "password", Password)
		inbox.Take("ada@example.com", "Verify")
		sent := v.Press("Resend email").On("/account/register").Sees(200, "finish signing up", "request to resend").At.String()
		v.Open("/account/register?sent=1").Misses("Check your email")
		v.Open(inbox.Take("ada@example.com", "Verify").Link()).Press("Verify email")
		v.Follow("Sign in").Press("Sign in", "password", Password).On("/account/devices")
		v.Open(sent).Misses("Check your email")
	}
}

func TestResendingMeetsTheRateLimit(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start("rate_limit.mail=2/1h")
	v := s.Visitor().Open("/account/forgot-password").Press("Send link", "email", "ada@example.com")
	v.Press("Resend email").Sees(200).Press("Resend email").Sees(429, "Too many requests")
}

func TestAnAddressIsCarriedBetweenPages(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox, s := env.Mail(), env.Start("account.magic_link=true", "account.email_code=true")
	ada := s.AddUser("ada").Email
	fields := map[string]string{
		"login": "identifier", "register": "email", "forgot-password": "email", "request-link": "email", "request-code": "email", "resend": "email",
	}
	offers := func(v *Visitor, want string) {
		t.Helper()
		for page, field := range fields {
			Equal(t, "the address on "+page, v.Open("/account/"+page).Field(field).Get("value"), want)
		}
	}
	for page, field := range fields {
		v := s.Visitor().Send(http.MethodPost, "/account/"+page, url.Values{field: {"o'neil+" + page + "@example.co.uk"}, "password": {"short"}})
		offers(v, "o'neil+"+page+"@example.co.uk")
	}

	v := s.Visitor()
	for _, typed := range [][2]string{{"P@ssw0rd", "x"}, {"p@ss.word", "x"}, {"hunter2", "x"}, {ada + "hunter", ""}, {"s3cret@home.com", "s3cret@home.com"}} {
		v.Open("/account/login").Press("Sign in", "identifier", ada, "password", "wrong")
		offers(v.Press("Sign in", "identifier", typed[0], "password", typed[1]), "")
		Equal(t, "the cookies after "+typed[0], v.Cookies(), "")
		env.Advance(time.Hour)
	}
	v.Header.Set("Sec-Fetch-Site", "cross-site")
	v.Send(http.MethodPost, "/account/forgot-password", url.Values{"email": {"planted@example.com"}}).Sees(403)
	v.Header.Del("Sec-Fetch-Site")
	offers(v, "")

	s.Post("/auth/password/forgot", J{"email": ada}).OK()
	v.Open(inbox.Take(ada, "Reset").Link()).Press("Reset password", "new_password", Password, "password_confirmation", Password)
	v.Reload().Sees(200, "Your password has been changed").Follow("Sign in").Press("Sign in", "password", Password).On("/account/")
	Lacks(t, "the cookies after signing in", v.Cookies(), "address", "mailed")
	v.Open("/account/resend").Press("Send link").Sees(200, ada)
	v.Open("/account/request-code").Press("Send code").Sees(200, ada)
	offers(v.Open("/account/").Press("Sign out"), "")
	Lacks(t, "the cookies after signing out", v.Cookies(), "address", "mailed", "email_code")
	Lacks(t, "the log", s.Log.String(), "example.co.uk")
}

func TestAPageForUsernamesIsOfferedNoAddress(t *testing.T) {
	t.Parallel()
	v := SQLite(t).Start("auth.identifiers=username").Visitor().Open("/account/forgot-password").Press("Send link", "email", "ada@example.com")
	Equal(t, "the username", v.Follow("Back to sign-in").Field("identifier").Get("value"), "")
}

func TestTheProfileSendsAVerificationLink(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox, s := env.Mail(), env.Start("auth.require_verified_email=false")
	v := s.Visitor().Open("/account/register").Press("Create account", "email", "ada@example.com", "password", Password).On("/account/")
	inbox.Take("ada@example.com", "Verify")
	v.Press("Send verification email").On("/account/").Sees(200, "Check your email")
	v.Open(inbox.Take("ada@example.com", "Verify").Link()).Press("Verify email")
	v.Open("/account/").Misses("Send verification email")
}
