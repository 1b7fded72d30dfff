// Package console serves the administration of a tenant under /admin, to a
// browser that has signed in on the pages.
//
// Each page and action needs the permission of its twin in the API and calls the
// same service, so the rules against escalation hold here too. A viewer sees only
// what they may use. The rules of auth.strict_reauth always hold.
package console

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/access_key"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/audit"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/mfa"
	"github.com/latchkey/latchkey/modules/oauth"
	"github.com/latchkey/latchkey/modules/passkey"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
	"github.com/latchkey/latchkey/modules/webhook"
)

// ModuleName names the module.
const ModuleName = "Console"

//go:embed templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Site     *web.Site `from:"pages"`
	Database *database.Database
	Tenants  *tenant.TenantManager `name:"tenant"`
	RBAC     *rbac.RBACManager     `name:"rbac"`
	Users    *user.UserManager     `name:"user"`
	Auth     *auth.AuthManager     `name:"auth"`

	Account    *account.Account       `optional:"true"`
	AccessKeys *access_key.AccessKeys `optional:"true"`
	Audit      *audit.Audit           `optional:"true"`
	Jobs       *jobs.Jobs             `optional:"true"`
	Mailer     *mailer.Mailer         `optional:"true"`
	Webhook    *webhook.Webhook       `optional:"true"`
	MFA        *mfa.MFA               `optional:"true"`
	OAuth      *oauth.OAuth           `optional:"true"`
	Passkeys   *passkey.Passkeys      `optional:"true"`
}

type console struct {
	kit.Module[*Params]
	*web.Section
	areas []area
}

// area is an entry of the menu, and the permission that shows it.
type area struct {
	web.Link
	permission string
}

// Module adds the console to the HTTP server.
func Module(scope string) fx.Option { return kit.Define(scope, func() *console { return &console{} }) }

// Setup parses the templates and declares the routes.
func (m *console) Setup() error {
	texts, err := fileio.Overlay([]fs.FS{web.Files, files}, "templates", "")
	if err == nil {
		m.Section, err = m.Params().Site.NewSection(texts)
	}
	if err != nil {
		return err
	}
	m.Menu, m.Administers, m.Strict = m.menu, m.administers, true
	return errors.Join(m.AddPages(web.Page{Path: web.AdminPath, Access: http_server.SignedIn, Show: m.showOverview}),
		m.addUsers(), m.addUserActions(), m.addRoles(), m.addTenants(), m.addAudit(), m.addDeliveries())
}

// OnServe says where the console is.
func (m *console) OnServe(context.Context) error {
	_, err := fmt.Fprintf(m.Console(), "Administer at %s%s\n", m.Server.PublicURL(), web.AdminPath)
	return err
}

var needs = http_server.Permission

// addArea declares a list that has an entry in the menu.
func (m *console) addArea(label, path, permission string, show func(*web.Visit) (web.Response, error)) error {
	m.areas = append(m.areas, area{web.Link{Label: label, Path: path}, permission})
	return m.AddPages(web.Page{Path: path, Access: needs(permission), Show: show})
}

func (m *console) administers(p *kit.Principal) bool {
	return slices.ContainsFunc(m.areas, func(a area) bool { return p.Can(a.permission) })
}

func (m *console) menu(v *web.Visit) (links []web.Link) {
	if m.administers(v.Principal) {
		links = append(links, web.Link{Label: "Overview", Path: web.AdminPath})
	}
	for _, a := range m.areas {
		if v.Principal.Can(a.permission) {
			links = append(links, a.Link)
		}
	}
	return links
}

// landing ends an action on the first of pages that the viewer may see, or else on their account.
func (m *console) landing(v *web.Visit, err error, id string, paths ...string) (web.Response, error) {
	for _, path := range paths {
		if v.MaySee(path) {
			return v.DoneAt(err, path, "id", id)
		}
		id = ""
	}
	return v.DoneAt(err, web.AccountPath)
}
