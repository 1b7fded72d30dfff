package web

import (
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

const sessionCookie Cookie = "session"

// SessionCookies returns the names under which the session's cookie is read.
func (s *Site) SessionCookies() []string { return s.names(sessionCookie) }

// KeepSessionAgain sets the cookie that holds p's session again, with the current domain and path.
func (v *Visit) KeepSessionAgain(p *kit.Principal, life time.Duration) {
	if value := v.cookieOf(p); value != "" && p.ImpersonatorID == "" {
		v.Keep(sessionCookie, value, life)
	}
}

// SignOut ends the browser's sessions and removes their cookies.
func (v *Visit) SignOut() error {
	err := v.endSessions(nil)
	if err == nil {
		v.Drop(sessionCookie)
		v.Drop(formsCookie)
		v.forgetAddresses()
	}
	return err
}

func (v *Visit) sessionCookies() []string {
	return traffic.SessionCookies(v.Request(), v.section.SessionCookies())
}

// ByCookie returns who the browser is signed in as in the visit's tenant, or nil.
// Unlike [Visit.Browsing] it takes no Bearer token, and does not hide an outage.
func (v *Visit) ByCookie() (*kit.Principal, error) {
	for _, value := range v.sessionCookies() {
		switch p, err := v.section.Server.Params().Guard.AuthenticateCookie(v.Context(), value); {
		case err == nil && p.TenantID == v.Tenant:
			return p, nil
		case err != nil && !traffic.IsRefusal(err):
			return nil, err
		}
	}
	return nil, nil
}

// cookieOf returns the value of the cookie that holds p's session, or "".
func (v *Visit) cookieOf(p *kit.Principal) string {
	for _, value := range v.sessionCookies() {
		if held, err := v.section.Server.Params().Guard.AuthenticateCookie(v.Context(), value); err == nil && held.SessionID == p.SessionID {
			return value
		}
	}
	return ""
}

// endSessions ends the session in each of the browser's cookies, on behalf of its own user.
// One that was left alive would take the place of the session that the person has ended.
//
// successor, unless it is nil, is the session that replaces them. It takes over its user's grants,
// so that signing in again for one application does not sign the person out of the others.
func (v *Visit) endSessions(successor *kit.Principal) (failures error) {
	caller := kit.CallerFrom(v.Context())
	for _, value := range v.sessionCookies() {
		p, err := v.section.Server.Params().Guard.AuthenticateCookie(v.Context(), value)
		if traffic.IsRefusal(err) || err == nil && successor != nil && p.SessionID == successor.SessionID {
			continue
		}
		if err == nil && successor != nil {
			failures = errors.Join(failures, v.section.Grants.HandOver(v.Context(), p, successor))
		}
		if caller.Principal = p; err == nil {
			err = v.section.Auth.EndSession(kit.WithCaller(v.Context(), caller), p.TenantID, p.UserID, p.SessionID)
		}
		if !errors.Is(err, kit.ErrNotFound) {
			failures = errors.Join(failures, err)
		}
	}
	return failures
}
