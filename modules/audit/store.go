package audit

import (
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
)

const table = "lk_audit_logs"

type entryRow struct {
	TenantID       string
	CreatedAt      time.Time
	ID             string
	ActorID        string
	AccessKeyID    string
	ImpersonatorID string
	ActionType     string
	ResourceType   string
	ResourceID     string
	Metadata       string
	Personal       string
	IPAddress      string
	UserAgent      string
	RequestID      string
}

func insertEntry(tx *database.Tx, r entryRow) error {
	return pipeline.In(tx).Queue("INSERT INTO "+table+` (tenant_id, created_at, id, actor_id, access_key_id, impersonator_id, action_type, resource_type, resource_id,
		metadata, personal, ip_address, user_agent, request_id) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)`,
		r.TenantID, r.CreatedAt, r.ID, r.ActorID, r.AccessKeyID, r.ImpersonatorID, r.ActionType, r.ResourceType, r.ResourceID,
		r.Metadata, r.Personal, r.IPAddress, r.UserAgent, r.RequestID)
}

func filtered(tx *database.Tx, q Query) *gorm.DB {
	query := tx.Table(table)
	for _, filter := range [][2]string{
		{"actor_id", q.ActorID}, {"access_key_id", q.AccessKeyID}, {"impersonator_id", q.ImpersonatorID},
		{"action_type", q.ActionType}, {"resource_type", q.ResourceType}, {"resource_id", q.ResourceID},
	} {
		if column, value := filter[0], filter[1]; value != "" {
			query = query.Where(column+" = ?", value)
		}
	}
	if q.AccessKeyID != "" { // The index is partial, and the planner uses it only if the query repeats its condition.
		query = query.Where("access_key_id <> ''")
	}
	if q.ImpersonatorID != "" {
		query = query.Where("impersonator_id <> ''")
	}
	if !q.From.IsZero() {
		query = query.Where("created_at >= ?", q.From.UTC())
	}
	if !q.To.IsZero() {
		query = query.Where("created_at <= ?", q.To.UTC())
	}
	return query
}

func countEntries(tx *database.Tx, q Query) (n int64, err error) {
	err = filtered(tx, q).Count(&n).Error
	return n, err
}

func matching(tx *database.Tx, q Query) *gorm.DB {
	return filtered(tx, q).Order("created_at DESC, id DESC").Limit(q.Limit).Offset(q.Offset)
}

func listEntries(tx *database.Tx, q Query) (rows []entryRow, err error) {
	err = matching(tx, q).Find(&rows).Error
	return rows, err
}

// blankUser removes a deleted user's personal data. It keeps the IP address of an administrator who acted on the user, since that is the
// administrator's. An entry with no actor, such as a failed sign-in, may have the user's own, so that is removed.
func blankUser(tx *database.Tx, userID string) error {
	for _, own := range []string{"actor_id = ? AND impersonator_id = ''", "impersonator_id = ? AND impersonator_id <> ''"} {
		if err := tx.DB().Exec("UPDATE "+table+" SET ip_address = '', user_agent = '' WHERE tenant_id = ? AND "+own, tx.TenantID(), userID).Error; err != nil {
			return err
		}
	}
	return tx.DB().Exec("UPDATE "+table+` SET personal = '',
		ip_address = CASE actor_id WHEN '' THEN '' ELSE ip_address END,
		user_agent = CASE actor_id WHEN '' THEN '' ELSE user_agent END
		WHERE tenant_id = ? AND resource_id = ? AND substr(resource_type, 1, 4) = 'user'`, tx.TenantID(), userID).Error
}

// maxDistinct bounds the list, in case a program puts something unique into each event's name.
const maxDistinct = 300

// distinctValues steps through a column's index from one value to the next. DISTINCT would read every entry.
// column never comes from a client.
func distinctValues(tx *database.Tx, column string) (values []string, err error) {
	least := "SELECT min(" + column + ") FROM " + table + " WHERE tenant_id = ? AND " + column
	err = tx.DB().Raw(`WITH RECURSIVE steps(name, n) AS (
			SELECT (`+least+` > ''), 1
			UNION ALL SELECT (`+least+` > steps.name), n + 1 FROM steps WHERE name IS NOT NULL AND n < ?
		) SELECT name FROM steps WHERE name IS NOT NULL`, tx.TenantID(), tx.TenantID(), maxDistinct).Scan(&values).Error
	return values, err
}
