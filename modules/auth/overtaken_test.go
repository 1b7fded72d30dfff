package auth_test

import (
	"context"
	"errors"
	"testing"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
)

// A request that waits for a lock has passed the guard long before. Here it is given the
// guard's verdict, the world then changes, and only then does it reach the manager.
func TestAChangeThatIsOvertakenDoesNotCommit(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var queues *jobs.Jobs
		s := env.StartWith(fx.Populate(&queues))
		const home = kit.DefaultTenant
		target := s.AddUser("target").ID
		s.AddTenant("acme")
		_, err := s.RBAC.Create(t.Context(), home, "desk", rbac.Changes{})
		Must(t, err)
		changes := map[string]func(context.Context) error{
			"edit a role": func(ctx context.Context) error {
				return second(s.RBAC.AddPermissions(ctx, home, "desk", []string{"*"}))
			},
			"make a role":    func(ctx context.Context) error { return second(s.RBAC.Create(ctx, home, "new", rbac.Changes{})) },
			"delete a role":  func(ctx context.Context) error { return second(s.RBAC.Delete(ctx, home, "desk")) },
			"assign a role":  func(ctx context.Context) error { return s.Users.AssignRole(ctx, home, target, "admin") },
			"set a password": func(ctx context.Context) error { return s.Users.SetPassword(ctx, home, target, "seven quiet lanterns") },
			"unlock":         func(ctx context.Context) error { return s.Auth.Unlock(ctx, home, target) },
			"end sessions":   func(ctx context.Context) error { return s.Auth.EndSessions(ctx, home, target) },
			"make a tenant":  func(ctx context.Context) error { return second(s.Tenants.Create(ctx, "new", "")) },
			"rename a tenant": func(ctx context.Context) error {
				return second(s.Tenants.Update(ctx, "acme", tenant.Changes{Name: new("New")}))
			},
			"rename its own": func(ctx context.Context) error {
				return second(s.Tenants.Update(ctx, home, tenant.Changes{Name: new("New")}))
			},
			"retry a mail":   func(ctx context.Context) error { return queues.Retry(ctx, home, "mail", "any") },
			"erase a tenant": func(ctx context.Context) error { return s.Tenants.Delete(ctx, "acme") },
		}
		for name, c := range map[string]struct {
			overtake func(id string) error
			want     error
		}{
			"demoted":   {func(id string) error { return s.Users.RemoveRole(t.Context(), home, id, "admin") }, kit.ErrForbidden},
			"signedout": {func(id string) error { return s.Auth.EndSessions(t.Context(), home, id) }, auth.ErrSessionNotFound},
		} {
			id := s.AddUser(name, "admin").ID
			ctx := admitted(s, s.Login(name))
			Must(t, c.overtake(id))
			before := s.Rows(home) + s.Rows("acme")
			for what, change := range changes {
				if err := change(ctx); !errors.Is(err, c.want) {
					t.Errorf("%s, and then %s: %v, want %v", name, what, err, c.want)
				}
			}
			Equal(t, "the database", s.Rows(home)+s.Rows("acme"), before)
		}

		// One who has no password is asked only for freshness, and the reset ends the session that had it.
		ctx := admitted(s, s.Login("target"))
		s.Exec("UPDATE lk_users SET password_hash = '' WHERE id = ?", target)
		Must(t, s.Auth.EndSessions(t.Context(), home, target))
		err = s.Auth.ChangePassword(ctx, kit.CallerFrom(ctx).Principal, auth.PasswordChange{New: "seven quiet lanterns"})
		Equal(t, "a late change of password is refused", errors.Is(err, auth.ErrSessionNotFound), true)
	})
}

func second[T any](_ T, err error) error { return err }

func admitted(s *Server, session *Session) context.Context {
	p, err := s.Auth.Authenticate(s.T.Context(), session.AccessToken)
	Must(s.T, err)
	return kit.WithCaller(s.T.Context(), kit.Caller{Principal: p})
}
