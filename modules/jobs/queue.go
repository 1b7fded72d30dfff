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
	// Recipient and Kind describe it in the log, in the clear.
	Recipient, Kind string
	// ResourceType and ResourceID say what it is about, in the clear too. They may be empty.
	ResourceType, ResourceID string
	// UserID is whom it is about. The job goes when that user is erased.
	UserID string
	// Payload is stored encrypted.
	Payload []byte

	// ID and TenantID are filled in for the worker.
	ID, TenantID string
}

// Queue is a kind of work with workers of its own, so that it waits for no other.
type Queue struct {
	// Name is lower-case words joined by _ or -, and never changes.
	Name string
	// Log names the list in which its jobs show. With none, a job leaves no row once it is done.
	Log string
	// Workers is how many jobs each process runs at once.
	Workers int
	// RetryFor is how long a job that keeps failing is tried, at least. The default is 25 hours.
	RetryFor time.Duration
	// OutlivesUser lets a queued job go on when its user is erased.
	OutlivesUser bool
	// Work does one job, and bounds its own time. Its error goes into the log of
	// jobs, and unless it is Permanent the job is tried again.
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

	// These are the job's. One that names only a user is about that user.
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
