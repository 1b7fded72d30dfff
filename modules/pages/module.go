package pages

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"strings"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Pages"

//go:embed messages migrations templates
var files embed.FS

type settings struct {
	ReturnURLs   []string `setting:"return_urls"`
	AppURL       string   `setting:"app_url"`
	Logo         string   `setting:"logo"`
	DarkLogo     string   `setting:"dark_logo"`
	Color        string   `setting:"color"`
	TemplatesDir string   `setting:"templates_dir"`
	CookieDomain string   `setting:"cookie_domain"`
	CookiePath   string   `setting:"cookie_path"`
}

type pages struct {
	kit.Module[*Params]
	settings settings
	*web.Section
}

// Module adds the hosted pages under /account to the HTTP server.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *pages { return &pages{} }, kit.Messages(files), web.Gather(), fileio.Offer((*pages).originals),
		fx.Provide(func(m *pages) *web.Site { return m.Site }))
}

// InitDefaultConfigs declares the settings.
func (m *pages) InitDefaultConfigs() {
	m.settings = settings{Color: brand.DefaultColor.String()}
	m.BindSettings(&m.settings)
}

// Setup parses the templates and declares the routes.
func (m *pages) Setup() error {
	site, siteErr := m.newSite()
	for _, wire := range m.Params().Composed.Wires {
		wire(site)
	}
	m.Section, m.Params().Hooks.SessionCookies = &web.Section{Site: site}, site.SessionCookies()
	texts, err := m.Templates(files)
	if err != nil {
		return err
	}
	folder, builtIn := m.settings.TemplatesDir, maps.Clone(texts)
	if folder != "" {
		m.keepReleasedTemplates(texts)
		err = fileio.ReplaceTexts(texts, folder)
	}
	if err = errors.Join(err, m.Parse(texts, builtIn)); folder != "" {
		err = fileio.UnderSetting(m.GetConfigPath("templates_dir"), err)
	}
	if err = errors.Join(siteErr, err, m.addAssets(web.Stylesheet(texts, builtIn))); err != nil {
		return err
	}
	*m.Params().Strays = site.Strays()
	m.Params().Database.Expire(formTable, "expires_at", 0)
	if err := m.Params().Database.AddMigrations("hosted_pages", files); err != nil {
		return err
	}
	site.Refill(devicesPath + "/end")
	return m.Open(resuming(), m.own(), m.doors())
}

func (m *pages) originals() fileio.Originals {
	return fileio.Originals{Folder: "pages", Setting: m.GetConfigPath("templates_dir"), Texts: func() (map[string]string, error) { return m.Templates(files) }}
}

var (
	domainName = regexp.MustCompile(`^([A-Za-z0-9-]+\.)*[A-Za-z0-9-]+$`)
	appURL     = regexp.MustCompile(`^(/|(https?://|/)[^/\\\s]\S*)$`)
	cookiePath = regexp.MustCompile(`^/[\w./~%-]*$`)
)

// newSite returns a site even with an error, so that the other settings can be checked.
func (m *pages) newSite() (*web.Site, error) {
	s, p := m.settings, m.Params()
	site := &web.Site{
		Server: p.HTTPServer, Auth: p.Auth, Grants: p.Grants, Users: p.Users, Catalogue: p.Catalogue, Logger: m.Logger(), AppName: p.Config.App().Name, Sets: p.Composed.Sets,
		Forms: formStore{m}, Assets: map[string]string{}, CookieDomain: strings.TrimPrefix(s.CookieDomain, "."), CookiePath: s.CookiePath,
		Tenants: p.Tenants, Rules: p.Rules, AppURL: s.AppURL, OnSignIn: []func(*web.Visit, error) string{web.RememberTenant},
	}
	public := p.HTTPServer.ParsedPublicURL()
	public.Host = strings.ToLower(public.Host)
	if site.CookieDomain != "" {
		site.CookieDomain = ident.ASCIIHost(site.CookieDomain)
	}
	var mistakes []error
	// A browser would silently drop the cookie, and nobody could sign in.
	if d := site.CookieDomain; d != "" && (!domainName.MatchString(d) || !strings.HasSuffix("."+ident.ASCIIHost(public.Hostname()), "."+d)) {
		mistakes = append(mistakes, m.BadSetting("cookie_domain", "the host of http_server.public_url or a parent of it, not %q", d))
	}
	if path := s.CookiePath; path != "" && (!cookiePath.MatchString(path) || !strings.HasPrefix(strings.ToLower(public.EscapedPath())+"/", strings.ToLower(strings.TrimSuffix(path, "/"))+"/")) {
		mistakes = append(mistakes, m.BadSetting("cookie_path", "the path of http_server.public_url or a parent of it, such as /, not %q", path))
	}
	if s.AppURL != "" && !appURL.MatchString(s.AppURL) {
		mistakes = append(mistakes, m.BadSetting("app_url", "a URL such as https://app.example.com, or a path such as /home, not %q", s.AppURL))
	}
	for _, text := range s.ReturnURLs {
		u, err := url.Parse(text)
		if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || strings.ContainsAny(text, "*?#;,' ") {
			mistakes = append(mistakes, m.BadSetting("return_urls", "origins such as https://app.example.com, or URLs of pages, with no wildcard or query, not %q", text))
			continue
		}
		site.ReturnURLs = append(site.ReturnURLs, u)
	}
	// Browsers and proxies spell an international host in its ASCII form.
	for _, u := range append([]*url.URL{{Scheme: public.Scheme, Host: public.Host}}, site.ReturnURLs...) {
		if ascii := *u; !strings.EqualFold(u.Host, ident.ASCIIHostPort(u)) {
			ascii.Host = ident.ASCIIHostPort(u)
			site.ReturnURLs = append(site.ReturnURLs, &ascii)
		}
	}
	return site, errors.Join(mistakes...)
}

// OnServe prints the URL of the sign-in page.
func (m *pages) OnServe(context.Context) error {
	_, err := fmt.Fprintf(m.Console(), "Sign in at %s%s\n", m.Server.PublicURL(), web.LoginPath)
	return err
}
