package apptest

import (
	"context"
	"maps"
	"strings"
	"sync"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// Password is that of the first administrator and of every user from AddUser.
const Password = "tulip-Harbour-47"

// Server is a running application with the stock modules.
type Server struct {
	*Client
	Log, Console Buffer

	Database *database.Database
	Bus      *events.Bus
	HTTP     *http_server.HTTPServer
	Tenants  *tenant.TenantManager
	RBAC     *rbac.RBACManager
	Users    *user.UserManager
	Auth     *auth.AuthManager

	// Stop stops the server, if it still runs.
	Stop func()

	mu        sync.Mutex
	published []events.Envelope
}

// Start runs a server with settings written "key=value".
func (e *Env) Start(settings ...string) *Server {
	e.T.Helper()
	return e.StartWith(fx.Options(), settings...)
}

// StartWith is Start with more modules.
func (e *Env) StartWith(extra fx.Option, settings ...string) *Server {
	e.T.Helper()
	e.migrateQuickly(e.With(settings...))
	s, err := e.TryStart(fx.Options(app.Modules(), extra), settings...)
	Must(e.T, err)
	return s
}

// With returns the Env's settings and more, written "key=value".
func (e *Env) With(settings ...string) map[string]string {
	all := maps.Clone(e.Settings)
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		all[key] = value
	}
	return all
}

// TryStart runs modules, which must include auth, and returns why they did not start.
func (e *Env) TryStart(modules fx.Option, settings ...string) (*Server, error) {
	s := &Server{}
	source := config.Source{Flags: e.With(append([]string{"user.default_admin_password=" + Password}, settings...)...)}
	application, err := core.New(kit.Host{Settings: source, Now: e.Now, Stdout: &s.Console, Stderr: &s.Log}, modules,
		fx.Populate(&s.Database, &s.Bus, &s.HTTP, &s.Tenants, &s.RBAC, &s.Users, &s.Auth),
		fx.Invoke(func(bus *events.Bus) { bus.SubscribeAll(s.record) }))
	if err != nil {
		return nil, err
	}
	if err := application.Start(e.T.Context()); err != nil {
		return nil, err
	}
	s.Client = NewClient(e.T, s.HTTP.LocalURL())
	s.contract = contractOf(s.HTTP.Routes())
	s.Stop = sync.OnceFunc(func() {
		s.http.CloseIdleConnections()
		if err := application.Stop(context.Background()); err != nil {
			e.T.Error(err)
		}
	})
	e.T.Cleanup(func() {
		s.Stop()
		for line := range strings.Lines(s.Log.String()) {
			if e.T.Failed() && !strings.Contains(line, `"msg":"Request"`) {
				e.T.Log(strings.TrimSpace(line))
			}
		}
	})
	return s, nil
}

func (s *Server) record(_ *database.Tx, envelope events.Envelope) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.published = append(s.published, envelope)
	return nil
}

// Events returns the published events of a name, or with "" all of them.
func (s *Server) Events(name string) (found []events.Envelope) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, envelope := range s.published {
		if name == "" || envelope.Name == name {
			found = append(found, envelope)
		}
	}
	return found
}

// AddTenant makes a tenant.
func (s *Server) AddTenant(id string) {
	s.T.Helper()
	_, err := s.Tenants.Create(s.T.Context(), id, "")
	Must(s.T, err)
}

// AddUser makes name@example.com, with the username name and Password. name may
// start with "tenant/". With no roles the user gets the default ones.
func (s *Server) AddUser(name string, roles ...string) user.User {
	s.T.Helper()
	tenantID, name := splitName(name)
	in := user.NewUser{Password: Password}
	in.Username, in.Email = &name, new(name+"@example.com")
	if len(roles) > 0 {
		in.Roles = &roles
	}
	u, err := s.Users.Create(s.T.Context(), tenantID, in)
	Must(s.T, err)
	return u
}

func splitName(name string) (tenantID, rest string) {
	if tenantID, rest, ok := strings.Cut(name, "/"); ok {
		return tenantID, rest
	}
	return kit.DefaultTenant, name
}
