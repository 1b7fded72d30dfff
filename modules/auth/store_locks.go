package auth

import (
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/modules/database"
)

// These implement custody.Locks. A user has a row for each count, and is locked while any of them is.

func (m *AuthManager) runningLocks(tx *database.Tx) *gorm.DB {
	return tx.Table(lockoutTable).Where("locked_to > ?", m.Now())
}

func (m *AuthManager) lockedUntil(tx *database.Tx, userIDs []string) (map[string]time.Time, error) {
	subjects := make([]string, len(userIDs))
	for i, id := range userIDs {
		subjects[i] = accountOf(id).subject
	}
	var rows []failureCount
	err := m.runningLocks(tx).Where("subject IN ?", subjects).Order("locked_to").Find(&rows).Error
	ends := map[string]time.Time{}
	for _, row := range rows {
		ends[strings.TrimPrefix(row.Subject, "user:")] = row.LockedTo.UTC()
	}
	return ends, err
}

// lockedUsers asks for a range of the primary key, which leaves out the counts of unknown names. ";" follows ":".
func (m *AuthManager) lockedUsers(tx *database.Tx) *gorm.DB {
	return m.runningLocks(tx).Select("substr(subject, length('user:') + 1)").Where("subject > 'user:' AND subject < 'user;'")
}
