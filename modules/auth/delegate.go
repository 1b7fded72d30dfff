package auth

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// delegate implements delegation.Sessions and delegation.Browsers.
type delegate struct{ m *AuthManager }

func (d delegate) Attach(provider delegation.Provider) delegation.Keys {
	d.m.provider, d.m.providerKeys = provider, d.m.newKeySet("oidc_provider", provider.KeyTable, "auth.provider_keys")
	return &providerKeys{m: d.m}
}

func (d delegate) Settings() (string, time.Duration) {
	return d.m.settings.Audience, d.m.settings.AccessTokenExpiry.Truncate(time.Second)
}

func (r sessionRow) asGrant() (delegation.Grant, error) {
	if r.Terms == nil {
		return delegation.Grant{}, delegation.ErrUnknown
	}
	return delegation.Grant{
		Terms: *r.Terms, TenantID: r.TenantID, ID: r.ID, UserID: r.UserID, ClientID: r.ClientID, BrowserID: r.BrowserID, Offline: r.Offline,
		AMR: r.AMR, AuthenticatedAt: r.AuthenticatedAt, CreatedAt: r.CreatedAt, ExpiresAt: r.ExpiresAt,
	}, nil
}

// inDelegationTerms keeps the errors of Latchkey's own routes from reaching the provider.
func inDelegationTerms(err error) error {
	switch {
	case errors.Is(err, delegation.ErrReused):
		return delegation.ErrReused
	case errors.Is(err, ErrSessionNotFound), errors.Is(err, ErrInvalidRefreshToken):
		return delegation.ErrOver
	case errors.Is(err, kit.ErrNotFound), errors.Is(err, kit.ErrTenantMismatch):
		return delegation.ErrUnknown
	}
	return err
}

// pinBrowser returns a browser's active session. Anything that ends a session locks its user's row, so it either happens
// before this and is seen, or happens after the commit and sees what was stored.
func (m *AuthManager) pinBrowser(tx *database.Tx, p *kit.Principal) (sessionRow, error) {
	if err := m.Params().Custody.Pin(tx, p.UserID); err != nil && !errors.Is(err, user.ErrNotFound) {
		return sessionRow{}, err
	}
	browser, err := findSession(tx, p.SessionID)
	if errors.Is(err, errUnknownSession) || err == nil && (!browser.liveAt(m.Now()) || browser.ClientID != "" || browser.AccessKeyID != "") {
		err = ErrSessionNotFound
	}
	return browser, err
}

func (d delegate) SignedInAt(ctx context.Context, p *kit.Principal) (time.Time, error) {
	browser, err := d.m.cachedSession(ctx, p.TenantID, p.SessionID)
	return browser.AuthenticatedAt, err
}

func (d delegate) Open(tx *database.Tx, p *kit.Principal, g delegation.Grant) (string, error) {
	browser, err := d.m.pinBrowser(tx, p)
	if err != nil {
		return "", err
	}
	if browser.ImpersonatorID != "" {
		return "", authority.ErrImpersonated
	}
	// The grant takes the browser's auth_time, which a cookie from before a re-authentication must not get.
	if !browser.freshFrom().Equal(p.AuthenticatedAt) {
		return "", ErrSessionNotFound
	}
	r, err := d.m.Params().Rules.Of(tx.Context(), tx.TenantID())
	if err != nil {
		return "", err
	}
	// The grant lists the browser's credentials, so that removing one of them ends an offline grant too.
	row := d.m.newSession(tx.Context(), r, Proof{
		TenantID: browser.TenantID, UserID: browser.UserID, AMR: browser.AMR, Credentials: browser.Credentials,
		Device: Device{Remember: browser.Remember || g.Offline},
	})
	row.AuthenticatedAt, row.ExpiresAt = browser.AuthenticatedAt, g.ExpiresAt
	row.ClientID, row.BrowserID, row.Offline, row.Terms = g.ClientID, browser.ID, g.Offline, &g.Terms
	if !g.Offline { // Once the browser's session has expired, nobody could end the grant by signing out.
		row.NotAfter = &browser.ExpiresAt
	}
	return row.ID, insertSession(tx, row)
}

func (d delegate) HandOver(ctx context.Context, from, to *kit.Principal) error {
	if d.m.provider.Admit == nil || from.TenantID != to.TenantID || from.UserID != to.UserID || from.ImpersonatorID != "" {
		return nil
	}
	return d.m.Params().Database.Write(ctx, to.TenantID, func(tx *database.Tx) error {
		browser, err := d.m.pinBrowser(tx, to)
		if err != nil {
			return err
		}
		ids, err := moveGrants(tx, from.SessionID, browser, d.m.Now())
		return cmp.Or(err, d.m.sessions.Invalidate(tx, ids...))
	})
}

func (d delegate) standingOf(ctx context.Context, session sessionRow) (delegation.Standing, error) {
	g, err := session.asGrant()
	if err != nil {
		return delegation.Standing{}, err
	}
	who, err := d.m.findHolder(ctx, session.TenantID, session.UserID, delegation.ErrOver)
	if err == nil && session.EndedAt != nil {
		err = delegation.ErrOver
	}
	return delegation.Standing{Grant: g, User: who.user, Permissions: who.permissions}, err
}

func (d delegate) Standing(ctx context.Context, tenantID, id string) (delegation.Standing, error) {
	session, err := d.m.cachedSession(ctx, tenantID, id)
	if err != nil {
		return delegation.Standing{}, inDelegationTerms(err)
	}
	s, err := d.standingOf(ctx, session)
	if err == nil {
		err = inDelegationTerms(d.m.checkRules(ctx, holder{user: s.User}, &session, byToken))
	}
	return s, err
}

// approved is a grant that may be renewed, under these rules.
type approved struct {
	delegation.Standing
	rules *rules.Rules
}

// approve counts a request to renew a grant against its user's rate limit, and checks it with the tenant's rules and the provider.
func (d delegate) approve(ctx context.Context, session sessionRow, check delegation.Check) (a approved, err error) {
	if !session.liveAt(d.m.Now()) {
		return a, delegation.ErrOver
	}
	if err := d.m.countRequest(ctx, session); err != nil {
		return a, err
	}
	if a.Standing, err = d.standingOf(ctx, session); err != nil {
		return a, err
	}
	if a.rules, err = d.m.mayRenew(ctx, holder{user: a.User}, &session); err != nil {
		return a, inDelegationTerms(err)
	}
	return a, check(a.Standing)
}

func (d delegate) renewal(a approved, session sessionRow, generation int64) delegation.Renewal {
	a.ExpiresAt = session.ExpiresAt
	return delegation.Renewal{Standing: a.Standing, RefreshToken: d.m.refreshTokenOf(session, generation).String(), TokenLife: d.m.tokenLife(a.rules)}
}

func (d delegate) Redeem(ctx context.Context, tenantID, id string, check delegation.Check) (delegation.Renewal, error) {
	m := d.m
	session, err := m.readSession(ctx, tenantID, id)
	if err == nil && session.Generation == 0 {
		var s approved
		if s, err = d.approve(ctx, session, check); err != nil {
			return delegation.Renewal{}, err
		}
		now := m.Now()
		session.ExpiresAt = m.sessionExpiry(s.rules, now, session)
		switch won, err := m.rotateSession(ctx, &session, 0, now); {
		case err != nil:
			return delegation.Renewal{}, err
		case won:
			return d.renewal(s, session, 1), m.makeRoomForGrant(ctx, s.rules, session)
		}
		session, err = m.readSession(context.WithoutCancel(ctx), tenantID, id)
	}
	if err != nil || session.Generation == 0 {
		return delegation.Renewal{}, cmp.Or(inDelegationTerms(err), delegation.ErrOver)
	}
	return delegation.Renewal{}, cmp.Or(m.endStolen(ctx, session), delegation.ErrReused)
}

func (d delegate) Refresh(ctx context.Context, tenantID, clientID, token string, check delegation.Check) (delegation.Renewal, error) {
	session, generation, err := d.m.issuerOf(ctx, tenantID, token, d.m.sessionToRefresh)
	switch {
	case err != nil:
		return delegation.Renewal{}, inDelegationTerms(err)
	case session.ClientID == "":
		return delegation.Renewal{}, delegation.ErrUnknown
	case session.ClientID != clientID:
		return delegation.Renewal{}, delegation.ErrOtherClient
	}
	s, err := d.approve(ctx, session, check)
	if err != nil {
		return delegation.Renewal{}, inDelegationTerms(d.m.unlessStolen(ctx, session, generation, err))
	}
	if session, err = d.m.spend(ctx, s.rules, session, generation); err != nil {
		return delegation.Renewal{}, inDelegationTerms(err)
	}
	return d.renewal(s, session, generation+1), nil
}

func (d delegate) OfRefreshToken(ctx context.Context, tenantID, token string) (delegation.Grant, bool, error) {
	session, generation, err := d.m.issuerOf(ctx, tenantID, token, d.m.readSession)
	if err != nil {
		return delegation.Grant{}, false, inDelegationTerms(err)
	}
	g, err := session.asGrant()
	return g, session.liveAt(d.m.Now()) && generation == session.Generation, err
}

func (d delegate) Find(ctx context.Context, tenantID, id string) (delegation.Grant, error) {
	session, err := d.m.readSession(ctx, tenantID, id)
	if err != nil {
		return delegation.Grant{}, inDelegationTerms(err)
	}
	return session.asGrant()
}

func (d delegate) Live(tx *database.Tx, userID string) ([]delegation.Grant, error) {
	r, err := d.m.Params().Rules.Of(tx.Context(), tx.TenantID())
	if err != nil {
		return nil, err
	}
	rows, err := listGrants(tx, r, userID, d.m.Now())
	grants := make([]delegation.Grant, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		grants[i], err = rows[i].asGrant()
	}
	return grants, err
}

func (d delegate) End(tx *database.Tx, which delegation.Filter) (int, error) {
	ended, err := endGrants(tx, which, d.m.Now())
	if err != nil {
		return 0, err
	}
	return len(ended), d.m.announce(tx, ended)
}

func (d delegate) Claims(ctx context.Context, s delegation.Standing) (json.RawMessage, error) {
	return d.m.extraClaims(ctx, holder{user: s.User, permissions: s.Permissions}, sessionRow{AMR: s.AMR})
}
