package console

import (
	"cmp"
	"context"
	"embed"
	"fmt"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// ModuleName names the module.
const ModuleName = "Console"

//go:embed templates
var files embed.FS

type console struct {
	kit.Module[*Params]
	*web.Section
}

// Module adds the console under /admin to the HTTP server. It needs the pages module.
func Module(scope string) fx.Option { return kit.Define(scope, func() *console { return &console{} }) }

// Setup parses the templates and declares the routes.
func (m *console) Setup() error {
	m.Section = &web.Section{Site: m.Params().Site, Admin: true}
	texts, err := m.Templates(files)
	if err = cmp.Or(err, m.Parse(texts, texts)); err != nil {
		return err
	}
	overview := pagekit.Page{Path: web.AdminPath, Access: http_server.SignedIn, Menu: "Overview", Order: -1000, Show: web.Showing("overview.html", "Overview", m.loadOverview)}
	return m.Open(pagekit.Set{Pages: []pagekit.Page{overview}}, m.users(), m.userActions(), m.roles(), m.tenants())
}

// OnServe prints the URL of the console.
func (m *console) OnServe(context.Context) error {
	_, err := fmt.Fprintf(m.Console(), "Administer at %s%s\n", m.Server.PublicURL(), web.AdminPath)
	return err
}

var needs = http_server.Permission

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
