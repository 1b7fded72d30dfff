// Package pages serves sign-in and a person's own account under /account. The
// pages are rendered on the server, call the same services as the API, and show
// only what the binary has. Apart from passkeys they need no JavaScript.
//
// A browser's session is an ordinary one, held in a cookie that only these pages,
// the console and /auth/verify accept.
//
// Opening a mailed link changes nothing, since mail scanners open links too. Only
// the page's button does.
package pages

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"regexp"
	"strings"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/stranded"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/access_key"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mfa"
	"github.com/latchkey/latchkey/modules/oauth"
	"github.com/latchkey/latchkey/modules/passkey"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// ModuleName names the module.
const ModuleName = "Pages"

//go:embed templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	HTTPServer *http_server.HTTPServer
	Hooks      *traffic.Hooks
	Database   *database.Database
	Tenants    *tenant.TenantManager `name:"tenant"`
	Users      *user.UserManager     `name:"user"`
	Auth       *auth.AuthManager     `name:"auth"`

	Account    *account.Account       `optional:"true"`
	MFA        *mfa.MFA               `optional:"true"`
	OAuth      *oauth.OAuth           `optional:"true"`
	Stranded   *stranded.Page         `optional:"true"`
	Passkeys   *passkey.Passkeys      `optional:"true"`
	AccessKeys *access_key.AccessKeys `optional:"true"`
}

type settings struct {
	ReturnURLs   []string `setting:"return_urls"`
	Logo         string   `setting:"logo"`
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

// Module adds the pages to the HTTP server.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *pages { return &pages{} }, fx.Provide(func(m *pages) *web.Site { return m.Site }))
}

// InitDefaultConfigs declares the settings.
func (m *pages) InitDefaultConfigs() {
	m.settings = settings{Color: defaultColor}
	m.BindSettings(&m.settings)
}

// Setup parses the templates and declares the routes.
func (m *pages) Setup() error {
	site, err := m.newSite()
	if err != nil {
		return err
	}
	texts, err := fileio.Overlay([]fs.FS{web.Files, files}, "templates", m.settings.TemplatesDir)
	if err == nil {
		m.Section, err = site.NewSection(texts)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", m.GetConfigPath("templates_dir"), err)
	}
	m.Menu, m.Params().Hooks.SessionCookies = m.menu, site.SessionCookies()
	return errors.Join(m.addAssets(texts), m.addSignIn(), m.addMailFlows(), m.addProviders(), m.addPasskeys(),
		m.addProfile(), m.addSecurity(), m.addAuthenticator(), m.addAccessKeys(), m.addDevices())
}

var (
	domainName = regexp.MustCompile(`^([A-Za-z0-9-]+\.)*[A-Za-z0-9-]+$`)
	cookiePath = regexp.MustCompile(`^/[\w./~%-]*$`)
)

func (m *pages) newSite() (*web.Site, error) {
	s, p := m.settings, m.Params()
	site := &web.Site{Server: p.HTTPServer, Auth: p.Auth, AppName: p.Config.App().Name, CookieDomain: strings.TrimPrefix(s.CookieDomain, "."), CookiePath: s.CookiePath}
	public, _ := url.Parse(strings.ToLower(p.HTTPServer.PublicURL())) // The server has checked it.
	if site.CookieDomain != "" {
		site.CookieDomain = ident.ASCIIHost(site.CookieDomain)
	}
	// A browser would drop the cookie without a word, and nobody could sign in.
	if d := site.CookieDomain; d != "" && (!domainName.MatchString(d) || !strings.HasSuffix("."+ident.ASCIIHost(public.Hostname()), "."+d)) {
		return nil, m.BadSetting("cookie_domain", "the host of http_server.public_url or a parent of it, not %q", d)
	}
	if path := s.CookiePath; path != "" && (!cookiePath.MatchString(path) || !strings.HasPrefix(public.EscapedPath()+"/", strings.ToLower(strings.TrimSuffix(path, "/"))+"/")) {
		return nil, m.BadSetting("cookie_path", "the path of http_server.public_url or a parent of it, such as /, not %q", path)
	}
	for _, text := range s.ReturnURLs {
		u, err := url.Parse(text)
		if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || strings.ContainsAny(text, "*?#;,' ") {
			return nil, m.BadSetting("return_urls", "origins such as https://app.example.com, or URLs of pages, with no wildcard or query, not %q", text)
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
	return site, nil
}

// OnServe says where the pages are.
func (m *pages) OnServe(context.Context) error {
	_, err := fmt.Fprintf(m.Console(), "Sign in at %s%s\n", m.Server.PublicURL(), web.LoginPath)
	return err
}

const (
	public   = http_server.Public
	signedIn = http_server.SignedIn
	fresh    = http_server.Fresh
)

func (m *pages) menu(*web.Visit) []web.Link {
	links := []web.Link{{Label: "Profile", Path: web.AccountPath}, {Label: "Security", Path: securityPath}, {Label: "Devices", Path: devicesPath}}
	if m.Params().AccessKeys != nil {
		links = append(links, web.Link{Label: "Access keys", Path: keysPath})
	}
	return links
}
