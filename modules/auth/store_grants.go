package auth

import (
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
)

func listGrants(tx *database.Tx, r *rules.Rules, userID string, now time.Time) (rows []sessionRow, err error) {
	err = liveSessions(tx, r, userID, now).Where("client_id <> ''").Order("created_at, id").Find(&rows).Error
	return rows, err
}

func endGrants(tx *database.Tx, which delegation.Filter, now time.Time) ([]endedSession, error) {
	// The index is partial, and the planner uses it only if the query repeats its condition.
	const ofClient = "client_id <> '' AND client_id = ?"
	switch {
	case which.ID != "":
		return endWhere(tx, endedByProvider, now, ofClient+" AND id = ?", which.ClientID, which.ID)
	case which.UserID != "":
		return endWhere(tx, endedByProvider, now, ofClient+" AND user_id = ?", which.ClientID, which.UserID)
	}
	batch := tx.Table(sessionTable).Select("id").Where(ofClient+" AND ended_at IS NULL", which.ClientID).Limit(delegation.EndBatch)
	return endWhere(tx, endedByProvider, now, "id IN (?)", batch)
}

// moveGrants moves grants to another browser session, and returns their ids. Ended grants move too,
// since their ID tokens still identify this browser at sign-out.
func moveGrants(tx *database.Tx, from string, to sessionRow, now time.Time) (ids []string, err error) {
	under := func() *gorm.DB {
		return tx.Table(sessionTable).Where("user_id = ? AND browser_id = ?", to.UserID, from)
	}
	if err := under().Pluck("id", &ids).Error; err != nil || len(ids) == 0 {
		return nil, err
	}
	if err := under().Where("NOT offline").Update("not_after", to.ExpiresAt).Error; err != nil {
		return nil, err
	}
	if err := under().Where("NOT offline AND generation > 0 AND expires_at > ?", now).Update("expires_at", to.ExpiresAt).Error; err != nil {
		return nil, err
	}
	return ids, under().Update("browser_id", to.ID).Error
}
