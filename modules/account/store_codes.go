package account

import (
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/modules/database"
)

const (
	codeTable      = "lk_email_codes"
	challengeTable = "lk_email_challenges"
)

type codeRow struct {
	TenantID, ID string
	Mailbox      []byte
	// UserID and Hash are empty until the code is sent, and again after it is invalidated.
	UserID    string
	Hash      []byte
	Mails     int
	ExpiresAt time.Time
}

type challengeRow struct {
	TenantID  string
	Hash      []byte
	CodeID    string
	Address   []byte
	TriesLeft int
	Used      bool
	ExpiresAt time.Time
}

func insertCode(tx *database.Tx, row codeRow) error {
	return tx.DB().Table(codeTable).Create(&row).Error
}

func findCode(tx *database.Tx, id string) (codeRow, bool, error) {
	return database.One[codeRow](tx.Table(codeTable).Where("id = ?", id))
}

// latestCode returns a mailbox's newest code, if that expires after a moment.
func latestCode(tx *database.Tx, mailbox []byte, moment time.Time) (codeRow, bool, error) {
	return database.One[codeRow](tx.Table(codeTable).Where("mailbox = ? AND expires_at > ?", mailbox, moment).Order("expires_at DESC"))
}

func noteMailed(tx *database.Tx, id, userID string, hash []byte) error {
	return tx.Table(codeTable).Where("id = ?", id).Updates(map[string]any{"user_id": userID, "hash": hash, "mails": gorm.Expr("mails + 1")}).Error
}

// voidCodes invalidates a user's codes. They and their challenges then behave like those of an email address with no account.
func voidCodes(tx *database.Tx, userID string) error {
	return tx.Table(codeTable).Where("user_id = ?", userID).Updates(map[string]any{"user_id": "", "hash": nil}).Error
}

// useCodes is voidCodes for a user who has read the email, so that the next one need not wait.
func useCodes(tx *database.Tx, userID string) error {
	return tx.Table(codeTable).Where("user_id = ?", userID).Updates(map[string]any{"user_id": "", "hash": nil, "mails": 0}).Error
}

func insertChallenge(tx *database.Tx, row challengeRow) error {
	return tx.DB().Table(challengeTable).Create(&row).Error
}

func findChallenge(tx *database.Tx, hash []byte) (challengeRow, bool, error) {
	return database.One[challengeRow](tx.Table(challengeTable).Where("hash = ?", hash))
}

// noteTry consumes a challenge after a correct code, or one of its attempts after a wrong one.
func noteTry(tx *database.Tx, hash []byte, right bool) error {
	challenge := tx.Table(challengeTable).Where("hash = ?", hash)
	if right {
		return challenge.Update("used", true).Error
	}
	return challenge.Update("tries_left", gorm.Expr("tries_left - 1")).Error
}
