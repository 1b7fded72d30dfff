package auth

import (
	"cmp"
	"context"
	"encoding/base64"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	// A count is forgotten this long after its last failure, for known and
	// unknown accounts alike. Otherwise the counts of unknown ones could never go.
	failureMemory = 24 * time.Hour
	// These limit how long, and how many, of the IP addresses from which a user has signed in are remembered.
	originMemory = 90 * 24 * time.Hour
	maxOrigins   = 20

	// Lockouts after wrong codes grow to this length, which leaves a guesser about one chance in a thousand a year.
	longestCodeLock = 24 * time.Hour
)

// account identifies whose failures are counted.
type account struct {
	subject string
	userID  string // empty if no user has the identifier
	// silent is true if another count already publishes events for the same attempts.
	silent bool
	// apart is true if an IP address becomes known to this count only through a correct guess under it, and not through any other sign-in.
	apart bool
}

func accountOf(userID string) account { return account{subject: "user:" + userID, userID: userID} }

func (m *AuthManager) unknownAccount(tenantID, identifier string) account {
	return account{subject: "name:" + m.blind("identifier", tenantID, ident.Key(identifier))}
}

func (m *AuthManager) blind(parts ...string) string {
	return base64.RawURLEncoding.EncodeToString(m.lockoutKey.Hash(parts...))
}

// originOf returns a hash of the caller's IP address that is specific to one user.
func (m *AuthManager) originOf(tx *database.Tx, who account) string {
	name := who.userID
	if who.apart {
		name = who.subject
	}
	return m.blind("origin", tx.TenantID(), name, kit.CallerFrom(tx.Context()).Network().String())
}

// openCounts returns the failure counts that apply to the caller, or ErrAccountLocked. An IP address from which the owner has
// signed in has its own count, so a stranger who locks the account does not lock the owner out.
func (m *AuthManager) openCounts(tx *database.Tx, who account) (counts, error) {
	traffic.Note(tx.Context(), traffic.Attempt{TenantID: tx.TenantID(), UserID: who.userID})
	now := m.Now()
	c, err := findCounts(tx, who, m.originOf(tx, who), now)
	if wait := max(c.passwords.LockedTo.Sub(now), c.codes.LockedTo.Sub(now)); err == nil && wait > 0 {
		err = ErrAccountLocked.WithRetryAfter(wait)
	}
	return c, err
}

// lockCounts is openCounts for recording a result. Correct and wrong results pass through here one at a time. However many guesses are
// in flight, only those before the lockout learn anything, and correct ones never use up attempts.
func (m *AuthManager) lockCounts(tx *database.Tx, who account) (counts, error) {
	if err := tx.Lock("lockout/" + who.subject); err != nil {
		return counts{}, err
	}
	return m.openCounts(tx, who)
}

// settle records whether a password was correct. It returns ErrAccountLocked if the account was locked in the meantime.
func (m *AuthManager) settle(ctx context.Context, tenantID string, who account, right bool) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		c, err := m.lockCounts(tx, who)
		switch {
		case err != nil:
			return err
		case !right:
			return m.countFailure(tx, who, c.passwords, "pwd", ErrInvalidCredentials)
		case who.apart:
			_, err = m.rememberOrigin(tx, who)
		}
		if err != nil || c.passwords.Failures == 0 {
			return err
		}
		return clearCount(tx, c.passwords)
	})
}

// Verdict is the result of checking a second-factor code.
type Verdict int

// The verdicts.
const (
	Wrong Verdict = iota
	// Spent is a correct code that has already been used. It is refused, but does not count as a guess,
	// because submitting a form twice must not lead to a lockout.
	Spent
	Right
)

// CheckCode calls judge to check a code, subject to the lockout, in a transaction that locks the user's row. What judge writes
// is committed whatever its verdict. Any verdict but Right returns ErrInvalidMFACode.
func (m *AuthManager) CheckCode(ctx context.Context, tenantID, userID string, judge func(*database.Tx, user.User) (Verdict, error)) error {
	var verdict Verdict
	who, throttled := accountOf(userID), traffic.Throttled(ctx)
	err := m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		u, err := m.Params().Users.Hold(tx, userID)
		if err != nil {
			return err
		}
		c, err := m.lockCounts(tx, who)
		if err := cmp.Or(err, throttled); err != nil {
			return err
		}
		switch verdict, err = judge(tx, u); {
		case err != nil || verdict == Spent:
			return err
		case verdict == Right:
			return clearCount(tx, c.codes)
		}
		return m.countFailure(tx, who, c.codes, "otp", ErrInvalidMFACode)
	})
	if err == nil && verdict != Right {
		err = ErrInvalidMFACode
	}
	return err
}

func (m *AuthManager) countFailure(tx *database.Tx, who account, count failureCount, method string, reason *kit.Error) error {
	now := m.Now()
	count.Failures++
	count.LockedTo, count.ExpiresAt = now, now.Add(max(failureMemory, m.settings.LockoutDuration))
	locks := count.Failures >= m.settings.LockoutAttempts
	if locks {
		count.LockedTo = now.Add(m.settings.LockoutDuration)
		count.ExpiresAt = count.LockedTo
	}
	if count.Origin == codeOrigin {
		// There are only a million codes, so waiting earns one more guess and not five.
		count.ExpiresAt = now.AddDate(100, 0, 0)
		if locks {
			count.LockedTo = now.Add(m.codeLock(count.Failures))
		}
	}
	if err := putCount(tx, count); err != nil || who.silent {
		return err
	}
	bus := m.Params().Events
	err := bus.Publish(tx, LoginFailed{UserID: who.userID, Reason: reason.Code, Method: method})
	if err == nil && locks && who.userID != "" {
		err = bus.Publish(tx, Locked{UserID: who.userID, Until: count.LockedTo, ByCodes: count.Origin == codeOrigin})
	}
	return err
}

// codeLock returns the length of a lockout, which doubles with each wrong code after the one that first locked the account.
func (m *AuthManager) codeLock(failures int) time.Duration {
	length := m.settings.LockoutDuration
	for n := m.settings.LockoutAttempts; n < failures && length < longestCodeLock; n++ {
		length = min(2*length, longestCodeLock)
	}
	return length
}

// rememberOrigin records the caller's IP address, and reports whether it was already known. A caller without one counts as known.
func (m *AuthManager) rememberOrigin(tx *database.Tx, who account) (known bool, err error) {
	if !kit.CallerFrom(tx.Context()).IP.IsValid() {
		return true, nil
	}
	return putOrigin(tx, who.userID, m.originOf(tx, who), m.Now().Add(originMemory), maxOrigins)
}

// Unlock clears a user's failed attempts from every IP address. A signed-in caller must have every permission that the user has.
func (m *AuthManager) Unlock(ctx context.Context, tenantID, userID string) error {
	// Users cannot unlock themselves, or a stolen token could guess its own user's password and codes without limit.
	if err := authority.NotOwn(kit.CallerFrom(ctx).Principal, userID); err != nil {
		return err
	}
	return m.Params().Custody.Change(ctx, tenantID, userID, func(tx *database.Tx) error {
		u, err := m.Params().Users.Get(tx.Context(), tenantID, userID)
		if err != nil {
			return err
		}
		if err := cmp.Or(clearCounts(tx, accountOf(userID)), clearCounts(tx, directoryOf(userID)), clearCounts(tx, m.mailboxOf(tenantID, u.Email))); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Unlocked{UserID: userID})
	})
}
