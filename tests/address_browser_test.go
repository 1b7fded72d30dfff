package tests

import (
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestBrowserKeepsATypedAddress(t *testing.T) {
	Full(t)
	t.Parallel()
	const address = "ada@example.com"
	env := SQLite(t)
	site, _, b := underSubPath(env), env.Mail(), openTab(t)
	env.Start("auth.require_verified_email=false", "user.require_password_classes=true")
	holds := func(name, want string) {
		t.Helper()
		Eventually(t, name+" holds "+want, func() bool { return b.ask(`document.querySelector("input[name=`+name+`]").value`) == want })
		Equal(t, "what the tab stores", b.ask(`String(sessionStorage.getItem("latchkey.address"))`), "null")
	}

	b.open(site+"/account/login").fill("Email or username", "p@ss.word").press("Forgot password?")
	holds("email", "")
	b.fill("Email address", address).press("Back to sign-in")
	holds("identifier", address)
	b.press("Forgot password?")
	holds("email", address)
	b.press("Send link").press("Resend email").sees("You just asked").look("mailed-too-soon").press("Back to sign-in").press("Create an account")
	holds("email", address)

	const password = "Lantern-otter-42"
	b.look("register-rule").fill("Password", password).press("Create account").sees("Send verification email")
	b.fill("New email address", "ada.lovelace.countess.of.lovelace@analytical-engines.example.org", "Current password", password)
	b.press("Change email").sees("Pending").look("profile-pending").press("Cancel change").sees("canceled").press("Sign out")
	holds("identifier", "")
}
