package auth

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Session is one signed-in device.
type Session struct {
	ID              string          `json:"id"`
	UserID          string          `json:"user_id"`
	Roles           []string        `json:"roles"`
	AMR             []string        `json:"amr" doc:"The authentication methods that the user signed in with, such as pwd and mfa."`
	IPAddress       string          `json:"ip_address" doc:"The client's IP address at sign-in."`
	UserAgent       string          `json:"user_agent" doc:"The client's User-Agent header at sign-in."`
	DeviceInfo      json.RawMessage `json:"device_info" doc:"The device_info that the client sent at sign-in, or null."`
	DeviceToken     string          `json:"device_token" doc:"The device_token that the client sent at sign-in. Empty if the caller uses an access key or is impersonating the user."`
	AccessKeyID     string          `json:"access_key_id,omitempty" doc:"The id of the access key that opened the session, if one did."`
	ClientID        string          `json:"client_id,omitempty" doc:"The id of the OpenID Connect client, if the session is a grant to one."`
	ClientName      string          `json:"client_name,omitempty" doc:"The name that the client had when the user authorized it."`
	ImpersonatorID  string          `json:"impersonator_id,omitempty" doc:"The id of the administrator, if the session is an impersonation."`
	CreatedAt       time.Time       `json:"created_at"`
	LastRefreshedAt *time.Time      `json:"last_refreshed_at" doc:"When the session's tokens were last refreshed, or null if they never were."`
	ExpiresAt       time.Time       `json:"expires_at"`
	Remember        bool            `json:"remember" doc:"Whether the user asked at sign-in to stay signed in for longer."`
	Current         bool            `json:"current" doc:"Whether this is the session that made the request."`
}

func (r sessionRow) session(ctx context.Context, roles []string) Session {
	s := Session{
		ID: r.ID, UserID: r.UserID, Roles: roles, AMR: r.AMR, IPAddress: r.IPAddress, UserAgent: r.UserAgent, Remember: r.Remember, ImpersonatorID: r.ImpersonatorID,
		DeviceToken: r.DeviceToken, AccessKeyID: r.AccessKeyID, CreatedAt: r.CreatedAt, LastRefreshedAt: r.LastRefreshedAt, ExpiresAt: r.ExpiresAt,
	}
	if r.Terms != nil {
		s.ClientID, s.ClientName = r.ClientID, r.Terms.ClientName
	}
	if r.Narrowed {
		s.Roles = []string{}
	}
	if r.DeviceInfo != "" {
		s.DeviceInfo = json.RawMessage(r.DeviceInfo)
	}
	if caller := kit.CallerFrom(ctx).Principal; caller != nil {
		s.Current = caller.SessionID == r.ID
		if caller.AccessKeyID != "" || caller.ImpersonatorID != "" { // A device token lets its holder push messages to the device.
			s.DeviceToken = ""
		}
	}
	return s
}

func (m *AuthManager) readSession(ctx context.Context, tenantID, id string) (session sessionRow, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		session, err = findSession(tx, id)
		return err
	})
	return session, err
}

func (m *AuthManager) cachedSession(ctx context.Context, tenantID, id string) (sessionRow, error) {
	return m.sessions.Get(ctx, tenantID, id)
}

// Session returns the session of a signed-in user.
func (m *AuthManager) Session(ctx context.Context, p *kit.Principal) (Session, error) {
	row, err := m.readSession(ctx, p.TenantID, p.SessionID)
	if errors.Is(err, errUnknownSession) {
		err = ErrSessionNotFound
	}
	return row.session(ctx, p.Roles), err
}

// SessionList is a page of sessions.
type SessionList struct {
	kit.PageInfo
	Sessions []Session `json:"sessions"`
}

// Sessions returns a page of a user's active sessions, newest first. Grants to OpenID Connect clients come after the others.
func (m *AuthManager) Sessions(ctx context.Context, tenantID, userID string, page kit.Page) (SessionList, error) {
	list := SessionList{Sessions: []Session{}}
	r, err := m.Params().Rules.Of(ctx, tenantID)
	if err != nil {
		return list, err
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		u, err := m.Params().Users.Get(tx.Context(), tenantID, userID)
		if err != nil {
			return err
		}
		var rows []sessionRow
		rows, list.PageInfo, err = listSessions(tx, r, userID, m.Now(), page.WithDefaultSize(kit.MaxPageSize))
		for _, row := range rows {
			list.Sessions = append(list.Sessions, row.session(ctx, u.Roles))
		}
		return err
	})
	return list, err
}

// HoldOwn is UserManager.Hold for a signed-in user who is changing their own credentials. It checks the session again,
// so that a request which a password reset has overtaken cannot add anything.
func (m *AuthManager) HoldOwn(tx *database.Tx, p *kit.Principal) (user.User, error) {
	if p.AccessKeyID != "" {
		return user.User{}, user.ErrKeyOnOwner
	}
	if err := authority.InPerson(p); err != nil {
		return user.User{}, err
	}
	u, err := m.Params().Users.Hold(tx, p.UserID)
	if err != nil && !errors.Is(err, user.ErrNotFound) {
		return u, err
	}
	return u, m.confirmSession(tx, p)
}

func (m *AuthManager) confirmSession(tx *database.Tx, p *kit.Principal) error {
	if hash, is := setUpHashOf(p); is {
		_, _, err := m.goodSetUp(tx, hash)
		return err
	}
	session, err := m.sessions.Get(tx.Context(), tx.TenantID(), p.SessionID)
	if err == nil && session.EndedAt != nil {
		err = ErrSessionNotFound
	}
	return err
}
