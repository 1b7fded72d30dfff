package auth

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	// A session's use is recorded ten times within its idle limit, or this often if the limit is long.
	useResolution = 5 * time.Minute
	// An idle limit shortens access tokens to half of the limit, so that an active client refreshes in time. They never get shorter than this.
	shortestToken = time.Minute
)

// SessionEnded is the event session.ended: a tenant's limit, or the rules of impersonation, ended a session.
type SessionEnded struct {
	UserID    string `json:"user_id"`
	SessionID string `json:"session_id"`
	Reason    string `json:"reason"`
}

// Topic implements events.Event.
func (e SessionEnded) Topic() events.Topic { return events.AboutUser("session.ended", e.UserID) }

// deadline returns when a session reaches the tenant's maximum age, or the zero time.
func (r *sessionRow) deadline(limits *rules.Rules) time.Time {
	if limits.SessionMaxAge == 0 {
		return time.Time{}
	}
	return r.CreatedAt.Add(limits.SessionMaxAge).Truncate(time.Second)
}

// parent returns the id of the session with which this one ends, or "".
func (r *sessionRow) parent() string {
	if r.Offline {
		return ""
	}
	return r.BrowserID
}

func (m *AuthManager) tokenLife(r *rules.Rules) time.Duration {
	life := m.settings.AccessTokenExpiry
	if r.SessionIdle > 0 {
		life = min(life, max(r.SessionIdle/2, shortestToken))
	}
	return life.Truncate(time.Second)
}

// use records that an open session and its parent are in use. If either has exceeded a limit, it returns
// ErrSessionNotFound and ends that session, so that removing the limit does not revive it.
func (m *AuthManager) use(ctx context.Context, r *rules.Rules, session *sessionRow) error {
	if r.SessionMaxAge == 0 && r.SessionIdle == 0 {
		return nil
	}
	if deadline := session.deadline(r); !deadline.IsZero() && !m.Now().Before(deadline) {
		return m.lapse(ctx, session, endedByAge)
	}
	if idle, err := m.idle(ctx, r.SessionIdle, session); err != nil {
		return err
	} else if idle {
		return m.lapse(ctx, session, endedByIdling)
	}
	if session.parent() == "" {
		return nil
	}
	parent, err := m.sessions.Get(ctx, session.TenantID, session.parent())
	if err != nil || parent.EndedAt != nil {
		return cmp.Or(err, error(ErrSessionNotFound))
	}
	return m.use(ctx, r, &parent)
}

func noteInterval(limit time.Duration) time.Duration { return min(limit/10, useResolution) }

// idle reports whether a session has been idle for too long. It usually decides from memory. Now and then it runs one
// statement that both records the use and learns of any use that other replicas have seen.
func (m *AuthManager) idle(ctx context.Context, limit time.Duration, session *sessionRow) (bool, error) {
	if limit == 0 {
		return false, nil
	}
	now := m.Now()
	since := now.Sub(session.used)
	if noted, found := m.noted.Get(session.TenantID, session.ID); found {
		since = min(since, now.Sub(noted.Time()))
	}
	switch {
	case since < noteInterval(limit):
		return false, nil
	case m.Params().Database.InTransaction(ctx): // The session has just been read, and the transaction may not write.
		return since >= limit, nil
	case since < limit:
		key := [2]string{session.TenantID, session.ID}
		if _, other := m.noting.LoadOrStore(key, true); other { // Another request is noting it.
			return false, nil
		}
		defer m.noting.Delete(key)
	}
	inUse, err := m.noteUse(ctx, session, now, now.Add(-limit))
	if inUse {
		m.noted.Set(session.TenantID, session.ID, packed.Writer{}.Time(now))
	}
	if err != nil && since < limit {
		return false, nil // It is in use all the same, and the next request tries again.
	}
	return !inUse, err
}

// lapse ends a session that has turned out to be no longer valid, and returns the error for its request.
func (m *AuthManager) lapse(ctx context.Context, session *sessionRow, why endReason) error {
	if m.Params().Database.InTransaction(ctx) {
		return ErrSessionNotFound
	}
	err := m.Params().Database.Write(ctx, session.TenantID, func(tx *database.Tx) error { return m.endBy(tx, session.UserID, session.ID, why) })
	return cmp.Or(err, error(ErrSessionNotFound))
}

func (m *AuthManager) endBy(tx *database.Tx, userID, sessionID string, why endReason) error {
	return m.endAndPublish(tx.Context(), tx.TenantID(), sessionFilter{userID: userID, only: sessionID}, why,
		SessionEnded{UserID: userID, SessionID: sessionID, Reason: string(why)})
}

// makeRoom ends the oldest sessions of a user whose row is locked, so that the new one fits within max_sessions. The grants to each client and the
// sessions of each access key are counted separately. Otherwise opening an application would sign its own browser out.
func (m *AuthManager) makeRoom(tx *database.Tx, r *rules.Rules, opened sessionRow, replaced []string) error {
	if r.MaxSessions == 0 {
		return nil
	}
	ids, err := othersLike(tx, r, opened, m.Now())
	ids = slices.DeleteFunc(ids, func(id string) bool { return slices.Contains(replaced, id) })
	for i := r.MaxSessions - 1; i < len(ids) && err == nil; i++ {
		err = m.endBy(tx, opened.UserID, ids[i], endedByCount)
	}
	return err
}

// makeRoomForGrant is makeRoom for a grant whose code has just been redeemed. Any site can make a browser
// request a code, so a code that is never redeemed must not end any session.
func (m *AuthManager) makeRoomForGrant(ctx context.Context, r *rules.Rules, grant sessionRow) error {
	if r.MaxSessions == 0 {
		return nil
	}
	return m.Params().Database.Write(context.WithoutCancel(ctx), grant.TenantID, func(tx *database.Tx) error {
		if err := m.Params().Custody.Pin(tx, grant.UserID); errors.Is(err, user.ErrNotFound) {
			return delegation.ErrOver
		} else if err != nil {
			return err
		}
		// Two that are redeemed at once must not end each other.
		if now, err := findSession(tx, grant.ID); err != nil || now.EndedAt != nil {
			return inDelegationTerms(err)
		}
		return m.makeRoom(tx, r, grant, nil)
	})
}

// tenantSessions implements rules.Sessions.
type tenantSessions struct{ m *AuthManager }

func (t tenantSessions) Follow(tx *database.Tx, before, after *rules.Rules) error {
	m, now := t.m, t.m.Now()
	if before.TrustDeviceFor != after.TrustDeviceFor {
		if err := deleteDevices(tx, now.Add(-min(before.TrustDeviceFor, after.TrustDeviceFor))); err != nil {
			return err
		}
	}
	if before.SessionIdle == after.SessionIdle && before.SessionMaxAge == after.SessionMaxAge {
		return nil
	}
	if err := m.applyLimits(tx, before, now); err != nil {
		return err
	}
	if err := creditUnnotedUse(tx, before.SessionIdle, after.SessionIdle, now); err != nil {
		return err
	}
	return m.applyLimits(tx, after, now)
}

func (m *AuthManager) applyLimits(tx *database.Tx, r *rules.Rules, now time.Time) error {
	ended, err := endLapsed(tx, r, now)
	return cmp.Or(err, m.announce(tx, ended))
}

// creditUnnotedUse keeps the sessions that may be within a shorter idle limit. Under the previous limit their use was recorded less often, or never.
func creditUnnotedUse(tx *database.Tx, before, after time.Duration, now time.Time) error {
	switch {
	case after == 0 || before > 0 && before <= after:
		return nil
	case before == 0:
		return noteUsed(tx, &rules.Rules{}, now, now)
	}
	// They are credited only with as much time as can have gone unrecorded. That is the most that a shorter limit can add to a session.
	unnoted := noteInterval(before)
	return noteUsed(tx, &rules.Rules{SessionIdle: after + unnoted}, now, now.Add(min(0, unnoted-after)))
}

func (t tenantSessions) EndAll(tx *database.Tx, except string) (int, error) {
	ended, err := endAllSessions(tx, except, t.m.Now())
	if voidAll := t.m.requiredChange.VoidAll; err == nil && voidAll != nil {
		err = voidAll(tx)
	}
	if err != nil {
		return 0, err
	}
	return len(ended), cmp.Or(deleteAllTickets(tx), t.m.announce(tx, ended))
}

func (t tenantSessions) EndOpenedBy(tx *database.Tx, credential string) error {
	var except string
	if caller := kit.CallerFrom(tx.Context()).Principal; caller != nil {
		except = caller.SessionID
	}
	ended, err := endOpenedBy(tx, credential, except, t.m.Now())
	if err != nil {
		return err
	}
	return t.m.announce(tx, ended)
}
