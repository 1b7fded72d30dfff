package jobs

import (
	"context"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

// Retried is the events mail.retry and webhook.retry, and one like them for any other log.
type Retried struct {
	Log string `json:"-"`
	ID  string `json:"id"`
}

// Topic implements events.Event.
func (e Retried) Topic() events.Topic {
	return events.Topic{Name: e.Log + ".retry", ResourceType: e.Log, ResourceID: e.ID}
}

// Retry runs a job from one of a tenant's logs again now. The job may have failed permanently, or be waiting for its next attempt.
func (m *Jobs) Retry(ctx context.Context, tenantID, log, id string) error {
	db := m.Params().Database
	return db.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.Params().Actors.Confirm(tx); err != nil {
			return err
		}
		row, err := findJob(tx, id)
		switch {
		case err != nil:
			return err
		case row.ID == "" || row.Log != log:
			return kit.ErrNotFound.WithMessage("There is no such delivery")
		case row.Status == Sent:
			return kit.ErrValidation.WithMessage("This has already been delivered, and its content is no longer kept")
		case m.queues[row.Queue] == nil:
			return kit.ErrValidation.WithMessage("The destination of this delivery is no longer in the settings")
		}
		requeued, err := requeue(tx, id, m.Now())
		if requeued {
			err = m.schedule(tx, row)
		} else if err == nil {
			err = riverTable{tx, db.Dialect()}.hasten(id)
		}
		if err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Retried{Log: log, ID: id})
	})
}
