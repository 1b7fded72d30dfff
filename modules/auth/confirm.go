package auth

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// A browser re-authenticates by signing in. That passes the same checks as any other sign-in, and then
// updates the browser's existing session instead of opening a new one.

// sessionToConfirm returns the authenticated user's own session, if the browser has one and has come to re-authenticate.
func (m *AuthManager) sessionToConfirm(ctx context.Context, proof Proof) (*sessionRow, error) {
	device := rules.DeviceFrom(ctx)
	if !device.Confirms || proof.Key != nil {
		return nil, nil
	}
	for _, value := range device.Sessions {
		session, p, err := m.sessionOfCookie(ctx, value)
		if err != nil && !traffic.IsRefusal(err) {
			return nil, err
		}
		if err == nil && p.TenantID == proof.TenantID && p.UserID == proof.UserID && p.AccessKeyID == "" && p.ClientID == "" && p.ImpersonatorID == "" {
			return &session, nil
		}
	}
	return nil, nil
}

// stillHeld locks the user of such a session, and returns the session as it is stored. It returns nil if the browser's
// cookie has stopped working in the meantime, in which case an ordinary sign-in follows.
func (m *AuthManager) stillHeld(tx *database.Tx, held *sessionRow) (*sessionRow, error) {
	if held == nil {
		return nil, nil
	}
	if err := m.Params().Custody.Pin(tx, held.UserID); err != nil && !errors.Is(err, user.ErrNotFound) {
		return nil, err
	}
	session, err := findSession(tx, held.ID)
	if errors.Is(err, errUnknownSession) || err == nil && (!session.liveAt(m.Now()) || session.Seed != held.Seed) {
		return nil, nil
	}
	return &session, err
}

// confirm is the counterpart of open for a session from stillHeld. opened is the session that a sign-in would have opened,
// and supplies only how and when the user authenticated. The IP address is not recorded as known, or someone with the cookie
// and the password could later sign in from there without an alert.
func (m *AuthManager) confirm(tx *database.Tx, a attempt, session *sessionRow, opened sessionRow) (holder, error) {
	credential, err := m.Params().Users.CredentialOf(tx, a.UserID)
	if err != nil {
		return holder{}, err
	}
	if credential.Version != a.CredentialVersion {
		return holder{}, ErrInvalidCredentials
	}
	u, err := m.Params().Users.Get(tx.Context(), a.TenantID, a.UserID)
	who, err := m.mayEnter(tx, a, u, err)
	if err != nil {
		return who, err
	}
	at := opened.AuthenticatedAt
	// A proof made just now is later than the previous one, whatever the clock of the replica that recorded that one said.
	if at.Equal(opened.CreatedAt) && at.Sub(session.AuthenticatedAt) < time.Microsecond {
		at = session.AuthenticatedAt.Add(time.Microsecond)
	}
	session.Credentials = slices.Compact(slices.Sorted(slices.Values(slices.Concat(session.shown(), opened.shown()))))
	// A provider may return a proof that is days old. The amr is updated together with the time, or a client
	// would mistake an earlier second factor for one that was just given.
	fresh := (&kit.Principal{AuthenticatedAt: at}).Fresh(m.Now())
	if fresh || at.After(session.AuthenticatedAt) {
		session.AMR, session.AuthenticatedAt = opened.AMR, at
	}
	// A new seed invalidates the old cookie, so that a stolen copy gains nothing from the re-authentication.
	session.Seed = rand.Text()
	if err := storeProof(tx, *session); err != nil {
		return who, err
	}
	if err := m.sessions.Invalidate(tx, session.ID); err != nil || !fresh {
		return who, err
	}
	return who, m.Params().Events.Publish(tx, Reauthenticated{UserID: a.UserID, SessionID: session.ID, AMR: session.AMR})
}

// shown returns a session's credentials, plus an entry for each method in its amr that has none. Removing a
// credential then ends the session even after its amr has changed.
func (r sessionRow) shown() []string {
	all := slices.Clone(r.Credentials)
	for _, method := range r.AMR {
		if !slices.ContainsFunc(all, func(name string) bool { return strings.HasPrefix(name, method+":") }) {
			all = append(all, anyOf(method))
		}
	}
	return all
}
