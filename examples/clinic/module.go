package main

import (
	"context"
	"embed"
	"errors"
	"slices"
	"strings"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

//go:embed messages migrations templates
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database   *database.Database
	Events     *events.Bus
	HTTPServer *http_server.HTTPServer
	Users      *user.UserManager `name:"user"`
	Auth       *auth.AuthManager `name:"auth"`
}

type settings struct {
	// Site is clinic.site in YAML, and LATCHKEY_CLINIC_SITE in the environment.
	Site           string   `setting:"site"`
	BlockedDomains []string `setting:"blocked_domains"`
}

// Clinic is the module that stores patients.
type Clinic struct {
	kit.Module[*Params]
	settings settings
}

// Module adds the clinic, with its pages, permissions and roles.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Clinic { return &Clinic{} },
		kit.Messages(files), pagekit.Add((*Clinic).pages), pagekit.Add((*Clinic).console),
		rbac.DeclarePermissions(
			rbac.Permission{Code: "patient:read", Name: "See patients"},
			rbac.Permission{Code: "patient:write", Name: "Admit patients"}),
		rbac.DeclareRoles(
			rbac.Role{Key: "doctor", Name: "Doctor", Permissions: []string{"patient:*"}},
			rbac.Role{Key: "nurse", Name: "Nurse", Permissions: []string{"patient:read"}}))
}

// InitDefaultConfigs declares the settings.
func (m *Clinic) InitDefaultConfigs() {
	m.settings = settings{Site: "main", BlockedDomains: []string{"spam.example"}}
	m.BindSettings(&m.settings)
}

// Setup declares the hooks, the subscription, the table and the routes.
func (m *Clinic) Setup() error {
	p := m.Params()
	p.Users.BeforeRegister(0, m.refuseBlockedDomains)
	p.Auth.AddClaims(0, func(_ context.Context, _ auth.Subject, claims auth.Claims) error {
		claims["site"] = m.settings.Site
		return nil
	})
	// This runs in the registration's transaction, so the patient and the account commit together, or neither does.
	events.Subscribe(p.Events, func(tx *database.Tx, e user.Registered) error {
		return insertPatient(tx, patient{ID: kit.NewID(), Name: e.Email, UserID: &e.UserID})
	})
	return errors.Join(p.Database.AddMigrations("clinic", files), m.addRoutes())
}

func (m *Clinic) refuseBlockedDomains(_ context.Context, applicant user.Applicant) error {
	_, domain, _ := strings.Cut(strings.ToLower(applicant.User.Email), "@")
	if slices.Contains(m.settings.BlockedDomains, domain) {
		return kit.Refuse("The clinic does not accept addresses at " + domain)
	}
	return nil
}
