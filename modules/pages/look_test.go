package pages_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"path/filepath"
	"strings"
	"testing"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

// blackLogo has dark ink on a transparent background.
func blackLogo(width, height int) string {
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	draw.Draw(picture, picture.Rect.Inset(4), image.Black, image.Point{}, draw.Src)
	var file bytes.Buffer
	_ = png.Encode(&file, picture)
	return file.String()
}

// brandOf returns the logo's class, its size, its alt text and the words beside it.
func brandOf(v *Visitor) string {
	img := v.All("img")[0]
	return fmt.Sprintf("%s %sx%s %q %q", v.All("picture")[0].Get("class"), img.Get("width"), img.Get("height"), img.Get("alt"), v.All("header")[0].Text())
}

func TestAnyLogoSuitsPagesAndMail(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	s := withAcme(env.Start("app.name=Suite", "pages.color=#f5b800", "pages.logo="+WriteFile(t, "logo.png", blackLogo(400, 80))))
	v := s.Visitor().Open("/account/login")
	Equal(t, "a wordmark", brandOf(v), `logo dark-ink 200x40 "Suite" ""`)
	Equal(t, "the server's wordmark in a tenant", brandOf(v.Open("/account/login?tenant_id=acme")), `logo dark-ink 200x40 "Suite" "`+acmeName+`"`)

	s.AddUser("ada")
	s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
	Contains(t, inbox.Take("ada@example.com", "").HTML, `<img src="`+s.HTTP.PublicURL()+v.All("img")[0].Get("src")+`" width="200" height="40" alt="Suite"`, "background:#f5b800;color:#000000")

	boss, encoded := s.Login("acme/boss"), func(w, h int) string { return base64.StdEncoding.EncodeToString([]byte(blackLogo(w, h))) }
	boss.Put("/policy", J{"logo": encoded(150, 30)}).OK()
	Equal(t, "its own wordmark", brandOf(v.Open("/account/login?tenant_id=acme")), `logo dark-ink 150x30 "`+acmeName+`" ""`)
	boss.Put("/policy", J{"logo": encoded(100, 200), "dark_logo": encoded(100, 201)}).OK()
	Equal(t, "a tall logo with a dark twin", brandOf(v.Open("/account/login?tenant_id=acme")), `logo any-ink 24x48 "" "`+acmeName+`"`)
}

func TestMailLeavesOutAnSVGLogo(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	const dark = `<svg viewBox="0 0 8 2" fill="#fff"/>`
	s := env.Start("app.name=Suite", "pages.logo="+WriteFile(t, "logo.svg", `<svg viewBox="0 0 5 1"/>`), "pages.dark_logo="+WriteFile(t, "dark.svg", dark))
	v := s.Visitor().Open("/account/login")
	Equal(t, "the logo", brandOf(v), `logo any-ink 200x40 "Suite" ""`)
	Equal(t, "the dark logo", v.Open(v.All("source")[0].Get("srcset")).Body, dark)
	s.AddUser("ada")
	s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
	letter := inbox.Take("ada@example.com", "")
	Lacks(t, "the mail", letter.HTML, "<img")
	Contains(t, letter.HTML, ">Suite</")
}

func TestAnAccentInCustomCSSGetsNoShadesOfAnotherColour(t *testing.T) {
	t.Parallel()
	for css, shaded := range map[string]bool{"h1 { color: var(--accent); }": true, ":root { --accent: teal; }": false} {
		s := SQLite(t).Start("pages.templates_dir=" + filepath.Dir(WriteFile(t, "custom.css", css)))
		Equal(t, "shades beside "+css, strings.Contains(s.Visitor().Open("/account/assets/style.css").Body, "--link-on-light:"), shaded)
	}
}

func TestProvidersHaveLabelsAndIcons(t *testing.T) {
	t.Parallel()
	// A folder of templates changes what the buttons' template sees.
	for _, folder := range []string{"", filepath.Dir(WriteFile(t, "custom.css", "h1 {}"))} {
		env := SQLite(t)
		for name, kind := range map[string]string{"corp": "oidc", "github": "github", "plain": "oidc", "work": "oidc"} {
			env.IdentityProvider(name, kind)
		}
		s := env.Start("pages.templates_dir="+folder, "policy.terms_url=https://example.com/terms", "oauth.providers.work.icon=microsoft",
			"oauth.providers.corp.label=<Corp> SSO", "oauth.providers.corp.icon="+WriteFile(t, "corp.png", blackLogo(32, 32)))
		v := s.Visitor().Open("/account/login").Sees(200, "Continue with <Corp> SSO", "Continue with GitHub", "Continue with Plain", "you agree to the Terms of Service")
		var icons []string
		for _, img := range v.All("img") {
			kind, _, _ := strings.Cut(img.Get("src"), ";")
			icons = append(icons, img.Get("class")+" "+kind)
		}
		Equal(t, "the icons", icons, []string{"icon dark-ink data:image/png", "icon one-color data:image/svg+xml", "icon  data:image/svg+xml"})
		Contains(t, v.Body, `data-initial="P"`)
		s.Browse("admin").Follow("Security").Sees(200, "<Corp> SSO").Open("/admin/").Sees(200, "Terms of Service")
		s.Login("admin").Put("/policy", J{"registration": "closed"}).OK()
		v.Open("/account/login").Misses("you agree")
	}
}

func TestABadLookStopsStartUp(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	env.IdentityProvider("corp", "oidc")
	for _, setting := range []string{
		"pages.dark_logo=" + WriteFile(t, "alone.png", blackLogo(9, 9)), "pages.app_url=javascript:alert(1)", "pages.app_url=//example.com",
		"oauth.providers.corp.icon=https://example.com/a.png", "oauth.providers.corp.icon=" + WriteFile(t, "large.png", strings.Repeat("x", 40<<10)),
	} {
		_, err := env.TryStart(app.Modules(), setting)
		key, _, _ := strings.Cut(setting, "=")
		Contains(t, fmt.Sprint(err), key)
	}
}
