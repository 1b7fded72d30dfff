package jobs_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/jobs"
)

func TestSweep(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var sweeper *jobs.Jobs
		s := env.StartWith(fx.Populate(&sweeper), "audit.retention=50d")
		s.AddTenant("acme")
		s.AddUser("acme/ada")
		s.Login("acme/ada")
		activity := func() {
			s.Login("admin")
			s.TryLogin("nobody", "wrong")
			s.Post("/auth/password/forgot", J{"email": "admin@localhost"})
			s.Settle()
		}
		activity()
		s.Exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1200)
			INSERT INTO lk_lockouts SELECT 'default', 's' || i, '', 1, created_at, created_at FROM n, lk_users WHERE tenant_id = 'default'`)
		counts := func() (all []int) {
			Must(t, sweeper.Sweep(t.Context()))
			for _, table := range []string{"sessions", "lockouts", "known_origins", "links", "mail_cooldowns", "jobs"} {
				all = append(all, len(s.Column("SELECT tenant_id FROM lk_"+table+" WHERE tenant_id = 'default'")))
			}
			return all
		}
		env.Advance(time.Second)
		Equal(t, "rows that are still needed", counts(), []int{1, 1, 1, 1, 1, 1})
		Contains(t, s.Dump("acme"), "lk_sessions", "lk_audit_logs")

		env.Advance(100 * 24 * time.Hour)
		Equal(t, "rows after 100 days", counts(), []int{0, 0, 0, 0, 0, 0})
		Lacks(t, "another tenant", s.Dump("acme"), "lk_sessions", "lk_audit_logs")
		activity()
		Equal(t, "new rows", counts(), []int{1, 1, 1, 1, 1, 1})
		Contains(t, s.Dump("default"), "lk_audit_logs")
	})
}

func TestEachJobRunsOnceAcrossReplicas(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var queue *jobs.Queue
		var runs atomic.Int32
		counter := fx.Invoke(func(m *jobs.Jobs) (err error) {
			queue, err = m.AddQueue(jobs.Queue{Name: "count", Workers: 4, Work: func(context.Context, jobs.Job) error { runs.Add(1); return nil }})
			return err
		})
		env.StartWith(counter)
		s := env.StartWith(counter)
		Must(t, errors.Join(Race(20, func(int) error {
			return s.Database.Write(t.Context(), "default", func(tx *database.Tx) error { return queue.Add(tx, jobs.Job{}) })
		})...))
		s.Settle()
		Equal(t, "runs", runs.Load(), 20)
	})
}
