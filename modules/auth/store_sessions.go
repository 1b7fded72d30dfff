package auth

import (
	"errors"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const sessionTable = "lk_sessions"

type sessionRow struct {
	TenantID string
	ID       string
	UserID   string
	Seed     string
	// Generation is that of the one refresh token that is not spent.
	Generation int64
	// Rotations holds when the tokens before it were spent, the latest first.
	Rotations       database.List[time.Time]
	Remember        bool
	AMR             database.List[string]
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
	ExpiresAt       time.Time
	EndedAt         *time.Time
	EndReason       endReason
}

func (r sessionRow) liveAt(now time.Time) bool { return r.EndedAt == nil && now.Before(r.ExpiresAt) }

// limit returns the most that the session may hold, or nil for whatever its user does.
func (r sessionRow) limit() []string {
	if !r.Narrowed {
		return nil
	}
	return append([]string{}, r.NarrowedTo...)
}

// sessionState is what a token check needs of a session. A refresh changes none
// of it, and so writes nothing to the change feed.
type sessionState struct {
	userID          string
	live            bool
	authenticatedAt time.Time
	accessKeyID     string
	limit           []string
}

func loadSessionState(tx *database.Tx, id string) (sessionState, error) {
	row, err := findSession(tx, id)
	if errors.Is(err, errUnknownSession) {
		return sessionState{}, ErrSessionNotFound
	}
	return sessionState{
		userID: row.UserID, live: row.EndedAt == nil, authenticatedAt: row.AuthenticatedAt, accessKeyID: row.AccessKeyID, limit: row.limit(),
	}, err
}

func findSession(tx *database.Tx, id string) (sessionRow, error) {
	row, found, err := database.One[sessionRow](tx.Table(sessionTable).Where("id = ?", id))
	if err == nil && !found {
		err = errUnknownSession
	}
	return row, err
}

func listSessions(tx *database.Tx, userID string, now time.Time, page kit.Page) ([]sessionRow, kit.PageInfo, error) {
	live := tx.Table(sessionTable).Where("user_id = ? AND ended_at IS NULL AND expires_at > ?", userID, now)
	return database.Paged[sessionRow](live, "created_at DESC, id DESC", page)
}

func insertSession(tx *database.Tx, row sessionRow) error {
	return tx.DB().Table(sessionTable).Create(&row).Error
}

// rotateSession stores next if the session is live and still one generation behind it.
func rotateSession(tx *database.Tx, next sessionRow) (bool, error) {
	result := tx.DB().Exec("UPDATE "+sessionTable+` SET generation = ?, rotations = ?, last_refreshed_at = ?, expires_at = ?
		WHERE tenant_id = ? AND id = ? AND generation = ? AND ended_at IS NULL`,
		next.Generation, next.Rotations, next.LastRefreshedAt, next.ExpiresAt, tx.TenantID(), next.ID, next.Generation-1)
	return result.RowsAffected == 1, result.Error
}

// sessionFilter picks all of a user's sessions, only one, all but one, or those of one access key.
type sessionFilter struct{ userID, only, except, accessKeyID string }

// endSessions returns the ids of the sessions that this call ended.
func endSessions(tx *database.Tx, which sessionFilter, why endReason, now time.Time) (ids []string, err error) {
	query := "UPDATE " + sessionTable + " SET ended_at = ?, end_reason = ? WHERE tenant_id = ? AND user_id = ? AND id <> ? AND ended_at IS NULL"
	args := []any{now, string(why), tx.TenantID(), which.userID, which.except}
	if which.only != "" {
		query, args = query+" AND id = ?", append(args, which.only)
	}
	if which.accessKeyID != "" {
		query, args = query+" AND access_key_id = ?", append(args, which.accessKeyID)
	}
	err = tx.DB().Raw(query+" RETURNING id", args...).Scan(&ids).Error
	return ids, err
}
