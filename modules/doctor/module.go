package doctor

import (
	"context"
	"embed"

	"go.uber.org/fx"
	"golang.org/x/sync/singleflight"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// ModuleName names the module.
const ModuleName = "Doctor"

// The findings and the settings name the operator's hosts, and a tenant.* permission counts only in the default tenant.
const permission = "tenant.diagnose"

//go:embed templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Diagnosers wiring.Diagnosers[kit.Diagnoser]
}

type doctor struct {
	kit.Module[*Params]
	runs singleflight.Group
}

// Module adds the doctor command, and the console's pages for its report and for the settings.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *doctor { return &doctor{} }, kit.Command(command), pagekit.Add((*doctor).pages),
		rbac.DeclarePermissions(rbac.Permission{Code: permission, Name: "Check the setup", Description: "See the server's settings, and what is wrong with its database, mail and other parts"}))
}

func (m *doctor) pages() pagekit.Set {
	return pagekit.Set{Files: files, Pages: []pagekit.Page{{
		Path: "/admin/doctor", Access: http_server.Permission(permission), Menu: "Setup checks", Order: -50, Yields: true,
		Show: web.Showing("doctor.html", "Setup checks", m.load),
	}, {
		Path: settingsPath, Access: http_server.Permission(permission), Menu: "Settings", Order: -60, Yields: true,
		Show: web.Showing("doctor-settings.html", "Settings", m.loadSettings),
	}}}
}

// load shares a run between viewers, so that reloading the page does not multiply connections to other servers.
func (m *doctor) load(*web.Visit) (report, error) {
	shared, err, _ := m.runs.Do("", func() (any, error) { return m.examine(context.Background()), nil })
	return shared.(report), err
}
