package jobs

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/keyring"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Jobs"

//go:embed migrations
var migrations embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database *database.Database
	Plumbing sqldriver.Plumbing
	Events   *events.Bus
	Keyring  *keyring.Keyring
	Tenants  wiring.TenantIDs `from:"tenant"`
	Actors   *authority.Actors
}

type settings struct {
	Retention    time.Duration `setting:"retention" min:"48h"`
	PollInterval time.Duration `setting:"poll_interval" min:"20ms" max:"1m"`
}

// Jobs holds the queues.
type Jobs struct {
	kit.Module[*Params]
	settings settings
	seal     *keyring.Key
	queues   map[string]*Queue
	client   func() (*river.Client[*sql.Tx], error)
	working  bool
	leases   sync.Map // the ids of River's jobs that run here
}

// Module provides *Jobs.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Jobs { return &Jobs{queues: map[string]*Queue{}} }, fx.Supply(wiring.SweptByJobs(true), custody.ForgetJobs(forgetUser)))
}

// InitDefaultConfigs declares the settings.
func (m *Jobs) InitDefaultConfigs() {
	m.settings = settings{Retention: 30 * 24 * time.Hour, PollInterval: 250 * time.Millisecond}
	m.BindSettings(&m.settings)
}

// Setup declares the tables.
func (m *Jobs) Setup() error {
	p := m.Params()
	m.seal, m.client = p.Keyring.Key("jobs.payloads"), sync.OnceValues(m.newClient)
	p.Database.Expire(table, "updated_at", m.settings.Retention)
	p.Events.SubscribeAll(func(tx *database.Tx, e events.Envelope) error {
		if e.Name != wiring.UserErased {
			return nil
		}
		return forgetUser(tx, e.ResourceID)
	})
	return errors.Join(p.Database.AddMigrations("jobs", migrations), p.Plumbing.AddMigrator("river", m.newMigrator))
}

// OnServe starts the workers. Commands can add jobs, but do not run them.
func (m *Jobs) OnServe(ctx context.Context) error {
	client, err := m.client()
	if err != nil {
		return err
	}
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("cannot start the job workers: %w", err)
	}
	m.working = true
	m.Go(m.keepLeases)
	return nil
}

// OnStop gives running jobs a moment, and leaves the rest for the next start.
func (m *Jobs) OnStop(ctx context.Context) error {
	if !m.working {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, 3*softStop)
	defer cancel()
	client, _ := m.client() // OnServe has checked it.
	if err := client.Stop(ctx); err != nil {
		m.Logger().Warn("The job workers did not stop in time", zap.Error(err))
	}
	return nil
}

// Sweep deletes every tenant's expired rows. The server does so every 15 minutes.
func (m *Jobs) Sweep(ctx context.Context) error {
	ids, err := m.Params().Tenants(ctx)
	return errors.Join(err, m.Params().Plumbing.Sweep(ctx, ids), m.dropAbandoned(ctx))
}

// Figures reports this process's attempts, and the number of jobs waiting across all processes.
func (m *Jobs) Figures(ctx context.Context) (figures []kit.Figure) {
	db := m.Params().Database
	var waiting map[string]int64
	err := db.Read(ctx, database.Global, func(tx *database.Tx) (err error) {
		waiting, err = riverTable{tx, db.Dialect()}.countWaiting()
		return err
	})
	for name, q := range m.queues {
		for status, count := range q.attempts {
			figures = append(figures, kit.Figure{
				Name: "latchkey_job_attempts_total", Help: "Attempts at jobs, by the status that they ended in.",
				Labels: map[string]string{"queue": name, "status": string(status)}, Value: float64(count.Load()),
			})
		}
		if err == nil { // No figure is better than a false zero.
			figures = append(figures, kit.Figure{
				Name: "latchkey_jobs_waiting", Help: "Jobs that are not finished, in the whole database.",
				Labels: map[string]string{"queue": name}, Value: float64(waiting[queuePrefix+name]),
			})
		}
	}
	return figures
}
