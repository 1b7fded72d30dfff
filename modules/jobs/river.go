package jobs

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
)

// This is the only file that sees River's API.

const (
	queuePrefix = "latchkey_"
	sweepQueue  = "sweep"
	softStop    = 2 * time.Second
)

// pointer is what River stores of a job. That of the sweep is empty.
type pointer struct {
	TenantID string `json:"tenant_id"`
	ID       string `json:"id"`

	// askedWait is not stored. It passes from Work to NextRetry, which River calls with the same job.
	askedWait time.Duration
}

func (pointer) Kind() string { return "latchkey_job" }

type worker struct {
	river.WorkerDefaults[pointer]
	m *Jobs
}

func (w *worker) Work(ctx context.Context, job *river.Job[pointer]) error {
	w.m.leases.Store(job.ID, true)
	defer w.m.leases.Delete(job.ID)
	if job.Queue != queuePrefix+sweepQueue {
		err := w.m.attempt(ctx, job.Args, job.Attempt >= job.MaxAttempts)
		if delayed, ok := errors.AsType[delayedError](err); ok {
			job.Args.askedWait = delayed.wait
		}
		return err
	}
	if err := w.m.Sweep(ctx); err != nil && ctx.Err() == nil {
		w.m.Logger().Warn("Cannot sweep expired rows", zap.Error(err))
	}
	return nil
}

func (*worker) NextRetry(job *river.Job[pointer]) time.Time {
	return time.Now().Add(nextWait(job.Attempt, job.Args.askedWait))
}

func (m *Jobs) driver(pool *sql.DB) riverdriver.Driver[*sql.Tx] {
	if m.Params().Database.Dialect() == database.SQLite {
		return riversqlite.New(pool)
	}
	return riverdatabasesql.New(pool)
}

// riverLogger passes on River's warnings and errors.
func (m *Jobs) riverLogger() *slog.Logger {
	log, _ := zap.NewStdLogAt(m.Logger(), zap.WarnLevel) // The level is valid.
	return slog.New(slog.NewTextHandler(log.Writer(), &slog.HandlerOptions{Level: slog.LevelWarn}))
}

func (m *Jobs) newClient() (*river.Client[*sql.Tx], error) {
	pool, err := m.Params().Plumbing.Writer()
	if err != nil {
		return nil, err
	}
	workers := river.NewWorkers()
	river.AddWorker(workers, &worker{m: m})
	queues := map[string]river.QueueConfig{queuePrefix + sweepQueue: {MaxWorkers: 1, FetchPollInterval: time.Minute}}
	for name, q := range m.queues {
		queues[queuePrefix+name] = river.QueueConfig{MaxWorkers: q.Workers}
	}
	sweep := river.NewPeriodicJob(river.PeriodicInterval(wiring.SweepEvery), func() (river.JobArgs, *river.InsertOpts) {
		return pointer{}, &river.InsertOpts{Queue: queuePrefix + sweepQueue, MaxAttempts: 1}
	}, &river.PeriodicJobOpts{RunOnStart: true})
	return river.NewClient(m.driver(pool), &river.Config{
		Workers: workers, Queues: queues, PeriodicJobs: []*river.PeriodicJob{sweep}, Logger: m.riverLogger(),
		JobTimeout: time.Hour, RescueStuckJobsAfter: 2 * time.Hour, SoftStopTimeout: softStop,
		// Polling works through a pooler, where LISTEN does not.
		PollOnly: true, FetchPollInterval: m.settings.PollInterval, FetchCooldown: 20 * time.Millisecond,
		CompletedJobRetentionPeriod: time.Hour, DiscardedJobRetentionPeriod: time.Hour,
	})
}

func (m *Jobs) schedule(tx *database.Tx, row jobRow) error {
	client, err := m.client()
	if err != nil {
		return err
	}
	_, err = client.InsertTx(tx.Context(), tx.DB().Statement.ConnPool.(*sql.Tx), pointer{TenantID: row.TenantID, ID: row.ID},
		&river.InsertOpts{Queue: queuePrefix + row.Queue, MaxAttempts: attemptsOver(m.queues[row.Queue].RetryFor)})
	return err
}

type migrator struct {
	*rivermigrate.Migrator[*sql.Tx]
}

func (m *Jobs) newMigrator(pool *sql.DB) (sqldriver.Migrator, error) {
	inner, err := rivermigrate.New(m.driver(pool), &rivermigrate.Config{Logger: m.riverLogger()})
	return migrator{inner}, err
}

func (m migrator) GetVersions(ctx context.Context) (stored, known int64, err error) {
	existing, err := m.ExistingVersions(ctx)
	for _, migration := range existing {
		stored = max(stored, int64(migration.Version))
	}
	return stored, int64(len(m.AllVersions())), err
}

func (m migrator) Up(ctx context.Context) (names []string, err error) {
	result, err := m.Migrate(ctx, rivermigrate.DirectionUp, nil)
	if err != nil {
		return nil, err
	}
	for _, version := range result.Versions {
		names = append(names, fmt.Sprintf("%03d %s", version.Version, version.Name))
	}
	return names, nil
}
