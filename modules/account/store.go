package account

import (
	"time"

	"github.com/latchkey/latchkey/modules/database"
)

const (
	linkTable     = "lk_links"
	cooldownTable = "lk_mail_cooldowns"
)

type linkRow struct {
	TenantID  string
	Hash      []byte
	UserID    string
	Purpose   purpose
	Address   string
	Used      bool
	Voided    bool
	ExpiresAt time.Time
	// CredentialVersion is set only under forRequiredChange.
	CredentialVersion int64
}

func insertLink(tx *database.Tx, row linkRow) error {
	return tx.DB().Table(linkTable).Create(&row).Error
}

// findLink returns the zero row, which has no purpose, if there is no such link.
func findLink(tx *database.Tx, hash []byte) (linkRow, error) {
	row, _, err := database.One[linkRow](tx.Table(linkTable).Where("hash = ?", hash))
	return row, err
}

// useLinks marks all of a user's links of one purpose as used.
func useLinks(tx *database.Tx, userID string, p purpose) error {
	return tx.Table(linkTable).Where("user_id = ? AND purpose = ?", userID, p).Update("used", true).Error
}

func voidLinks(tx *database.Tx, userID string, purposes ...purpose) error {
	return tx.Table(linkTable).Where("user_id = ? AND purpose IN ? AND NOT used", userID, purposes).Delete(nil).Error
}

func voidAllChangeTokens(tx *database.Tx) error {
	return tx.Table(linkTable).Where("purpose = ? AND NOT used", forRequiredChange).Delete(nil).Error
}

// trimLinks deletes all but the newest of a user's links of one purpose.
func trimLinks(tx *database.Tx, userID string, p purpose, keep int) error {
	const own = "user_id = ? AND purpose = ?"
	newest := tx.Table(linkTable).Select("hash").Where(own, userID, p).Order("expires_at DESC").Limit(keep)
	return tx.Table(linkTable).Where(own+" AND hash NOT IN (?)", userID, p, newest).Delete(nil).Error
}

// suspendLinks invalidates a user's links but keeps their rows, so that their holders can be told that the account is disabled.
func suspendLinks(tx *database.Tx, userID string) error {
	return tx.Table(linkTable).Where("user_id = ? AND NOT used", userID).Update("voided", true).Error
}

func voidOtherChanges(tx *database.Tx, userID, address string) error {
	return tx.Table(linkTable).Where("user_id = ? AND purpose = ? AND address <> ?", userID, forChange, address).Delete(nil).Error
}

// startCooldown reports false, and changes nothing, while one is running.
func startCooldown(tx *database.Tx, hash []byte, now, until time.Time) (bool, error) {
	result := tx.DB().Exec("INSERT INTO "+cooldownTable+` (tenant_id, hash, expires_at) VALUES (?, ?, ?)
		ON CONFLICT (tenant_id, hash) DO UPDATE SET expires_at = excluded.expires_at WHERE `+cooldownTable+".expires_at <= ?",
		tx.TenantID(), hash, until, now)
	return result.RowsAffected == 1, result.Error
}

func endCooldown(tx *database.Tx, hash []byte) error {
	return tx.Table(cooldownTable).Where("hash = ?", hash).Delete(nil).Error
}

// openChange returns the new email address of a user's valid change links, or "". They all have the same one.
func openChange(tx *database.Tx, userID string, now time.Time) (string, error) {
	row, _, err := database.One[linkRow](tx.Table(linkTable).Where("user_id = ? AND purpose = ? AND NOT used AND NOT voided AND expires_at > ?", userID, forChange, now))
	return row.Address, err
}
