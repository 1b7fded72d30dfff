package tests

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	. "github.com/latchkey/latchkey/internal/apptest"
)

var screenshots = flag.String("screenshots", "", "a folder for a picture of each page that the browser tests come to")

// tab is one of headless Chromium, with a profile of its own.
type tab struct {
	*rod.Page
	t *testing.T
	// console collects what the browser complains of, such as a breach of the Content-Security-Policy.
	console Buffer
}

func openTab(t *testing.T) *tab {
	t.Helper()
	start := launcher.New().Bin(tool(t, "chromium")).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("hide-scrollbars").Set("disable-quic").Set("disable-component-update").
		// Nothing but this machine has an address.
		Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")
	address, err := start.Launch()
	Must(t, err)
	browser := rod.New().ControlURL(address).NoDefaultDevice()
	t.Cleanup(func() {
		if browser.Close() != nil {
			start.Kill()
		}
		start.Cleanup()
	})
	Must(t, browser.Connect())
	return newTab(t, browser)
}

// another opens one more tab, with the same cookies and storage.
func (b *tab) another() *tab {
	b.t.Helper()
	return newTab(b.t, b.Browser())
}

func newTab(t *testing.T, browser *rod.Browser) *tab {
	t.Helper()
	page, err := browser.Page(proto.TargetCreateTarget{})
	Must(t, err)
	b := &tab{Page: page.Timeout(5 * time.Minute).WithPanic(func(failure any) { t.Fatalf("%v\n%s", failure, debug.Stack()) }), t: t}
	go b.EachEvent(
		func(e *proto.LogEntryAdded) { fmt.Fprintln(&b.console, e.Entry.Text) },
		func(e *proto.RuntimeExceptionThrown) { fmt.Fprintln(&b.console, "Uncaught", e.ExceptionDetails.Text) },
	)()
	return b
}

// ask returns "" while the browser is between two pages.
func (b *tab) ask(expression string) string {
	result, err := proto.RuntimeEvaluate{Expression: `document.readyState == "complete" ? String(` + expression + `) : ""`}.Call(b)
	if err != nil || result.ExceptionDetails != nil {
		return ""
	}
	return result.Result.Value.Str()
}

// sees waits for a page that says each part.
func (b *tab) sees(parts ...string) *tab {
	b.t.Helper()
	var text string
	defer func() {
		if b.t.Failed() {
			b.t.Log(text, b.console.String())
		}
	}()
	Eventually(b.t, fmt.Sprintf("the page says %q", parts), func() bool {
		text = b.ask(`window.left ? "" : document.body.innerText`)
		return text != "" && !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) })
	})
	return b
}

func (b *tab) open(address string) *tab {
	b.t.Helper()
	b.ask("window.left = true")
	b.MustNavigate(address)
	return b.sees()
}

// control finds the first link or button that says this. A tab that is behind another takes no clicks, so it comes forward.
func (b *tab) control(label string) *rod.Element {
	b.t.Helper()
	return b.sees(label).MustActivate().MustElementR("a, button", "^"+regexp.QuoteMeta(label)+"$")
}

// click is press for a button that stays on its page.
func (b *tab) click(label string) {
	b.t.Helper()
	b.control(label).MustClick()
}

// press clicks the first link or button that says this, and waits for the next page.
func (b *tab) press(label string) *tab {
	b.t.Helper()
	target := b.control(label)
	b.ask("window.left = true")
	target.MustClick()
	return b.sees()
}

// fill types into the fields that have these labels.
func (b *tab) fill(labelsAndValues ...string) *tab {
	b.t.Helper()
	for pair := range slices.Chunk(labelsAndValues, 2) {
		field := b.MustElementByJS(`(text) => [...document.querySelectorAll("label")].find((l) => l.textContent == text).control`, pair[0])
		field.MustSelectAllText().MustInput(pair[1])
	}
	return b
}

func (b *tab) signIn(name string) *tab {
	b.t.Helper()
	return b.fill("Email or username", name, "Password", Password).press("Sign in")
}

// plugIn gives the browser an authenticator that needs no touch.
func (b *tab) plugIn() {
	b.t.Helper()
	Must(b.t, proto.WebAuthnEnable{}.Call(b))
	_, err := proto.WebAuthnAddVirtualAuthenticator{Options: &proto.WebAuthnVirtualAuthenticatorOptions{
		Protocol: proto.WebAuthnAuthenticatorProtocolCtap2, Transport: proto.WebAuthnAuthenticatorTransportInternal,
		HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
		DefaultBackupEligibility: true, DefaultBackupState: true,
	}}.Call(b)
	Must(b.t, err)
}

// look holds a page to the width of a phone and to its own policy. With -screenshots it also takes pictures.
func (b *tab) look(name string) *tab {
	b.t.Helper()
	for _, view := range []struct {
		name, scheme string
		width        int
	}{{"narrow", "dark", 360}, {"wide", "light", 1280}} {
		b.MustSetViewport(view.width, 800, 1, false)
		Must(b.t, proto.EmulationSetEmulatedMedia{Features: []*proto.EmulationMediaFeature{{Name: "prefers-color-scheme", Value: view.scheme}}}.Call(b))
		Equal(b.t, name+" fits", b.ask("document.documentElement.scrollWidth <= innerWidth"), "true")
		if *screenshots != "" {
			b.MustScreenshotFullPage(filepath.Join(*screenshots, name+"-"+view.name+".png"))
		}
	}
	Lacks(b.t, "the browser's console", b.console.String(), "Content Security Policy", "Uncaught", "404")
	return b
}
