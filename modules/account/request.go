package account

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/user"
)

// request is the payload of a job that may end in a mail.
type request struct {
	Template string     `json:"template"`
	Address  string     `json:"address"`
	Caller   kit.Caller `json:"caller"`
}

const (
	accountExists = "account_exists"
	usernameTaken = "username_taken"
)

// RequestVerification mails a new link, if address belongs to an unverified user.
func (m *Account) RequestVerification(ctx context.Context, tenantID, address string) error {
	return m.request(ctx, tenantID, string(forVerify), address)
}

// RequestReset mails a link that resets the password, if address belongs to a user.
func (m *Account) RequestReset(ctx context.Context, tenantID, address string) error {
	return m.request(ctx, tenantID, string(forReset), address)
}

func (m *Account) request(ctx context.Context, tenantID, template, address string) error {
	address, err := ident.Email(address)
	if err != nil {
		return kit.Invalid("email", err.Error())
	}
	caller := kit.CallerFrom(ctx)
	caller.Principal = nil
	payload, err := json.Marshal(request{Template: template, Address: address, Caller: caller})
	if err != nil {
		return err
	}
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return m.requests.Add(tx, jobs.Job{Payload: payload}) })
}

// ResetRequested is the event user.password_reset_requested: a link was mailed.
type ResetRequested struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e ResetRequested) Topic() events.Topic {
	return events.AboutUser("user.password_reset_requested", e.UserID)
}

// answerRequest writes to the stored address, never to the one that was typed:
// the two may match and still be different mailboxes.
func (m *Account) answerRequest(ctx context.Context, job jobs.Job) error {
	var r request
	if err := json.Unmarshal(job.Payload, &r); err != nil {
		return jobs.Permanent(err)
	}
	p := m.Params()
	return p.Database.Write(kit.WithCaller(ctx, r.Caller), job.TenantID, func(tx *database.Tx) error {
		if r.Template == usernameTaken {
			return m.notify(tx, mailer.Mail{Template: usernameTaken, To: r.Address})
		}
		u, err := p.Users.Find(tx.Context(), job.TenantID, r.Address)
		if err == nil {
			u, err = p.Users.Hold(tx, u.ID)
		}
		switch wanted := purpose(r.Template); {
		case errors.Is(err, user.ErrNotFound):
			return nil
		case err != nil || u.Status != user.Active || wanted == forVerify && u.EmailVerified:
			return err
		case r.Template == accountExists:
			return m.notify(tx, letter(accountExists, u))
		default:
			return m.unlessCooling(tx, r.Template, u.Email, func() error {
				if err := m.sendLink(tx, wanted, u); err != nil || wanted != forReset {
					return err
				}
				return p.Events.Publish(tx, ResetRequested{UserID: u.ID})
			})
		}
	})
}
