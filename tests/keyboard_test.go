package tests

import (
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/proto"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// tabTo presses Tab until the focus is on the control that a message names. Each stop on the way must show that it has the focus.
func (g *tour) tabTo(id string) *tour {
	g.t.Helper()
	label := g.words.Text(id)
	g.sees(label)
	for range 40 {
		if g.ask(`(document.activeElement.labels?.[0] ?? document.activeElement).innerText.trim()`) == label {
			return g
		}
		g.Keyboard.MustType(input.Tab)
		Equal(g.t, "the focus shows on the way to "+label, g.ask(`document.activeElement == document.body || getComputedStyle(document.activeElement).outlineStyle != "none"`), "true")
	}
	g.t.Fatalf("Tab never reaches %q", label)
	return g
}

func (g *tour) keyIn(text string) *tour {
	for _, r := range text {
		g.Keyboard.MustType(input.Key(r))
	}
	return g
}

// hitEnter waits for the next page.
func (g *tour) hitEnter() *tour {
	g.t.Helper()
	g.ask("window.left = true")
	g.Keyboard.MustType(input.Enter)
	g.sees()
	return g
}

func TestBrowserIsUsedByKeyboardAlone(t *testing.T) {
	Full(t)
	t.Parallel()
	for name, scripts := range map[string]bool{"with scripts": true, "without scripts": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := startTour(t, "keyboard", "en")
			if !scripts { // The test's own scripts must still run, so the pages' are kept from loading.
				Must(t, proto.NetworkEnable{}.Call(g))
				g.MustSetBlockedURLs("*.js*")
			}
			g.to("/account/login").tabTo("account.page.login.register").hitEnter()
			Equal(t, "the scripts have run", g.ask(`[...document.querySelectorAll("button[type=button]")].some((b) => b.checkVisibility())`) == "true", scripts)
			g.tabTo("common.email").keyIn(ada).tabTo("common.password").keyIn(Password).hitEnter()
			g.follow(ada).tabTo("account.page.verify.button").hitEnter().tabTo("common.sign_in").hitEnter()
			Equal(t, "the address that is offered", g.ask(`document.querySelector("[name=identifier]").value`), ada)
			g.tabTo("common.password").keyIn(Password).hitEnter()

			phone := g.tabTo("pages.security.title").hitEnter().tabTo("mfa.page.card.set_up").hitEnter().secret()
			g.tabTo("mfa.page.setup.code").keyIn(phone.Next()).hitEnter().tabTo("mfa.page.codes.button").hitEnter().tabTo("common.sign_out").hitEnter()
			g.to(g.authorizeURL("")).tabTo("pages.login.identifier").keyIn(ada).tabTo("common.password").keyIn(Password).hitEnter()
			g.tabTo("mfa.page.challenge.code").keyIn(phone.Next()).hitEnter().tabTo("oidc_provider.consent.allow").hitEnter().sees("Back with a code")

			g.s.Login("admin").Post("/invitation", J{"email": "bo@example.com"}).Want(201)
			g.follow("bo@example.com").tabTo("common.password").keyIn(Password).tabTo("invitation.page.accept").hitEnter().sees("bo@example.com", g.words.Text("pages.profile.about"))

			g.to("/account/devices").MustElement(".languages summary").MustFocus()
			g.Keyboard.MustType(input.Enter)
			Equal(t, "the language that is chosen", g.tabTo("Deutsch").hitEnter().ask("document.documentElement.lang"), "de")
		})
	}
}

func TestBrowserShowsTimesInItsOwnZone(t *testing.T) {
	Full(t)
	t.Parallel()
	g := startTour(t, "times", "en")
	Must(t, proto.EmulationSetTimezoneOverride{TimezoneID: "Asia/Taipei"}.Call(g))
	now := g.env.Now().UTC()
	g.enter("admin").to("/account/devices?ui_locales=de")
	Contains(t, g.ask(`document.querySelector("time").innerText`), strings.TrimPrefix(now.Add(8*time.Hour).Format("15:04"), "0"), "GMT+8")
	Contains(t, g.ask(`document.querySelector("time").title`), now.Format("15:04"), "UTC")
}
