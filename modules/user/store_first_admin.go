package user

import (
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/rbac"
)

func noteFirstAdmin(tx *database.Tx, id string) error {
	return tx.Table(firstAdmins).Updates(map[string]any{"user_id": id, "first_password": true}).Error
}

func forgetFirstPassword(tx *database.Tx, id string) error {
	return tx.Table(firstAdmins).Where("user_id = ? AND first_password", id).Update("first_password", false).Error
}

// administrator is an active holder of the admin role.
type administrator struct {
	ID, Email, Username string
	// First is true for the administrator that the server created.
	First, FirstPassword bool
	// Exposed is true where a password alone signs them in.
	Exposed bool
}

// listAdministrators returns up to limit administrators, starting with the one that the server created and then those who are exposed.
func listAdministrators(tx *database.Tx, limit int) (found []administrator, err error) {
	err = tx.DB().Raw(`SELECT u.id, u.email, u.username, f.user_id IS NOT NULL AS first, coalesce(f.first_password, false) AS first_password,
			u.password_hash <> '' AND NOT u.mfa_enabled AS exposed
		FROM `+assignments+` a JOIN `+users+` u ON u.tenant_id = a.tenant_id AND u.id = a.user_id
		LEFT JOIN `+firstAdmins+` f ON f.tenant_id = u.tenant_id AND f.user_id = u.id
		WHERE a.tenant_id = ? AND a.role_key = ? AND u.status = ? ORDER BY "first" DESC, exposed DESC, u.email_key LIMIT ?`,
		tx.TenantID(), rbac.AdminRole, string(Active), limit).Scan(&found).Error
	return found, err
}
