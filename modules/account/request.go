package account

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/user"
)

// request is the payload of a job that may send an email.
type request struct {
	Template string     `json:"template"`
	Address  string     `json:"address"`
	Caller   kit.Caller `json:"caller"`
	// Registration is the hash of a registration that has no user yet.
	Registration []byte `json:"registration,omitempty"`
	// Code is the id of a code's row.
	Code string `json:"code,omitempty"`
}

const (
	accountExists = "account_exists"
	usernameTaken = "username_taken"
)

// RequestVerification sends a new verification link, if the email address belongs to a pending registration or to a user who has not verified it.
func (m *Account) RequestVerification(ctx context.Context, tenantID, address string) error {
	return m.request(ctx, tenantID, string(forVerify), address)
}

// RequestReset sends a password reset link, if the email address belongs to a user.
func (m *Account) RequestReset(ctx context.Context, tenantID, address string) error {
	return m.request(ctx, tenantID, string(forReset), address)
}

func (m *Account) request(ctx context.Context, tenantID, template, address string) error {
	address, err := ident.Email(address)
	if err != nil {
		return bind.Invalid("email", err)
	}
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return m.enqueue(tx, request{Template: template, Address: address}) })
}

func (m *Account) enqueue(tx *database.Tx, r request) error {
	r.Caller = kit.CallerFrom(tx.Context())
	r.Caller.Principal = nil
	payload, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return m.requests.Add(tx, jobs.Job{Payload: payload})
}

// ResetRequested is the event user.password_reset_requested: a reset link was sent.
type ResetRequested struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e ResetRequested) Topic() events.Topic {
	return events.AboutUser("user.password_reset_requested", e.UserID)
}

// answerRequest writes to the stored email address, never to the one that was typed. The two may match and still be different mailboxes.
func (m *Account) answerRequest(ctx context.Context, job jobs.Job) error {
	var r request
	if err := json.Unmarshal(job.Payload, &r); err != nil {
		return jobs.Permanent(err)
	}
	p := m.Params()
	return p.Database.Write(kit.WithCaller(ctx, r.Caller), job.TenantID, func(tx *database.Tx) error {
		switch r.Template {
		case usernameTaken:
			return m.notify(tx, mailer.Mail{Template: usernameTaken, To: r.Address, Locale: r.Caller.Languages})
		case string(forRegister):
			return m.answerRegistration(tx, r)
		}
		u, err := p.Users.Find(tx.Context(), job.TenantID, r.Address)
		if err == nil {
			u, err = p.Users.Hold(tx, u.ID)
		} else if errors.Is(err, user.ErrNotFound) && r.Template == string(forVerify) {
			return m.answerRegistration(tx, r)
		}
		wanted := purpose(r.Template)
		if err == nil {
			err = m.checkCompany(tx.Context(), u, wanted)
		}
		switch {
		case errors.Is(err, user.ErrNotFound), errors.Is(err, rules.ErrCompanyOnly):
			return nil
		case err != nil || u.Status != user.Active || wanted == forVerify && u.EmailProved():
			return err
		case r.Template == accountExists:
			return m.notify(tx, letter(accountExists, u))
		case r.Template == codeMail:
			return m.mailCode(tx, u, r)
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
