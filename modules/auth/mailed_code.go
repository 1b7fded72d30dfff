package auth

import (
	"cmp"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

// There are only a million codes, so a lockout that simply expires would leave a guesser one chance in six a year. After a few lockouts' worth
// of wrong codes, an email address therefore allows one guess a day, until a month has passed without any.
const (
	mailedCodeRounds = 4
	mailedCodeMemory = 30 * 24 * time.Hour
)

var errCodesLocked = ErrAccountLocked.WithMessage("There have been too many wrong codes for this email address; sign in another way, or try again later").Saying("auth.error.mailed_codes_locked")

// mailedCodes implements custody.MailedCodes. It does not touch the count of wrong second-factor codes. The owner of a mailbox must not
// be able to clear that count, and a stranger must not be able to raise it to a day-long lockout.
type mailedCodes struct{ m *AuthManager }

func (g mailedCodes) Attempt(tx *database.Tx, address string, judge func(string) (bool, error)) error {
	m := g.m
	credential, err := m.Params().Users.FindCredential(tx, address)
	if err != nil {
		return err
	}
	who := accountOf(credential.UserID)
	if credential.UserID == "" {
		who = g.nobody(tx.TenantID(), address)
	}
	c, err := m.lockCounts(tx, who)
	if err != nil {
		return err
	}
	lasting, err := g.lastingCount(tx, address, who, c.passwords.Origin != "")
	if err != nil {
		return err
	}
	switch right, err := judge(credential.UserID); {
	case err != nil:
		return err
	case right:
		// A correct code forgives one mistake. Clearing the whole count would give a guesser a new start whenever the owner signs in.
		if lasting.Failures--; lasting.Failures > 0 {
			return cmp.Or(clearCount(tx, c.passwords), putCount(tx, lasting))
		}
		return cmp.Or(clearCount(tx, c.passwords), clearCount(tx, lasting))
	}
	lasting.Failures++
	lasting.LockedTo, lasting.ExpiresAt = m.Now(), m.Now().Add(mailedCodeMemory)
	if lasting.Failures >= mailedCodeRounds*m.settings.LockoutAttempts {
		lasting.LockedTo = m.Now().Add(longestCodeLock)
		mark := failureCount{TenantID: tx.TenantID(), Subject: who.subject, Origin: mailboxOrigin, LockedTo: lasting.LockedTo, ExpiresAt: lasting.LockedTo}
		if err := putCount(tx, mark); err != nil {
			return err
		}
	}
	return cmp.Or(putCount(tx, lasting), m.countFailure(tx, who, c.passwords, "email", ErrInvalidCredentials))
}

// forgetMailboxLock runs after a change of email address, since the lockout stays with the old one.
func forgetMailboxLock(tx *database.Tx, e user.EmailChanged) error {
	if ident.Key(e.Email) == ident.Key(e.OldEmail) {
		return nil
	}
	return clearCount(tx, failureCount{Subject: accountOf(e.UserID).subject, Origin: mailboxOrigin})
}

func (m *AuthManager) mailboxOf(tenantID, address string) account {
	return account{subject: "mailbox:" + m.blind("mailbox", tenantID, ident.Key(address))}
}

// lastingCount returns the count of wrong codes for an email address, or ErrAccountLocked. No password clears it, since someone who has registered a
// stranger's email address knows one. For the same reason, known IP addresses get their own count only if the email address is verified.
func (g mailedCodes) lastingCount(tx *database.Tx, address string, who account, knownPlace bool) (failureCount, error) {
	m, origin := g.m, ""
	if knownPlace {
		if u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), who.userID); err != nil {
			return failureCount{}, err
		} else if u.EmailProved() {
			origin = "known"
		}
	}
	count, err := findCount(tx, m.mailboxOf(tx.TenantID(), address), origin, m.Now())
	if wait := count.LockedTo.Sub(m.Now()); err == nil && wait > 0 {
		err = errCodesLocked.WithRetryAfter(wait)
	}
	return count, err
}

// nobody returns the account for an unknown email address. It shares its count with password attempts in exactly the cases where a real
// user's would. Otherwise wrong codes followed by a password would reveal whether the account exists.
func (g mailedCodes) nobody(tenantID, address string) account {
	if slices.Contains(g.m.settings.Identifiers, "email") {
		return g.m.unknownAccount(tenantID, address)
	}
	return account{subject: "name:" + g.m.blind("mailed code", tenantID, ident.Key(address))}
}
