package auth

import (
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/modules/database"
)

const ticketTable = "lk_sign_in_tickets"

// ticketKind is stored.
type ticketKind string

const (
	forSetUp   ticketKind = "set_up"
	forPasskey ticketKind = "passkey"
	forDevice  ticketKind = "device"
)

type ticketRow struct {
	TenantID string
	Hash     []byte
	UserID   string
	Kind     ticketKind
	// Proof is nil for a trusted device.
	Proof             *Proof `gorm:"serializer:json"`
	CredentialVersion int64
	CreatedAt         time.Time
	ExpiresAt         time.Time
}

func ticketsOf(tx *database.Tx, userID string, kind ticketKind) *gorm.DB {
	return tx.Table(ticketTable).Where("user_id = ? AND kind = ?", userID, kind)
}

// insertTicket keeps only so many of the user's latest of that kind.
func insertTicket(tx *database.Tx, row ticketRow, keep int) error {
	latest := ticketsOf(tx, row.UserID, row.Kind).Select("hash").Order("created_at DESC").Limit(keep - 1)
	if err := ticketsOf(tx, row.UserID, row.Kind).Where("hash NOT IN (?)", latest).Delete(nil).Error; err != nil {
		return err
	}
	return tx.DB().Table(ticketTable).Create(&row).Error
}

func findTicket(tx *database.Tx, kind ticketKind, hash []byte) (ticketRow, bool, error) {
	return database.One[ticketRow](tx.Table(ticketTable).Where("hash = ? AND kind = ?", hash, kind))
}

// takeTicket consumes a ticket. Of several concurrent calls, only one succeeds.
func takeTicket(tx *database.Tx, row ticketRow) error {
	return database.OrMissing(tx.Table(ticketTable).Where("hash = ?", row.Hash).Delete(nil), errStepEnded)
}

func deleteTickets(tx *database.Tx, userID string) error {
	return tx.Table(ticketTable).Where("user_id = ?", userID).Delete(nil).Error
}

func deleteAllTickets(tx *database.Tx) error { return tx.Table(ticketTable).Delete(nil).Error }

func deleteDevices(tx *database.Tx, before time.Time) error {
	return tx.Table(ticketTable).Where("kind = ? AND created_at <= ?", forDevice, before).Delete(nil).Error
}

// hasStoredPasskey is for a binary without the passkey module, on a database where another has added some.
func hasStoredPasskey(tx *database.Tx, userID string) (bool, error) {
	const passkeys = "lk_passkeys"
	exists := "SELECT count(*) FROM sqlite_schema WHERE name = ?"
	if tx.DB().Name() == string(database.Postgres) {
		exists = "SELECT count(to_regclass(?))"
	}
	var n int64
	if err := tx.DB().Raw(exists, passkeys).Scan(&n).Error; err != nil || n == 0 {
		return false, err
	}
	err := tx.Table(passkeys).Where("user_id = ?", userID).Count(&n).Error
	return n > 0, err
}
