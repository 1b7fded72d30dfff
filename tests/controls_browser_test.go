package tests

import (
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/proto"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestBrowserShowsPasswordsCopiesSecretsAndSendsFormsOnce(t *testing.T) {
	Full(t)
	t.Parallel()
	env := SQLite(t)
	site, b := underSubPath(env), openTab(t)
	s := env.Start()
	Must(t, proto.BrowserGrantPermissions{Permissions: []proto.BrowserPermissionType{
		proto.BrowserPermissionTypeClipboardReadWrite, proto.BrowserPermissionTypeClipboardSanitizedWrite,
	}}.Call(b.Browser()))
	copied := func() string {
		b.click("Copy")
		return b.sees("Copied").MustEval("() => navigator.clipboard.readText()").Str()
	}

	b.open(site+"/account/keys").fill("Email or username", "admin", "Password", Password).Keyboard.MustType(input.Tab, input.Space)
	Equal(t, "the field and its button", b.sees("Your password is visible").ask(`[document.forms[0].password.type, document.activeElement.ariaLabel]`), "text,Hide password")
	b.look("password-shown").MustElement("[name=password]").MustType(input.Enter)

	b.sees("All my permissions").fill("Name", "Nightly")
	Lacks(t, "the page", b.ask("document.body.innerText"), "List users")
	b.MustElementR("label", "^Only selected").MustClick()
	b.MustElementR("label", "^List users").MustClick()
	b.look("keys-permissions").ask(`(form => { form.requestSubmit(); form.elements.name.value = "Second"; form.requestSubmit() })(document.querySelector("[name=scope]").form)`)
	b.sees("Copy your new key", "Nightly").look("key-made")
	s.Post("/auth/access-key", J{"access_key": copied()}).OK()
	Equal(t, "keys", len(s.Events("access_key.create")), 1)

	b.press("Security").press("Set up authenticator")
	b.fill("6-digit code from the app", env.AuthenticatorOf(copied()).Next()).press("Turn on")
	Equal(t, "lines of backup codes", len(strings.Split(copied(), "\n")), 10)
	b.look("backup-codes-copied").press("I have saved them").sees("10 codes left").look("security-with-factor")
}
