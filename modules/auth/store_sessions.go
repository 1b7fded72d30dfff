package auth

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/bounded"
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

// loadSession returns a session as it is cached: without what a refresh changes,
// so that one writes nothing to the change feed, and without what only lists show.
// ExpiresAt is as of now, and stays true only for a browser's session.
func loadSession(tx *database.Tx, id string) (*sessionRow, error) {
	row, err := findSession(tx, id)
	if errors.Is(err, errUnknownSession) {
		return nil, ErrSessionNotFound
	}
	row.Generation, row.Rotations, row.LastRefreshedAt, row.Credentials = 0, "", nil, nil
	row.IPAddress, row.UserAgent, row.DeviceInfo, row.DeviceToken = "", "", "", ""
	bounded.Pack(&row.TenantID, &row.ID, &row.UserID, &row.Seed)
	return &row, err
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

// rotateSession spends the token of a generation, if the session is live and that is its present one.
func (m *AuthManager) rotateSession(ctx context.Context, session *sessionRow, generation int64, now time.Time) (bool, error) {
	changed, err := m.Params().Plumbing.WriteOne(ctx, session.TenantID, "UPDATE "+sessionTable+`
		SET generation = generation + 1, rotations = substr($1 || rotations, 1, $2), last_refreshed_at = $3, expires_at = $4
		WHERE tenant_id = $5 AND id = $6 AND generation = $7 AND ended_at IS NULL AND expires_at > $3`,
		string(rotationAt(now)), maxRotations*rotationWidth, now, session.ExpiresAt, session.TenantID, session.ID, generation)
	return changed == 1, err
}

// reauthMark starts a session's credential that did not open it, but has made it fresh since.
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

// trimDevices empties the large device fields of all but a user's latest sessions that have such fields.
func trimDevices(tx *database.Tx, userID string, large, keep int) error {
	bulky := func() *gorm.DB {
		return tx.Table(sessionTable).Where("user_id = ? AND length(device_info) + length(device_token) > ?", userID, large)
	}
	return bulky().Where("id NOT IN (?)", bulky().Select("id").Order("created_at DESC, id DESC").Limit(keep)).
		Updates(map[string]any{"device_info": "", "device_token": ""}).Error
}

// sessionFilter picks all of a user's sessions, only one, all but one, or those of one access key or other credential.
type sessionFilter struct{ userID, only, except, accessKeyID, credential string }

// listItem is how text stands in a database.List.
func listItem(text string) string {
	quoted, _ := json.Marshal(text) // Any string encodes.
	return string(quoted)
}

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
	const holds = "replace(credentials, ?, '') <> credentials"
	if method, _, single := strings.Cut(which.credential, ":"); single {
		// A session that names none of its credentials of that method may have come by any.
		query += " AND (" + holds + " OR " + holds + " OR replace(amr, ?, '') <> amr AND NOT " + holds + ")"
		args = append(args, listItem(which.credential), listItem(reauthMark+which.credential), listItem(method), `"`+method+":")
	} else if method != "" {
		query, args = query+" AND replace(amr, ?, '') <> amr", append(args, listItem(method))
	}
	err = tx.DB().Raw(query+" RETURNING id", args...).Scan(&ids).Error
	return ids, err
}
