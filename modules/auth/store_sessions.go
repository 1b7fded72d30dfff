package auth

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const sessionTable = "lk_sessions"

type sessionRow struct {
	TenantID string
	ID       string
	UserID   string
	Seed     string
	// Generation is the generation of the one refresh token that has not been used.
	Generation      int64
	Rotations       rotations
	Remember        bool
	AMR             database.List[string]
	Credentials     database.List[string]
	IPAddress       string
	UserAgent       string
	DeviceInfo      string
	DeviceToken     string
	AccessKeyID     string
	Narrowed        bool
	NarrowedTo      database.List[string]
	NotAfter        *time.Time
	AuthenticatedAt time.Time
	CreatedAt       time.Time
	LastRefreshedAt *time.Time
	LastUsedAt      *time.Time
	ExpiresAt       time.Time
	EndedAt         *time.Time
	EndReason       endReason

	// These are set where the session is a grant to a client. Its generation is 0 until it is redeemed.
	ClientID  string
	BrowserID string
	Offline   bool
	Terms     *delegation.Terms `gorm:"serializer:json"`

	// ImpersonatorID is set where an administrator acts as the user. BrowserID is then that administrator's own session.
	ImpersonatorID string

	// used is its last use as of when it was read.
	used time.Time
}

func (r sessionRow) liveAt(now time.Time) bool { return r.EndedAt == nil && now.Before(r.ExpiresAt) }

// limit returns the permissions that the session is limited to, or nil if it has all of its user's.
func (r sessionRow) limit() []string {
	if !r.Narrowed {
		return nil
	}
	return append([]string{}, r.NarrowedTo...)
}

func findSession(tx *database.Tx, id string) (sessionRow, error) {
	row, found, err := database.One[sessionRow](tx.Table(sessionTable).Where("id = ?", id))
	if err == nil && !found {
		err = errUnknownSession
	}
	row.used = row.lastUse()
	return row, err
}

func listSessions(tx *database.Tx, r *rules.Rules, userID string, now time.Time, page kit.Page) ([]sessionRow, kit.PageInfo, error) {
	return database.Paged[sessionRow](liveSessions(tx, r, userID, now), "client_id <> '', created_at DESC, id DESC", page)
}

func liveSessions(tx *database.Tx, r *rules.Rules, userID string, now time.Time) *gorm.DB {
	within, args := withinLimits(r, now)
	return tx.Table(sessionTable).Where(within, args...).Where("user_id = ? AND ended_at IS NULL AND expires_at > ? AND (client_id = '' OR generation > 0)", userID, now)
}

func insertSession(tx *database.Tx, r sessionRow) error {
	var terms *string
	if r.Terms != nil {
		text, err := json.Marshal(r.Terms)
		if err != nil {
			return err
		}
		terms = new(string(text))
	}
	return pipeline.In(tx).Queue("INSERT INTO "+sessionTable+` (tenant_id, id, user_id, seed, generation, rotations, remember, amr, credentials, ip_address, user_agent,
		device_info, device_token, access_key_id, narrowed, narrowed_to, not_after, authenticated_at, created_at, last_refreshed_at, last_used_at, expires_at,
		ended_at, end_reason, client_id, browser_id, offline, terms, impersonator_id)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21, $22, $23, $24, $25, $26, $27, $28, $29)`,
		r.TenantID, r.ID, r.UserID, r.Seed, r.Generation, string(r.Rotations), r.Remember, r.AMR, r.Credentials, r.IPAddress, r.UserAgent,
		r.DeviceInfo, r.DeviceToken, r.AccessKeyID, r.Narrowed, r.NarrowedTo, r.NotAfter, r.AuthenticatedAt, r.CreatedAt, r.LastRefreshedAt, r.LastUsedAt, r.ExpiresAt,
		r.EndedAt, string(r.EndReason), r.ClientID, r.BrowserID, r.Offline, terms, r.ImpersonatorID)
}

// rotateSession consumes the refresh token of a generation, if the session is active and that is its current generation.
func (m *AuthManager) rotateSession(ctx context.Context, session *sessionRow, generation int64, now time.Time) (bool, error) {
	changed, err := m.Params().Plumbing.WriteOne(ctx, session.TenantID, "UPDATE "+sessionTable+`
		SET generation = generation + 1, rotations = substr($1 || rotations, 1, $2), last_refreshed_at = $3, expires_at = $4
		WHERE tenant_id = $5 AND id = $6 AND generation = $7 AND ended_at IS NULL AND expires_at > $3`,
		string(rotationAt(now)), maxRotations*rotationWidth, now, session.ExpiresAt, session.TenantID, session.ID, generation)
	return changed == 1, err
}

// reauthMark is the prefix of a credential that did not open the session, but has re-authenticated it since.
const reauthMark = "+"

// noteReauth lets the removal of a credential reach the sessions that hold a reauth token from it.
func noteReauth(tx *database.Tx, session sessionRow, credentials []string) error {
	all := session.Credentials
	for _, name := range credentials {
		if !slices.Contains(all, reauthMark+name) {
			all = append(all, reauthMark+name)
		}
	}
	if len(all) == len(session.Credentials) {
		return nil
	}
	return tx.Table(sessionTable).Where("id = ?", session.ID).Update("credentials", all).Error
}

// anyOf is the entry among a session's credentials for an unidentified credential of a method.
func anyOf(method string) string { return method + ":*" }

// storeProof writes what a browser's re-authentication changes.
func storeProof(tx *database.Tx, session sessionRow) error {
	return tx.Table(sessionTable).Where("id = ?", session.ID).Updates(map[string]any{
		"seed": session.Seed, "amr": session.AMR, "credentials": session.Credentials, "authenticated_at": session.AuthenticatedAt,
	}).Error
}

// trimDevices empties the large device fields of all but a user's latest sessions that have such fields.
func trimDevices(tx *database.Tx, userID string, large, keep int) error {
	bulky := func() *gorm.DB {
		return tx.Table(sessionTable).Where("user_id = ? AND length(device_info) + length(device_token) > ?", userID, large)
	}
	return bulky().Where("id NOT IN (?)", bulky().Select("id").Order("created_at DESC, id DESC").Limit(keep)).
		Updates(map[string]any{"device_info": "", "device_token": ""}).Error
}

// sessionFilter picks all of a user's sessions, only one, all but one, or those of one access key or other credential.
type sessionFilter struct {
	userID, only, except, accessKeyID, credential string
	// oneFactor picks those that require_mfa would refuse.
	oneFactor bool
}

// listItem returns text as it is stored inside a database.List.
func listItem(text string) string {
	quoted, _ := json.Marshal(text) // Any string encodes.
	return string(quoted)
}

// endedSession is one that a statement has ended.
type endedSession struct {
	ID, UserID, ClientID string
	Generation           int64
}

func endWhere(tx *database.Tx, why endReason, now time.Time, condition string, args ...any) (ended []endedSession, err error) {
	err = tx.DB().Raw("UPDATE "+sessionTable+" SET ended_at = ?, end_reason = ? WHERE tenant_id = ? AND ended_at IS NULL AND "+condition+
		" RETURNING id, user_id, client_id, generation", append([]any{now, string(why), tx.TenantID()}, args...)...).Scan(&ended).Error
	return ended, err
}

// endSessions also ends the grants and the impersonations that last only as long as one of those sessions.
func endSessions(tx *database.Tx, which sessionFilter, why endReason, now time.Time) ([]endedSession, error) {
	query, args := "user_id = ? AND id <> ?", []any{which.userID, which.except}
	if which.except != "" { // A grant that is kept also needs its browser's session, with which it will end.
		query += " AND id NOT IN (SELECT browser_id FROM " + sessionTable + " WHERE tenant_id = ? AND id = ? AND NOT offline)"
		args = append(args, tx.TenantID(), which.except)
	}
	if which.only != "" {
		query, args = query+" AND id = ?", append(args, which.only)
	}
	if which.accessKeyID != "" {
		query, args = query+" AND access_key_id = ?", append(args, which.accessKeyID)
	}
	if which.oneFactor {
		query += " AND access_key_id = '' AND replace(replace(amr, ?, ''), ?, '') = amr"
		args = append(args, listItem("mfa"), listItem(rules.TrustedDevice))
	}
	const holds = "replace(credentials, ?, '') <> credentials"
	if method, _, single := strings.Cut(which.credential, ":"); single {
		// A session that lists no credential of that method may have been opened with any of them.
		query += " AND (" + holds + " OR " + holds + " OR " + holds + " OR replace(amr, ?, '') <> amr AND NOT " + holds + ")"
		args = append(args, listItem(which.credential), listItem(reauthMark+which.credential), listItem(anyOf(method)), listItem(method), `"`+method+":")
	} else if method != "" {
		query, args = query+" AND (replace(amr, ?, '') <> amr OR "+holds+")", append(args, listItem(method), `"`+method+":")
	}
	ended, err := endWhere(tx, why, now, query, args...)
	if err == nil && len(ended) > 0 {
		var acting []endedSession
		acting, err = endImpersonations(tx, which.userID, why, now)
		ended = append(ended, acting...)
	}
	var browsers []string
	for _, s := range ended {
		if s.ClientID == "" {
			browsers = append(browsers, s.ID)
		}
	}
	if err != nil || which == (sessionFilter{userID: which.userID, except: which.except}) { // That has left no grant to end.
		return ended, err
	}
	for some := range slices.Chunk(browsers, 500) {
		grants, err := endWhere(tx, why, now, "user_id = ? AND id <> ? AND NOT offline AND browser_id IN ?", which.userID, which.except, some)
		if ended = append(ended, grants...); err != nil {
			return nil, err
		}
	}
	return ended, nil
}
