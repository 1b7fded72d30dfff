package user

import (
	"time"

	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

func countHolders(tx *database.Tx, roleKey string) (n int64, err error) {
	err = tx.Table(assignments).Where("role_key = ?", roleKey).Count(&n).Error
	return n, err
}

func insertAssignment(tx *database.Tx, userID, roleKey string, at time.Time, actor *kit.Principal) error {
	by := ""
	if actor != nil {
		by = actor.UserID
	}
	return pipeline.In(tx).Queue("INSERT INTO "+assignments+" (tenant_id, user_id, role_key, assigned_at, assigned_by) VALUES ($1, $2, $3, $4, $5)",
		tx.TenantID(), userID, roleKey, at, by)
}

func deleteAssignment(tx *database.Tx, userID, roleKey string) error {
	return tx.Table(assignments).Where("user_id = ? AND role_key = ?", userID, roleKey).Delete(nil).Error
}

type assignmentRow struct {
	TenantID   string
	UserID     string
	RoleKey    string
	AssignedAt time.Time
	AssignedBy string
}

func listAssignments(tx *database.Tx, userIDs ...string) (rows []assignmentRow, err error) {
	err = tx.Table(assignments).Where("user_id IN ?", userIDs).Order("user_id, role_key").Find(&rows).Error
	return rows, err
}

func otherActiveAdminExists(tx *database.Tx, userID string, verified bool) (bool, error) {
	var ids []string
	err := tx.DB().Raw(`SELECT u.id FROM `+assignments+` a CROSS JOIN `+users+` u
		WHERE a.tenant_id = ? AND a.role_key = ? AND a.user_id <> ?
		AND u.tenant_id = a.tenant_id AND u.id = a.user_id AND u.status = ? AND (u.email_verified_at IS NOT NULL OR ?) LIMIT 1`,
		tx.TenantID(), rbac.AdminRole, userID, string(Active), !verified).Scan(&ids).Error
	return len(ids) > 0, err
}
