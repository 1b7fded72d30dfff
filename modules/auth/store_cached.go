package auth

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/internal/rules"
)

const selectSession = `SELECT user_id, seed, remember, amr, credentials, access_key_id, narrowed, narrowed_to, not_after, authenticated_at, created_at,
	last_refreshed_at, last_used_at, expires_at, ended_at, end_reason, client_id, browser_id, offline, coalesce(terms, ''), impersonator_id
	FROM ` + sessionTable + ` WHERE tenant_id = $1 AND id = $2`

// querySession reads a session for the cache. It omits what a refresh changes, so that a refresh writes nothing to the change feed, and what
// only lists show. ExpiresAt is the current value, which stays correct only for a browser's session.
func querySession(tenantID, id string) (pipeline.Statement, func() (sessionRow, error)) {
	var (
		r     = sessionRow{TenantID: tenantID, ID: id}
		found bool
	)
	scan := func(row pipeline.Row) error {
		var terms string
		err := row.Scan(&r.UserID, &r.Seed, &r.Remember, &r.AMR, &r.Credentials, &r.AccessKeyID, &r.Narrowed, &r.NarrowedTo, &r.NotAfter, &r.AuthenticatedAt, &r.CreatedAt,
			&r.LastRefreshedAt, &r.LastUsedAt, &r.ExpiresAt, &r.EndedAt, (*string)(&r.EndReason), &r.ClientID, &r.BrowserID, &r.Offline, &terms, &r.ImpersonatorID)
		if err == nil && terms != "" {
			err = json.Unmarshal([]byte(terms), &r.Terms)
		}
		r.used, r.LastRefreshedAt, r.LastUsedAt = r.lastUse(), nil, nil
		// An enforced connection is the only rule that asks for a credential.
		r.Credentials = slices.DeleteFunc(r.Credentials, func(name string) bool { return !strings.HasPrefix(name, rules.CompanyCredential) })
		found = err == nil
		return err
	}
	return pipeline.Statement{SQL: selectSession, Args: []any{tenantID, id}, Each: scan}, func() (sessionRow, error) {
		if !found {
			return sessionRow{}, ErrSessionNotFound
		}
		return r, nil
	}
}

func (r *sessionRow) lastUse() time.Time {
	return slices.MaxFunc([]time.Time{*cmp.Or(r.LastUsedAt, &r.CreatedAt), *cmp.Or(r.LastRefreshedAt, &r.CreatedAt)}, time.Time.Compare)
}

var sessionCodec = cache.Codec[sessionRow]{
	Pack: func(w packed.Writer, s sessionRow) packed.Writer {
		w = w.Flags(s.Remember, s.Narrowed, s.Offline, s.Terms != nil).
			Texts(s.UserID, s.Seed, s.AccessKeyID, string(s.EndReason), s.ClientID, s.BrowserID, s.ImpersonatorID).
			List(s.AMR).List(s.Credentials).List(s.NarrowedTo).
			OptionalTime(s.NotAfter).OptionalTime(s.EndedAt).Time(s.AuthenticatedAt).Time(s.CreatedAt).Time(s.ExpiresAt).Time(s.used)
		if t := s.Terms; t != nil {
			w = w.Flags(t.FirstParty, t.Public).Texts(t.ClientName).List(t.Scopes).List(t.Dropped).List(t.Resources)
		}
		return w
	},
	Unpack: func(tenantID, id string, r packed.Reader) (s sessionRow) {
		var hasTerms bool
		s.TenantID, s.ID = tenantID, id
		r.Flags(&s.Remember, &s.Narrowed, &s.Offline, &hasTerms)
		s.UserID, s.Seed, s.AccessKeyID, s.EndReason, s.ClientID, s.BrowserID, s.ImpersonatorID = r.Text(), r.Text(), r.Text(), endReason(r.Text()), r.Text(), r.Text(), r.Text()
		s.AMR, s.Credentials, s.NarrowedTo = r.List(), r.List(), r.List()
		s.NotAfter, s.EndedAt, s.AuthenticatedAt, s.CreatedAt, s.ExpiresAt, s.used = r.OptionalTime(), r.OptionalTime(), r.Time(), r.Time(), r.Time(), r.Time()
		if hasTerms {
			t := new(delegation.Terms)
			r.Flags(&t.FirstParty, &t.Public)
			t.ClientName, t.Scopes, t.Dropped, t.Resources = r.Text(), r.List(), r.List(), r.List()
			s.Terms = t
		}
		return s
	},
}
