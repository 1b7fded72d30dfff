package auth

import (
	"context"
	"encoding/base64"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	// A count is forgotten this long after its last failure, for known and
	// unknown accounts alike. Otherwise the counts of unknown ones could never go.
	failureMemory = 24 * time.Hour
	// The addresses from which an owner has signed in are kept for so long, and so many.
	originMemory = 90 * 24 * time.Hour
	maxOrigins   = 20
)

// account is whose failures are counted.
type account struct {
	subject string
	userID  string // empty where nobody has the identifier
}

func accountOf(userID string) account { return account{subject: "user:" + userID, userID: userID} }

func (m *AuthManager) unknownAccount(tenantID, identifier string) account {
	return account{subject: "name:" + m.blind("identifier", tenantID, ident.Key(identifier))}
}

func (m *AuthManager) blind(parts ...string) string {
	return base64.RawURLEncoding.EncodeToString(m.lockoutKey.Hash(parts...))
}

// originOf names the caller's address for one user. An IPv6 device changes its
// address within a /64, so that is what counts.
func (m *AuthManager) originOf(tx *database.Tx, userID string) string {
	ip := kit.CallerFrom(tx.Context()).IP
	network, _ := ip.Prefix(min(ip.BitLen(), 64))
	return m.blind("origin", tx.TenantID(), userID, network.String())
}

// openCount returns the count that the caller's attempts go to, or ErrAccountLocked.
// An address from which the owner has signed in has a count of its own, so a
// stranger who locks the account does not lock the owner out.
func (m *AuthManager) openCount(tx *database.Tx, who account) (failureCount, error) {
	now := m.Now()
	count, err := findCount(tx, who, m.originOf(tx, who.userID), now)
	if err == nil && count.Locked {
		err = ErrAccountLocked.WithRetryAfter(count.ExpiresAt.Sub(now))
	}
	return count, err
}

// settle counts a verdict, and returns ErrAccountLocked if it came too late.
//
// Hashes run in parallel, but right and wrong verdicts pass through here one at
// a time. So however many guesses are in flight, only those before the lock
// learn anything, and right passwords never use up attempts.
func (m *AuthManager) settle(ctx context.Context, tenantID string, who account, right bool) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := tx.Lock("lockout/" + who.subject); err != nil {
			return err
		}
		count, err := m.openCount(tx, who)
		switch {
		case err != nil:
			return err
		case !right:
			return m.countFailure(tx, who, count)
		case count.Failures > 0:
			return clearCount(tx, count)
		}
		return nil
	})
}

func (m *AuthManager) countFailure(tx *database.Tx, who account, count failureCount) error {
	count.Failures++
	count.ExpiresAt = m.Now().Add(max(failureMemory, m.settings.LockoutDuration))
	if count.Locked = count.Failures >= m.settings.LockoutAttempts; count.Locked {
		count.ExpiresAt = m.Now().Add(m.settings.LockoutDuration)
	}
	if err := putCount(tx, count); err != nil {
		return err
	}
	bus := m.Params().Events
	err := bus.Publish(tx, LoginFailed{UserID: who.userID, Reason: ErrInvalidCredentials.Code})
	if err == nil && count.Locked && who.userID != "" {
		err = bus.Publish(tx, Locked{UserID: who.userID, Until: count.ExpiresAt})
	}
	return err
}

func (m *AuthManager) rememberOrigin(tx *database.Tx, userID string) error {
	if !kit.CallerFrom(tx.Context()).IP.IsValid() {
		return nil
	}
	return putOrigin(tx, userID, m.originOf(tx, userID), m.Now().Add(originMemory), maxOrigins)
}

// Unlock forgets a user's failed attempts, from every address. A signed-in caller
// must hold every permission that the user does.
func (m *AuthManager) Unlock(ctx context.Context, tenantID, userID string) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.Params().Users.CheckChange(tx.Context(), tenantID, userID); err != nil {
			return err
		}
		if err := clearCounts(tx, accountOf(userID)); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Unlocked{UserID: userID})
	})
}
