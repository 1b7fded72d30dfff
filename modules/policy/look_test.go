package policy_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

const termsURL, privacyURL = "https://acme.example/terms?a=1&b=2", "https://acme.example/privacy"

// pngOf returns an image that differs from those of other widths.
func pngOf(width int) string {
	var file bytes.Buffer
	_ = png.Encode(&file, image.NewGray(image.Rect(0, 0, width, 2)))
	return file.String()
}

func inBase64(content string) string { return base64.StdEncoding.EncodeToString([]byte(content)) }

func bossOf(s *Server, tenantID string) *Session {
	s.AddTenant(tenantID)
	s.AddUser(tenantID+"/boss", "admin")
	return s.Login(tenantID + "/boss")
}

// fetchAsset opens what an attribute of the page's last element of a kind names.
func fetchAsset(s *Server, v *Visitor, tag, attribute string) *Visitor {
	s.T.Helper()
	all := v.All(tag)
	if len(all) == 0 {
		s.T.Fatalf("%s has no %s", v.At, tag)
	}
	address, err := v.At.Parse(all[len(all)-1].Get(attribute))
	Must(s.T, err)
	return s.Visitor().Open(address.String())
}

func TestALogoIsStoredAndServedForItsTenantAlone(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("http_server.public_url=https://example.com/id")
		acme, beta := bossOf(s, "acme"), bossOf(s, "beta")
		logo := acme.Put("/policy", J{"logo": "data:image/svg+xml;base64," + inBase64(pngOf(1)), "dark_logo": inBase64(pngOf(2))}).OK().Text("policy.logo")
		Contains(t, logo, "https://example.com/id/account/assets/logos/acme/")
		v := s.Visitor().Open(logo)
		v.OK().HasHeader("Content-Type", "image/png", "X-Content-Type-Options", "nosniff", "Cache-Control", "public, max-age=86400, immutable")
		Contains(t, v.Response.Header.Get("Content-Security-Policy"), "sandbox")
		Equal(t, "the image", v.Body, pngOf(1))
		v.Header.Set("If-None-Match", v.Response.Header.Get("ETag"))
		v.Open(logo).Want(304)
		for _, owner := range []string{"beta", "default", "nobody", "-", "ACME"} {
			v.Open(strings.Replace(logo, "/acme/", "/"+owner+"/", 1)).Want(404).HasHeader("Cache-Control", "no-store")
		}

		before := s.Rows("acme")
		acme.Put("/policy", J{"logo": logo}).OK().Has("policy.logo", logo)
		acme.Put("/policy", J{"logo": inBase64(pngOf(1))}).OK().Has("policy.logo", logo)
		acme.Put("/policy?dry_run=true", J{"logo": inBase64(pngOf(3))}).OK()
		acme.Put("/policy", J{"logo": inBase64(pngOf(3)), "color": "teal"}).Want(400)
		acme.Put("/policy", J{"dark_logo": logo}).Want(400)
		Equal(t, "the rows", s.Rows("acme"), before)
		_, name, _ := strings.Cut(logo, "/logos/")
		for _, foreign := range []string{logo, name} {
			beta.Put("/policy", J{"logo": foreign}).Want(400).Has("details.0.field", "logo")
		}
		Lacks(t, "the events", fmt.Sprint(s.Events("policy.update"))+acme.Get("/audit-logs").OK().Body, inBase64(pngOf(1))[:40], "PNG")

		for _, r := range Race(20, func(i int) *Response { return acme.Put("/policy", J{"logo": inBase64(pngOf(10 + i))}) }) {
			r.OK()
		}
		s.Visitor().Open(logo).Want(404)
		logo = acme.Get("/policy").Text("policy.logo")
		s.Visitor().Open(logo).OK()
		Equal(t, "stored logos", strings.Count(s.Dump("acme"), "lk_policy_logos "), 2)
		acme.Put("/policy", J{"dark_logo": nil}).OK().Has("policy.dark_logo", "", "policy.logo", logo)
		Equal(t, "stored logos", strings.Count(s.Dump("acme"), "lk_policy_logos "), 1)

		s.Login("admin").Delete("/tenant/acme").OK()
		bossOf(s, "acme").Get("/policy").OK().Has("policy.logo", "")
		s.Visitor().Open(logo).Want(404)
	})
}

func TestBadLooksAreRefusedByField(t *testing.T) {
	t.Parallel()
	admin := SQLite(t).Start().Login("admin")
	links := []any{"http://a.example", "javascript:void(0)", "//a.example", "/terms", "https://", "https://a.example@b.example", "https://a.example/a b",
		"https://a.example/\nb", "https://a.example/\u202eb", "https://a.example/" + strings.Repeat("a", 2048)}
	for field, bad := range map[string][]any{
		"logo":      {WriteFile(t, "logo.png", pngOf(1)), "https://a.example/logo.png", inBase64("<svg/>"), "data:image/png;base64," + inBase64("<svg/>"), "data:image/svg+xml,<svg/>", 7, J{}},
		"dark_logo": {inBase64(pngOf(2049))},
		"color":     {"red", "#12345", "#123;}", true}, "locale": {"english please", "en--US", "x", "e1"}, "terms_url": links, "privacy_url": links[:1],
	} {
		for _, value := range bad {
			admin.Put("/policy", J{field: value}).Want(400, "VALIDATION_ERROR").Has("details.#.field", `["`+field+`"]`)
		}
	}
	admin.Put("/policy", J{"logo": "x", "color": "x", "registration": "x"}).Want(400).Has("details.#", "3")
	admin.Get("/policy").OK().Has("own_fields", "[]")
	admin.Put("/policy", J{"color": "FD0", "locale": "PT_br"}).OK().Has("policy.color", "#ffdd00", "policy.locale", "pt-BR")
}

func TestPagesAndMailHaveTheirTenantsLook(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	s := env.Start("http_server.public_url=https://example.com/id")
	logo := bossOf(s, "acme").Put("/policy", J{
		"logo": inBase64(pngOf(1)), "dark_logo": inBase64(pngOf(2)), "color": "#ffee00", "terms_url": termsURL, "privacy_url": privacyURL,
	}).OK().Text("policy.logo")

	v := s.Visitor().Open("/account/register?tenant_id=acme").Sees(200, "you agree to the Terms of Service and acknowledge the Privacy Policy")
	Equal(t, "the language and the footer", []string{v.All("html")[0].Get("lang"), v.All("footer")[0].Text()}, []string{"en", "Terms of Service Privacy Policy"})
	Equal(t, "the logos", []string{fetchAsset(s, v, "img", "src").Body, fetchAsset(s, v, "source", "srcset").Body}, []string{pngOf(1), pngOf(2)})
	Contains(t, fetchAsset(s, v, "link", "href").Body, "--accent: #ffee00; --on-accent: #000000; --link-on-light: #6f6800; --link-on-dark: #ffee00")
	Lacks(t, "the page", v.Body, "style=", "<style")
	Contains(t, s.Browse("acme/boss").Body, `href="https://acme.example/terms?a=1&amp;b=2"`, "/logos/acme/")

	v.Press("Create account", "email", "ada@example.com", "password", Password)
	letter := inbox.Take("ada@example.com", "")
	Contains(t, letter.HTML, `<img src="`+logo+`"`, "background:#ffee00;color:#000000", "border:1px solid #", `href="`+privacyURL+`"`)
	Contains(t, letter.Text, "\n\nTerms of Service: "+termsURL+"\nPrivacy Policy: "+privacyURL+"\n")

	s.Post("/auth/register", J{"email": "bob@example.com", "password": Password}).Want(201)
	letter = inbox.Take("bob@example.com", "")
	Contains(t, letter.HTML, "background:#4f46e5;color:#ffffff")
	others := letter.HTML + letter.Text + v.Open("/account/register").Sees(200).Body + v.Open("/account/login?tenant_id=nobody").Sees(404).Body +
		v.Open("/account/login?tenant_id=No+body").Sees(404).Body + v.Open("/account/assets/style.css?color=red%3B}").OK().Body
	Lacks(t, "what others see", others, "acme", "ffee00", "Terms", "red;}")

	s.Exec("UPDATE lk_policies SET fields = '{\"unknown\": \"1\"}'")
	s.Stop()
	env.Start().Visitor().Open("/account/verify-email?tenant_id=acme&token=x").Sees(400)
}

func TestReplacedLayoutsGetTheLogoAndTheColour(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	s := env.Start(
		"pages.templates_dir="+filepath.Dir(WriteFile(t, "layout.html", `<link rel="stylesheet" href="{{.Style}}"><img src="{{.Logo}}">{{.Content}}`)),
		"mailer.templates_dir="+filepath.Dir(WriteFile(t, "layout.html", `{{.AppName}} {{.Color}} {{.TermsURL}} {{template "content" .}}`)))
	s.Login("admin").Put("/policy", J{"logo": inBase64(pngOf(1)), "color": "#0f766e", "privacy_url": privacyURL}).OK()
	v := s.Visitor().Open("/account/register").Sees(200, "you acknowledge the Privacy Policy").Misses("Terms")
	Equal(t, "the logo", fetchAsset(s, v, "img", "src").Body, pngOf(1))
	Contains(t, fetchAsset(s, v, "link", "href").Body, "--accent: #0f766e; --on-accent: #ffffff")
	v.Press("Create account", "email", "ada@example.com", "password", Password)
	Contains(t, inbox.Take("ada@example.com", "").HTML, "Latchkey #0f766e")
}

func TestTheLookInSettingsAndCommands(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	_, err := env.TryStart(app.Modules(), "policy.logo="+WriteFile(t, "logo.png", "<svg/>"), "policy.dark_logo=missing.png", "policy.color=red", "policy.terms_url=http://a.example")
	Contains(t, fmt.Sprint(err), "policy.logo must be a PNG", "policy.dark_logo must be the path", "policy.color must", "policy.terms_url must")

	env.Settings = env.With("pages.logo="+WriteFile(t, "logo.svg", "<svg/>"), "policy.logo="+WriteFile(t, "a", pngOf(1)), "policy.dark_logo="+WriteFile(t, "b", pngOf(2)), "policy.terms_url="+termsURL)
	s := env.Start()
	admin := s.Login("admin")
	shown := func() string { return fetchAsset(s, s.Visitor().Open("/account/login"), "img", "src").Body }
	Equal(t, "the settings' logo", shown(), pngOf(1))
	admin.Put("/policy", J{"logo": admin.Get("/policy").Text("policy.logo")}).OK().Has("own_fields", "[]", "policy.terms_url", termsURL)
	admin.Put("/policy", J{"logo": "-", "terms_url": "-"}).OK().Has("policy.logo", "", "policy.terms_url", "")
	Equal(t, "the pages' logo", shown(), "<svg/>")

	_, err = env.Command("policy", "set", "logo=missing.png")
	Contains(t, fmt.Sprint(err), "logo must be the path")
	said, err := env.Command("policy", "set", "logo="+WriteFile(t, "c", pngOf(3)), "color=#0f766e")
	Must(t, err)
	Contains(t, said, "default/", "#0f766e")
	Eventually(t, "the server shows the new logo", func() bool { return shown() == pngOf(3) })
	admin.Get("/policy").OK().Has("policy.dark_logo", "")

	backup := filepath.Join(t.TempDir(), "latchkey.db")
	_, err = env.Command("backup", backup)
	Must(t, err)
	copied, err := os.ReadFile(backup)
	Must(t, err)
	Equal(t, "the backup has the logo", bytes.Contains(copied, []byte(pngOf(3))), true)
	_, err = env.Command("policy", "reset")
	Must(t, err)
	Eventually(t, "the server shows the settings' logo", func() bool { return shown() == pngOf(1) })
	Equal(t, "stored logos", s.Column("SELECT name FROM lk_policy_logos"), nil)
}

// uploadForm sends the page's form for files as a browser does. Among the pairs, a logo's value is a file's content.
func uploadForm(s *Server, v *Visitor, pairs ...string) (status int, page string) {
	s.T.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, input := range v.Open("/admin/branding").All("input") {
		name, value := input.Get("name"), input.Get("value")
		at := slices.Index(pairs, name)
		if at >= 0 {
			value = pairs[at+1]
		}
		if kind := input.Get("type"); kind == "file" {
			part, err := form.CreateFormFile(name, map[bool]string{true: "logo.svg"}[at >= 0])
			Must(s.T, err)
			_, _ = io.WriteString(part, value)
		} else if kind != "checkbox" || at >= 0 {
			Must(s.T, form.WriteField(name, value))
		}
	}
	Must(s.T, form.Close())
	r, err := s.With("Cookie", v.Cookies()).With("Content-Type", form.FormDataContentType()).Try(http.MethodPost, "//admin/branding", body.String())
	Must(s.T, err)
	return r.Status, r.Body
}

func TestTheConsoleUploadsALogo(t *testing.T) {
	t.Parallel()
	s := SQLite(t).Start()
	admin, v := s.Login("admin"), s.Browse("admin")
	Contains(t, v.Open("/admin/").Follow("Branding").Sees(200, "No image").Body, `enctype="multipart/form-data"`)
	send := func(want int, says string, pairs ...string) {
		t.Helper()
		status, page := uploadForm(s, v, pairs...)
		Equal(t, "the status", status, want)
		Contains(t, page, says)
	}
	send(403, "another site", "logo", pngOf(1), "csrf", "wrong")
	send(400, "has changed since", "logo", pngOf(1), "seen", "earlier")
	send(400, "This must be a PNG, JPEG or WebP", "logo", "<svg/>")
	send(400, "This must be a PNG, JPEG or WebP", "logo", "")
	send(400, "at most 256 KiB", "dark_logo", pngOf(1)+strings.Repeat("x", 256<<10))
	send(400, "choose it again", "logo", pngOf(1), "terms_url", "http://a.example")
	send(400, "read what you sent", "color", "a\x00")
	admin.Get("/policy").Has("own_fields", "[]")

	send(303, "", "logo", pngOf(1), "dark_logo", pngOf(2), "terms_url", "https://a.example/a,b")
	send(303, "", "color", "#0f766e", "remove_dark_logo", "yes")
	admin.Get("/policy").Has("own_fields", `["color","logo","terms_url"]`, "policy.terms_url", "https://a.example/a,b")
	Equal(t, "the logo", fetchAsset(s, v.Open("/admin/branding"), "img", "src").Body, pngOf(1))
	v.Open("/admin/policy").Press("Save policy", "max_sessions", "9").Sees(200, "has been saved")
	admin.Get("/policy").Has("own_fields", `["color","logo","max_sessions","terms_url"]`)

	// No other route has begun to take files.
	r, err := s.With("Content-Type", "multipart/form-data; boundary=b").Try(http.MethodPost, "//account/login", "--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\nb\r\n--b--\r\n")
	Must(t, err)
	Contains(t, r.Want(400).Body, "read what you sent")
}
