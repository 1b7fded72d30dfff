package mfa

import (
	"errors"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/modules/database"
)

const (
	factorTable    = "lk_mfa_factors"
	backupTable    = "lk_mfa_backup_codes"
	challengeTable = "lk_mfa_challenges"
)

type factorRow struct {
	TenantID         string `gorm:"primaryKey"`
	UserID           string `gorm:"primaryKey"`
	Secret           []byte
	LastStep         int64
	Pending          []byte
	PendingExpiresAt *time.Time
}

func (f factorRow) sealContext() string { return f.TenantID + " " + f.UserID }

func ofUser(tx *database.Tx, table, userID string) *gorm.DB {
	return tx.Table(table).Where("user_id = ?", userID)
}

// findFactor returns a row with no secrets if the user has no factor.
func findFactor(tx *database.Tx, userID string) (factorRow, error) {
	f, _, err := database.One[factorRow](ofUser(tx, factorTable, userID))
	f.TenantID, f.UserID = tx.TenantID(), userID
	return f, err
}

func putFactor(tx *database.Tx, f factorRow) error {
	return tx.DB().Table(factorTable).Clauses(clause.OnConflict{UpdateAll: true}).Create(&f).Error
}

func deleteFactor(tx *database.Tx, userID string) error {
	return errors.Join(ofUser(tx, factorTable, userID).Delete(nil).Error, ofUser(tx, backupTable, userID).Delete(nil).Error)
}

type backupRow struct {
	TenantID string
	UserID   string
	Hash     []byte
	Used     bool
}

func listBackupCodes(tx *database.Tx, userID string) (rows []backupRow, err error) {
	err = ofUser(tx, backupTable, userID).Find(&rows).Error
	return rows, err
}

func markBackupCode(tx *database.Tx, row backupRow, used bool) error {
	return ofUser(tx, backupTable, row.UserID).Where("hash = ?", row.Hash).Update("used", used).Error
}

func replaceBackupCodes(tx *database.Tx, userID string, rows []backupRow) error {
	if err := ofUser(tx, backupTable, userID).Delete(nil).Error; err != nil {
		return err
	}
	return tx.DB().Table(backupTable).Create(rows).Error
}

type challengeRow struct {
	TenantID  string
	Hash      []byte
	UserID    string
	Proof     string
	TriesLeft int
	ExpiresAt time.Time
}

// insertChallenge keeps only the user's newest challenges, up to keep.
func insertChallenge(tx *database.Tx, row challengeRow, keep int) error {
	latest := ofUser(tx, challengeTable, row.UserID).Select("hash").Order("expires_at DESC").Limit(keep - 1)
	if err := ofUser(tx, challengeTable, row.UserID).Where("hash NOT IN (?)", latest).Delete(nil).Error; err != nil {
		return err
	}
	return tx.DB().Table(challengeTable).Create(&row).Error
}

func findChallenge(tx *database.Tx, hash []byte) (challengeRow, error) {
	row, found, err := database.One[challengeRow](tx.Table(challengeTable).Where("hash = ?", hash))
	if err == nil && !found {
		err = errBadChallenge
	}
	return row, err
}

func setTries(tx *database.Tx, row challengeRow) error {
	return tx.Table(challengeTable).Where("hash = ?", row.Hash).Update("tries_left", row.TriesLeft).Error
}

// endChallenges keeps the rows, so that a client that presents one can still be told that the account is locked.
func endChallenges(tx *database.Tx, userID string) error {
	return ofUser(tx, challengeTable, userID).Update("tries_left", 0).Error
}
