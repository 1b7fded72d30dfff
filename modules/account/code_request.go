package account

import (
	"context"
	"crypto/rand"
	"fmt"
	"math/big"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	codeMail = "account_email_code"

	codeLife  = 10 * time.Minute
	codeTries = 5
	// A code that is invalidated during its cooldown is replaced on request, but only this many times. Otherwise someone who has
	// registered a stranger's email address could flood it by changing the password repeatedly.
	mailsPerCooldown = 3
)

var errNoEmailCodes = kit.ErrNotFound.WithMessage("Signing in with an emailed code is turned off").Saying("account.error.no_email_codes")

// requestCode returns a challenge, and does the same work for any email address. Requests during the cooldown each get their own
// challenge for the same code, so that the second requester can use the email that was already sent.
func (m *Account) requestCode(ctx context.Context, tenantID, address string) (string, error) {
	address, err := ident.Email(address)
	if err != nil {
		return "", bind.Invalid("email", err)
	}
	challenge, mailbox := ident.NewToken(tenantID), m.key.Hash("mailbox", tenantID, ident.Key(address))
	return challenge, m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := tx.Lock(fmt.Sprintf("email-code/%x", mailbox)); err != nil {
			return err
		}
		// However long the configured cooldown is, a shared code must have enough time left to be typed.
		cooldown, expiry := min(m.settings.MailCooldown, codeLife/2), m.Now().Add(codeLife)
		code, cooling, err := latestCode(tx, mailbox, expiry.Add(-cooldown))
		if err == nil && !cooling {
			code = codeRow{TenantID: tenantID, ID: kit.NewID(), Mailbox: mailbox, ExpiresAt: expiry}
			err = insertCode(tx, code)
		}
		if err != nil {
			return err
		}
		// The challenge has its own expiry, since the code's would reveal when someone else requested one.
		err = insertChallenge(tx, challengeRow{
			TenantID: tenantID, Hash: m.key.Hash(challenge), CodeID: code.ID, Address: m.key.Encrypt([]byte(address), code.ID), TriesLeft: codeTries, ExpiresAt: expiry,
		})
		if err != nil {
			return err
		}
		return m.enqueue(tx, request{Template: codeMail, Address: address, Code: code.ID})
	})
}

// mailCode generates the code for a row and emails it to a user whose row is locked, unless it has already been sent or has expired.
func (m *Account) mailCode(tx *database.Tx, u user.User, r request) error {
	if ident.Key(u.Email) != ident.Key(r.Address) { // The email address changed before the user's row was locked.
		return nil
	}
	row, found, err := findCode(tx, r.Code)
	if err != nil || !found || row.UserID != "" || row.Mails >= mailsPerCooldown || !m.Now().Before(row.ExpiresAt) {
		return err
	}
	number, err := rand.Int(rand.Reader, big.NewInt(1_000_000))
	if err != nil {
		return err
	}
	code := fmt.Sprintf("%06d", number)
	if err := noteMailed(tx, row.ID, u.ID, m.key.Hash("code", row.ID, u.ID, code)); err != nil {
		return err
	}
	content := letter(codeMail, u)
	content.Life, content.Locale, content.Values = inWords(codeLife), askersLanguages(tx, u.ID), map[string]string{"Code": code}
	return m.Params().Mailer.Queue(tx, content)
}

func onDeleted(tx *database.Tx, e user.Deleted) error { return voidCodes(tx, e.UserID) }
