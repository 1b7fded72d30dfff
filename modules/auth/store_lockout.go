package auth

import (
	"time"

	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
)

const (
	lockoutTable = "lk_lockouts"
	originTable  = "lk_known_origins"
)

// failureCount is the failures in a row against one subject from one origin.
// Once it expires it counts as none.
type failureCount struct {
	TenantID  string `gorm:"primaryKey"`
	Subject   string `gorm:"primaryKey"`
	Origin    string `gorm:"primaryKey"`
	Failures  int
	LockedTo  time.Time
	ExpiresAt time.Time
}

// codeOrigin stands for every origin, in the count of wrong codes.
const codeOrigin = "code"

// mailboxOrigin marks an account whose email address is locked out of emailed codes. The real count is kept under a hash of the
// email address, where a list of users could not find it. The mark itself refuses nobody.
const mailboxOrigin = "mailbox"

type counts struct{ passwords, codes failureCount }

// findCounts returns the counts of wrong passwords and codes. For passwords that is origin's own count if the owner has signed in from
// there, and otherwise the one that all strangers share. It runs the same query for an unknown account.
func findCounts(tx *database.Tx, who account, origin string, now time.Time) (counts, error) {
	none := failureCount{TenantID: tx.TenantID(), Subject: who.subject}
	c := counts{passwords: none, codes: none}
	c.codes.Origin = codeOrigin
	// There is one row at least, which says whose count applies.
	err := pipeline.In(tx).Run(pipeline.Statement{
		SQL: `SELECT own, coalesce(origin, ''), coalesce(failures, 0), locked_to, expires_at
			FROM (SELECT coalesce(max(origin), '') AS own FROM ` + originTable + ` WHERE tenant_id = $1 AND user_id = $2 AND origin = $3 AND expires_at > $4) AS known
			LEFT JOIN ` + lockoutTable + ` ON tenant_id = $1 AND subject = $5 AND origin IN (own, $6) AND expires_at > $4`,
		Args: []any{tx.TenantID(), who.userID, origin, now, who.subject, codeOrigin},
		Each: func(row pipeline.Row) error {
			var lockedTo, expiresAt *time.Time
			found := none
			if err := row.Scan(&c.passwords.Origin, &found.Origin, &found.Failures, &lockedTo, &expiresAt); err != nil || lockedTo == nil {
				return err
			}
			if found.LockedTo, found.ExpiresAt = *lockedTo, *expiresAt; found.Origin == codeOrigin {
				c.codes = found
			} else {
				c.passwords = found
			}
			return nil
		},
	})
	return c, err
}

func findCount(tx *database.Tx, who account, origin string, now time.Time) (failureCount, error) {
	count, _, err := database.One[failureCount](tx.Table(lockoutTable).Where("subject = ? AND origin = ? AND expires_at > ?", who.subject, origin, now))
	count.TenantID, count.Subject, count.Origin = tx.TenantID(), who.subject, origin
	return count, err
}

func putCount(tx *database.Tx, count failureCount) error {
	return tx.DB().Table(lockoutTable).Clauses(clause.OnConflict{UpdateAll: true}).Create(&count).Error
}

// countRefusal reports whether a user has been refused for a reason fewer than limit times since the count began.
func countRefusal(tx *database.Tx, userID, reason string, limit int, now, until time.Time) (bool, error) {
	result := tx.DB().Exec("INSERT INTO "+lockoutTable+` AS c (tenant_id, subject, origin, failures, locked_to, expires_at) VALUES (?, ?, ?, 1, ?, ?)
		ON CONFLICT (tenant_id, subject, origin) DO UPDATE SET
			failures = CASE WHEN c.expires_at > excluded.locked_to THEN c.failures + 1 ELSE 1 END,
			expires_at = CASE WHEN c.expires_at > excluded.locked_to THEN c.expires_at ELSE excluded.expires_at END
		WHERE c.failures < ? OR c.expires_at <= excluded.locked_to`,
		tx.TenantID(), accountOf(userID).subject, "refused:"+reason, now, until, limit)
	return result.RowsAffected == 1, result.Error
}

func clearCount(tx *database.Tx, count failureCount) error {
	return tx.Table(lockoutTable).Where("subject = ? AND origin = ?", count.Subject, count.Origin).Delete(nil).Error
}

func clearCounts(tx *database.Tx, who account) error {
	return tx.Table(lockoutTable).Where("subject = ?", who.subject).Delete(nil).Error
}

func clearPasswordCounts(tx *database.Tx, who account) error {
	return tx.Table(lockoutTable).Where("subject = ? AND origin NOT IN (?, ?)", who.subject, codeOrigin, mailboxOrigin).Delete(nil).Error
}

// putOrigin notes an origin, and keeps only the user's latest ones.
func putOrigin(tx *database.Tx, userID, origin string, expires time.Time, keep int) (known bool, err error) {
	var renewed int64
	err = pipeline.In(tx).Run(pipeline.Statement{
		SQL:  "UPDATE " + originTable + " SET expires_at = $1 WHERE tenant_id = $2 AND user_id = $3 AND origin = $4",
		Args: []any{expires, tx.TenantID(), userID, origin}, Changed: &renewed,
	})
	if err != nil || renewed > 0 {
		return true, err
	}
	err = tx.DB().Exec("INSERT INTO "+originTable+` (tenant_id, user_id, origin, expires_at) VALUES (?, ?, ?, ?)
		ON CONFLICT (tenant_id, user_id, origin) DO UPDATE SET expires_at = excluded.expires_at`,
		tx.TenantID(), userID, origin, expires).Error
	if err != nil {
		return false, err
	}
	latest := tx.Table(originTable).Select("origin").Where("user_id = ?", userID).Order("expires_at DESC").Limit(keep)
	return false, tx.Table(originTable).Where("user_id = ? AND origin NOT IN (?)", userID, latest).Delete(nil).Error
}

func forgetOrigins(tx *database.Tx, userID string) error {
	return tx.Table(originTable).Where("user_id = ?", userID).Delete(nil).Error
}
