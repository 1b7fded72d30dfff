package auth

import (
	"cmp"
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	impersonationLife = time.Hour
	// impersonationMethod is in the amr of such a session.
	impersonationMethod = "impersonation"
)

var (
	errOwnAccount       = kit.ErrValidation.WithMessage("You cannot impersonate yourself")
	errActorLacksFactor = kit.ErrForbidden.WithMessage("Impersonating this user requires a second factor; sign in with yours first")
)

// actor is the claim act of RFC 8693.
type actor struct {
	Subject string `json:"sub"`
}

// impersonation implements rules.Impersonation. It is not a sign-in: the user has not authenticated, and the time of their last sign-in does not change.
type impersonation struct{ m *AuthManager }

func (i impersonation) Impersonate(ctx context.Context, userID string, started func(*database.Tx, string) error) (*Grant, error) {
	m, p := i.m, kit.CallerFrom(ctx).Principal
	switch {
	case p == nil || !p.Fresh(m.Now()):
		return nil, kit.ErrReauthRequired
	case p.UserID == userID:
		return nil, errOwnAccount
	}
	r, err := m.Params().Rules.Of(ctx, p.TenantID)
	if err != nil {
		return nil, err
	}
	key, err := m.currentKey(ctx)
	if err != nil {
		return nil, err
	}
	own, err := m.readSession(ctx, p.TenantID, p.SessionID)
	if err != nil {
		return nil, err
	}
	session := m.sessionUnder(ctx, r, own, userID)
	who, err := m.mayImpersonate(ctx, r, &session)
	if err == nil {
		err = m.beforeSignIn.Run(ctx, who.subject(session))
	}
	if err != nil {
		return nil, err
	}
	extra, err := m.extraClaims(ctx, who, session)
	if err != nil {
		return nil, err
	}
	err = m.Params().Custody.Change(ctx, p.TenantID, userID, func(tx *database.Tx) error {
		if who, err = m.mayImpersonate(tx.Context(), r, &session); err != nil {
			return err
		}
		if err := cmp.Or(insertSession(tx, session), m.makeRoom(tx, r, session, nil)); err != nil {
			return err
		}
		return started(tx, session.ID)
	})
	if err != nil {
		return nil, err
	}
	return m.grant(key, r, who, extra, session, session.Generation)
}

// sessionUnder returns a session of a user that lasts no longer than the administrator's own.
func (m *AuthManager) sessionUnder(ctx context.Context, r *rules.Rules, own sessionRow, userID string) sessionRow {
	amr := []string{impersonationMethod}
	if rules.PassedMFA(own.AMR) {
		amr = append(amr, "mfa")
	}
	session := m.newSession(ctx, r, Proof{TenantID: own.TenantID, UserID: userID, AMR: amr})
	session.ImpersonatorID, session.BrowserID, session.NotAfter = own.UserID, own.ID, new(m.Now().Add(impersonationLife))
	if own.ExpiresAt.Before(*session.NotAfter) {
		session.NotAfter = &own.ExpiresAt
	}
	session.ExpiresAt = m.sessionExpiry(r, m.Now(), session)
	return session
}

// mayImpersonate returns the user of an impersonation session, if its administrator is still signed in and still has every permission that the user has.
func (m *AuthManager) mayImpersonate(ctx context.Context, r *rules.Rules, session *sessionRow) (holder, error) {
	own, err := m.sessions.Get(ctx, session.TenantID, session.BrowserID)
	if err != nil || own.EndedAt != nil {
		return holder{}, cmp.Or(err, error(ErrSessionNotFound))
	}
	admin, err := m.findHolder(ctx, session.TenantID, session.ImpersonatorID, ErrSessionNotFound)
	if err != nil {
		return holder{}, err
	}
	if err := m.checkCompanyOf(ctx, admin.user, &own); err != nil {
		return holder{}, err
	}
	who, err := m.findHolder(ctx, session.TenantID, session.UserID, user.ErrNotFound)
	if err != nil {
		return holder{}, err
	}
	p := kit.Principal{TenantID: session.TenantID, Permissions: admin.permissions}
	if err := cmp.Or(p.Require(rules.ImpersonatePermission), p.RequireAll(who.permissions)); err != nil {
		return holder{}, err
	}
	if cmp.Or(checkFactor(r, admin.user.Roles, &own), checkFactor(r, who.user.Roles, session)) != nil {
		return holder{}, errActorLacksFactor
	}
	return who, nil
}

// checkImpersonation ends an impersonation session that is no longer allowed.
func (m *AuthManager) checkImpersonation(ctx context.Context, r *rules.Rules, session *sessionRow) error {
	if session.ImpersonatorID == "" {
		return nil
	}
	_, err := m.mayImpersonate(ctx, r, session)
	if traffic.IsRefusal(err) {
		return m.lapse(ctx, session, endedByAuthority)
	}
	return err
}

// reviewImpersonations rechecks impersonations after a change of roles or permissions. Such a session would be refused on
// its next use anyway, but services that have cached its token must learn of it now.
func reviewImpersonations[E events.Event](m *AuthManager) {
	events.Subscribe(m.Params().Events, func(tx *database.Tx, _ E) error {
		sessions, err := listImpersonations(tx, m.Now())
		if err != nil || len(sessions) == 0 {
			return err
		}
		r, err := m.Params().Rules.Of(tx.Context(), tx.TenantID())
		for i := 0; i < len(sessions) && err == nil; i++ {
			if _, err = m.mayImpersonate(tx.Context(), r, &sessions[i]); traffic.IsRefusal(err) {
				err = m.endBy(tx, sessions[i].UserID, sessions[i].ID, endedByAuthority)
			}
		}
		return err
	})
}
