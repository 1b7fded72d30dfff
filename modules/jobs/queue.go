package jobs

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"sync/atomic"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Status says where a job stands.
type Status string

// The statuses.
const (
	Queued Status = "queued"
	Sent   Status = "sent"
	Failed Status = "failed"
)

// Job is a piece of work.
type Job struct {
	// Recipient and Kind describe the job in the log. They are stored unencrypted.
	Recipient, Kind string
	// ResourceType and ResourceID say what the job is about. They are also unencrypted, and may be empty.
	ResourceType, ResourceID string
	// UserID is the user that the job is about. The job is deleted together with that user.
	UserID string
	// Payload is stored encrypted.
	Payload []byte

	// ID and TenantID are filled in for the worker.
	ID, TenantID string
}

// Queue is a kind of work with its own workers, so that it never waits for other kinds.
type Queue struct {
	// Name is lower-case words joined by _ or -, and never changes.
	Name string
	// Log names the log in which the queue's jobs are listed. If it is empty, a job's row is deleted once the job is done.
	Log string
	// Workers is how many jobs each process runs at once.
	Workers int
	// RetryFor is the minimum time for which a failing job is retried. The default is 25 hours.
	RetryFor time.Duration
	// OutlivesUser keeps a queued job when its user is deleted.
	OutlivesUser bool
	// Work runs one job, and must enforce its own time limit. Its error is recorded in the job log,
	// and the job is retried unless the error is Permanent.
	Work func(context.Context, Job) error

	jobs     *Jobs
	attempts map[Status]*atomic.Uint64 // by the status that they left the job in
}

var queueName = regexp.MustCompile(`^[a-z0-9]+([_-][a-z0-9]+)*$`)

// AddQueue declares a queue, from a module's Setup.
func (m *Jobs) AddQueue(q Queue) (*Queue, error) {
	if !queueName.MatchString(q.Name) || len(q.Name) > 50 || m.queues[q.Name] != nil || q.Name == sweepQueue {
		return nil, fmt.Errorf("the queue %q needs a name of its own, of at most 50 lower-case letters and digits with single _ or - between", q.Name)
	}
	q.jobs, q.Workers, q.RetryFor = m, max(q.Workers, 1), cmp.Or(q.RetryFor, defaultRetryFor)
	q.attempts = map[Status]*atomic.Uint64{Queued: {}, Sent: {}, Failed: {}}
	m.queues[q.Name] = &q
	return &q, nil
}

// Add queues a job, which runs only if tx commits.
func (q *Queue) Add(tx *database.Tx, job Job) error {
	now := q.jobs.Now()
	row := jobRow{
		TenantID: tx.TenantID(), ID: kit.NewID(), Log: q.Log, Queue: q.Name, Recipient: job.Recipient, Kind: job.Kind,
		ResourceType: job.ResourceType, ResourceID: job.ResourceID,
		UserID: job.UserID, OutlivesUser: q.OutlivesUser, Status: Queued, CreatedAt: now, UpdatedAt: now,
	}
	row.Payload = q.jobs.seal.Encrypt(job.Payload, row.sealContext())
	if err := insertJob(tx, row); err != nil {
		return err
	}
	return q.jobs.schedule(tx, row)
}

// Record is a job as its log shows it.
type Record struct {
	ID        string    `json:"id"`
	Recipient string    `json:"-"`
	Kind      string    `json:"-"`
	Note      string    `json:"-"` // See Noted.
	Status    Status    `json:"status" binding:"oneof=queued sent failed"`
	Attempts  int       `json:"attempts" doc:"The number of attempts so far."`
	Error     string    `json:"error" doc:"Why the last attempt failed. Empty if it did not."`
	CreatedAt time.Time `json:"created_at"`
	UpdatedAt time.Time `json:"updated_at"`

	// These come from the job. A job that has only a UserID is about that user.
	ResourceType string `json:"-"`
	ResourceID   string `json:"-"`
	UserID       string `json:"-"`
}

// Query picks a page of a log.
type Query struct {
	kit.Page
	Status Status `query:"status" binding:"omitempty,oneof=queued sent failed" doc:"Return only entries with this status."`
}

// List returns a page of one of a tenant's logs, newest first.
func (m *Jobs) List(ctx context.Context, tenantID, log string, q Query) (records []Record, info kit.PageInfo, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		records, info, err = listRecords(tx, log, q)
		return err
	})
	for i, r := range records {
		if r.ResourceType == "" && r.UserID != "" {
			records[i].ResourceType, records[i].ResourceID = "user", r.UserID
		}
	}
	return records, info, err
}
