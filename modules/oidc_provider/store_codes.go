package oidc_provider

import (
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/modules/database"
)

const (
	deviceTable = "lk_oidc_device_codes"
	guessTable  = "lk_oidc_guesses"
	spentTable  = "lk_oidc_spent"
)

type deviceStatus string

const (
	devicePending deviceStatus = "pending"
	deviceAllowed deviceStatus = "allowed"
	deviceDenied  deviceStatus = "denied"
	deviceTaken   deviceStatus = "taken"
)

type deviceRow struct {
	TenantID          string
	Hash, UserHash    []byte
	ClientID          string
	Scopes, Resources database.List[string]
	Status            deviceStatus
	GrantID           string
	PolledAt          *time.Time
	ByBasic           bool
	ExpiresAt         time.Time
}

// insertNew reports whether the row was added, which it is not where one of its keys is taken.
func insertNew[Row any](tx *database.Tx, table string, row Row) (bool, error) {
	return changed(tx.DB().Table(table).Clauses(clause.OnConflict{DoNothing: true}).Create(&row))
}

func insertDevice(tx *database.Tx, row deviceRow) (bool, error) {
	return insertNew(tx, deviceTable, row)
}

func deviceByHash(tx *database.Tx, hash []byte) *gorm.DB {
	return tx.Table(deviceTable).Where("hash = ?", hash)
}

// findDevice and findPendingDevice return the zero row where there is none.
func findDevice(tx *database.Tx, hash []byte) (deviceRow, error) {
	row, _, err := database.One[deviceRow](deviceByHash(tx, hash))
	return row, err
}

func findPendingDevice(tx *database.Tx, userHash []byte, now time.Time) (deviceRow, error) {
	row, _, err := database.One[deviceRow](tx.Table(deviceTable).Where("user_hash = ? AND status = ? AND expires_at > ?", userHash, string(devicePending), now))
	return row, err
}

// moveDevice reports whether this call changed the status.
func moveDevice(tx *database.Tx, hash []byte, from, to deviceStatus, grantID string) (bool, error) {
	return changed(deviceByHash(tx, hash).Where("status = ?", string(from)).Updates(map[string]any{"status": string(to), "grant_id": grantID}))
}

// notePoll records a poll, and reports whether the previous one, if any, was no later than latest. A poll without Basic
// authentication that follows one with it is not counted as new, because Go's oauth2 package sends each poll both ways.
func notePoll(tx *database.Tx, hash []byte, byBasic bool, now, latest time.Time) (bool, error) {
	patient := "polled_at IS NULL OR polled_at <= ?"
	if !byBasic {
		patient += " OR by_basic"
	}
	return changed(deviceByHash(tx, hash).Where("("+patient+")", latest).Updates(map[string]any{"polled_at": now, "by_basic": byBasic}))
}

type guessRow struct {
	TenantID, UserID string
	Failures         int
	ExpiresAt        time.Time
}

func findGuesses(tx *database.Tx, userID string) (guessRow, error) {
	row, _, err := database.One[guessRow](tx.Table(guessTable).Where("user_id = ?", userID))
	return row, err
}

func saveGuesses(tx *database.Tx, row guessRow) error {
	return tx.DB().Table(guessTable).Clauses(clause.OnConflict{
		Columns: []clause.Column{{Name: "tenant_id"}, {Name: "user_id"}}, DoUpdates: clause.AssignmentColumns([]string{"failures", "expires_at"}),
	}).Create(&row).Error
}

type spentRow struct {
	TenantID  string
	Hash      []byte
	ExpiresAt time.Time
}

// spend records a hash as used, and reports whether this is its first use.
func spend(tx *database.Tx, hash []byte, expires time.Time) (bool, error) {
	return insertNew(tx, spentTable, spentRow{tx.TenantID(), hash, expires})
}

func isSpent(tx *database.Tx, hash []byte) (bool, error) {
	_, found, err := database.One[spentRow](tx.Table(spentTable).Where("hash = ?", hash))
	return found, err
}
