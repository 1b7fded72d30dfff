package auth

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	stepLife = 15 * time.Minute
	// Older tickets beyond this number are deleted, or anyone with the password could fill the table.
	maxTickets = 20
)

var (
	errStepEnded   = ErrTokenInvalid.WithMessage("This sign-in has ended; sign in again").Saying("auth.error.step_ended")
	errStepExpired = ErrTokenExpired.WithMessage("This sign-in has expired; sign in again").Saying("auth.error.step_expired")
)

// issueTicket locks the user's row, so that "sign out everywhere" happens either before it or after its commit.
func (m *AuthManager) issueTicket(tx *database.Tx, row ticketRow, life time.Duration) (string, error) {
	if err := m.Params().Custody.Pin(tx, row.UserID); errors.Is(err, user.ErrNotFound) {
		return "", ErrInvalidCredentials
	} else if err != nil {
		return "", err
	}
	token := ident.NewToken(tx.TenantID())
	row.TenantID, row.Hash, row.CreatedAt, row.ExpiresAt = tx.TenantID(), m.ticketHash(token), m.Now(), m.Now().Add(life)
	return token, insertTicket(tx, row, maxTickets)
}

func (m *AuthManager) ticketHash(token string) []byte { return m.refreshKey.Hash("ticket", token) }

// holdBack stores an unfinished sign-in, and returns the error that carries its token.
func (m *AuthManager) holdBack(ctx context.Context, kind ticketKind, proof Proof, refusal kit.Error) error {
	err := m.Params().Database.Write(ctx, proof.TenantID, func(tx *database.Tx) (err error) {
		refusal.MFAToken, err = m.issueTicket(tx, ticketRow{UserID: proof.UserID, Kind: kind, Proof: &proof, CredentialVersion: proof.CredentialVersion}, stepLife)
		return err
	})
	return cmp.Or(err, error(&refusal))
}

// goodTicket returns a ticket that has not expired, and whose user's credentials have not changed since.
func (m *AuthManager) goodTicket(tx *database.Tx, kind ticketKind, hash []byte) (ticketRow, error) {
	row, found, err := findTicket(tx, kind, hash)
	if err != nil || !found {
		return row, cmp.Or(err, error(errStepEnded))
	}
	switch credential, err := m.Params().Users.CredentialOf(tx, row.UserID); {
	case errors.Is(err, user.ErrNotFound), err == nil && credential.Version != row.CredentialVersion:
		return row, errStepEnded
	case err == nil && !m.Now().Before(row.ExpiresAt):
		return row, errStepExpired
	default:
		return row, err
	}
}
