package account

import (
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/database"
)

const registrationTable = "lk_registrations"

type registrationRow struct {
	TenantID string
	Hash     []byte
	Mailbox  string
	custody.Application
	Used      bool
	ExpiresAt time.Time
}

func insertRegistration(tx *database.Tx, row registrationRow) error {
	return tx.DB().Table(registrationTable).Create(&row).Error
}

// findRegistration returns the zero row where there is none.
func findRegistration(tx *database.Tx, hash []byte) (registrationRow, error) {
	row, _, err := database.One[registrationRow](tx.Table(registrationTable).Where("hash = ?", hash))
	return row, err
}

func ofMailbox(tx *database.Tx, mailbox string) *gorm.DB {
	return tx.Table(registrationTable).Where("mailbox = ?", mailbox)
}

// openRegistration returns the earliest or the latest of a mailbox's registrations that have not expired.
func openRegistration(tx *database.Tx, mailbox string, latest bool, now time.Time) (registrationRow, bool, error) {
	return database.One[registrationRow](ofMailbox(tx, mailbox).Where("expires_at > ?", now).
		Order(clause.OrderByColumn{Column: clause.Column{Name: "user_id"}, Desc: latest}))
}

func dropRegisteredPasswords(tx *database.Tx, mailbox string) error {
	return ofMailbox(tx, mailbox).Update("password_hash", "").Error
}

// useRegistrations blanks a mailbox's registrations. It keeps only enough to tell someone who opens a link later that it has been used.
func useRegistrations(tx *database.Tx, mailbox string) error {
	return ofMailbox(tx, mailbox).Updates(map[string]any{
		"used": true, "user_id": "", "mailbox": "", "email": "", "username": "", "profile": "", "role": "", "password_hash": "",
	}).Error
}

func deleteRegistration(tx *database.Tx, hash []byte) error {
	return tx.Table(registrationTable).Where("hash = ?", hash).Delete(nil).Error
}
