package main

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// importUsers runs the server's own import of the first so many people.
func (s *site) importUsers(db settings, count int) (took time.Duration, peak float64, err error) {
	hash, err := password.NewHasher(password.Argon2id(), 1, 0).Hash(s.ctx, plainPassword)
	if err != nil {
		return 0, 0, err
	}
	file, err := os.CreateTemp(s.folder, "users-*.csv")
	if err != nil {
		return 0, 0, err
	}
	defer os.Remove(file.Name())
	rows := csv.NewWriter(file)
	_ = rows.Write([]string{"id", "email", "first_name", "last_name", "email_verified", "created_at", "password_hash"}) // Error reports it.
	for n := range count {
		p := personAt(n)
		_ = rows.Write([]string{p.id, p.email, p.first, p.last, "true", createdAt(n).Format(time.RFC3339), hash})
	}
	rows.Flush()
	if err := errors.Join(rows.Error(), file.Close()); err != nil {
		return 0, 0, err
	}
	began := time.Now()
	peak, err = runWatched(s.command(db, "user", "import", file.Name()))
	return time.Since(began), peak, err
}

type modules struct {
	fx.In
	Database *database.Database
	Auth     *auth.AuthManager
	Users    *user.UserManager
	Tenants  *tenant.TenantManager
	Keyring  *keyring.Keyring
}

// inProcess runs the modules here, for set-up that would take hours through the API.
func (s *site) inProcess(db settings, work func(modules) error) error {
	var m modules
	application, err := core.New(kit.Host{Settings: config.Source{Flags: db}, Stdout: io.Discard, Stderr: io.Discard}, app.Modules(), fx.Populate(&m))
	if err == nil {
		err = application.Start(s.ctx)
	}
	if err != nil {
		return err
	}
	return errors.Join(work(m), application.Stop(context.Background()))
}

// openSessions signs in count people, spread evenly over the first users. It also
// gives each the hash of a user who has signed in before, in place of an imported one.
func (s *site) openSessions(db settings, count, users int) ([]person, error) {
	people := make([]person, count)
	return people, s.inProcess(db, func(m modules) error {
		hash, err := password.NewHasher(password.Argon2id(), 1, 0).Hash(s.ctx, plainPassword)
		if err != nil {
			return err
		}
		signIn := &load{name: "seeding", clients: 4, limit: count, work: func(_ *client, _, n int) error {
			p := personAt(n * users / count)
			grant, err := m.Auth.SignIn(s.ctx, auth.Proof{TenantID: kit.DefaultTenant, UserID: p.id, CredentialVersion: user.FirstCredential, AMR: []string{"pwd"}})
			if err == nil {
				p.access, p.refresh, p.cookie = grant.AccessToken, grant.RefreshToken, m.Auth.CookieOf(grant)
				people[n] = p
			}
			return err
		}}
		if err := signIn.round(s.ctx, time.Hour); err != nil {
			return err
		}
		return s.exec(m, "UPDATE lk_users SET password_hash = ? WHERE tenant_id = 'default' AND id IN (SELECT user_id FROM lk_sessions)", hash)
	})
}

func (s *site) exec(m modules, query string, args ...any) error {
	return m.Database.Write(database.WithTimeout(s.ctx, time.Hour), kit.DefaultTenant, func(tx *database.Tx) error {
		return tx.DB().Exec(query, args...).Error
	})
}

// fillAuditLog writes an entry for each user, in order of time as the server does. One in 16 is of a rarer kind.
func (s *site) fillAuditLog(db settings) error {
	return s.inProcess(db, func(m modules) error {
		err := s.exec(m, `INSERT INTO lk_audit_logs
			(tenant_id, created_at, id, actor_id, action_type, resource_type, resource_id, metadata, personal, ip_address, user_agent, request_id)
			SELECT tenant_id, created_at, id, id, CASE WHEN id < '1' THEN 'role.assign' ELSE 'user.update' END,
				CASE WHEN id < '1' THEN 'user_role' ELSE 'user' END, id, '{}', '', '192.0.2.1', 'bench', id
			FROM lk_users WHERE tenant_id = 'default' ORDER BY created_at`)
		return errors.Join(err, s.settle(m))
	})
}

// settle does what autovacuum would do within minutes, in the middle of a measurement.
func (s *site) settle(m modules) error {
	if s.admin == "" {
		return nil
	}
	return m.Database.GetDB().Exec("VACUUM ANALYZE lk_users, lk_user_terms, lk_user_roles, lk_sessions, lk_audit_logs").Error
}
