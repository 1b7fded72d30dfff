package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
)

const maxError = 500

// errAgain is the only error that River sees. River's table has no tenants and is not cleaned when a
// user is deleted, and the real error may quote an email address.
var errAgain = errors.New("the attempt failed; lk_jobs says why")

// attempt runs a job once and notes the outcome. An error asks for another attempt.
func (m *Jobs) attempt(ctx context.Context, at pointer, last bool) error {
	db := m.Params().Database
	var row jobRow
	err := db.Read(ctx, at.TenantID, func(tx *database.Tx) (err error) {
		row, err = findJob(tx, at.ID)
		return err
	})
	if err != nil || row.Status != Queued { // Done before, or gone with its user or tenant.
		return err
	}

	failure := m.run(ctx, row)
	_, permanent := errors.AsType[permanentError](failure)
	note, done := errors.AsType[noted](failure)
	switch {
	case failure == nil || done:
		row.Status, row.Note, row.Error, row.Payload = Sent, string(note), "", nil
	case ctx.Err() != nil:
		return ctx.Err() // The server is stopping, which is not the job's fault.
	default:
		text := ident.OneLine(failure.Error())
		if row.Error = strings.ToValidUTF8(text[:min(len(text), maxError)], ""); permanent || last {
			row.Status = Failed
		}
		m.Logger().Warn("A job failed", zap.String("queue", row.Queue), zap.String("tenant_id", row.TenantID), zap.String("id", row.ID),
			zap.Bool("final", row.Status == Failed), zap.String("error", strings.ReplaceAll(row.Error, cmp.Or(row.Recipient, "\n"), "<recipient>")))
	}
	row.UpdatedAt = m.Now()
	m.queues[row.Queue].attempts[row.Status].Add(1)
	err = db.Write(ctx, row.TenantID, func(tx *database.Tx) error { return noteAttempt(tx, row) })
	if err == nil && row.Status == Queued {
		delayed, _ := errors.AsType[delayedError](failure)
		return RetryAfter(errAgain, delayed.wait)
	}
	return err
}

func (m *Jobs) run(ctx context.Context, row jobRow) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("the job panicked with a %T", value)
		}
	}()
	payload, err := m.seal.Decrypt(row.Payload, row.sealContext())
	if err != nil {
		return Permanent(err)
	}
	return m.queues[row.Queue].Work(ctx, Job{
		ID: row.ID, TenantID: row.TenantID, Recipient: row.Recipient, Kind: row.Kind, UserID: row.UserID, Payload: payload,
	})
}
