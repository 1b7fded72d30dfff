package passkey

import (
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/modules/database"
)

const (
	table          = "lk_passkeys"
	challengeTable = "lk_passkey_challenges"
)

type passkeyRow struct {
	TenantID       string
	UserID         string
	ID             string
	Name           string
	CredentialID   []byte
	UserHandle     []byte
	PublicKey      []byte
	SignCount      uint32
	Transports     database.List[string]
	UserVerified   bool // when it was added
	BackupEligible bool
	BackedUp       bool
	LastUsedAt     *time.Time
	CreatedAt      time.Time
}

func (r passkeyRow) describe() Passkey {
	return Passkey{
		ID: r.ID, Name: r.Name, Transports: append([]string{}, r.Transports...), BackupEligible: r.BackupEligible, BackedUp: r.BackedUp,
		LastUsedAt: r.LastUsedAt, CreatedAt: r.CreatedAt,
	}
}

func (r passkeyRow) credential() webauthn.Credential {
	c := webauthn.Credential{
		ID: r.CredentialID, PublicKey: r.PublicKey, Authenticator: webauthn.Authenticator{SignCount: r.SignCount},
		Flags: webauthn.CredentialFlags{BackupEligible: r.BackupEligible, BackupState: r.BackedUp},
	}
	for _, transport := range r.Transports {
		c.Transport = append(c.Transport, protocol.AuthenticatorTransport(transport))
	}
	return c
}

func insertPasskey(tx *database.Tx, row passkeyRow) error {
	return database.OrMissing(tx.DB().Table(table).Clauses(clause.OnConflict{DoNothing: true}).Create(&row), errExists)
}

func listPasskeys(tx *database.Tx, userID string) (rows []passkeyRow, err error) {
	err = tx.Table(table).Where("user_id = ?", userID).Order("id DESC").Find(&rows).Error
	return rows, err
}

// findPasskey returns the zero row where there is none.
func findPasskey(tx *database.Tx, credentialID []byte) (passkeyRow, error) {
	row, _, err := database.One[passkeyRow](tx.Table(table).Where("credential_id = ?", credentialID))
	return row, err
}

// recordUse stores the row's backup flags, and reports whether the counter went up. Synced passkeys keep theirs at zero.
func recordUse(tx *database.Tx, row passkeyRow, counter uint32, now time.Time) (bool, error) {
	result := tx.Table(table).Where("credential_id = ? AND sign_count < ?", row.CredentialID, max(int64(counter), 1)).
		Updates(map[string]any{"sign_count": int64(counter), "backup_eligible": row.BackupEligible, "backed_up": row.BackedUp, "last_used_at": now})
	return result.RowsAffected == 1, result.Error
}

func findOwnPasskey(tx *database.Tx, userID, id string) (row passkeyRow, err error) {
	err = database.OrMissing(tx.Table(table).Where("user_id = ? AND id = ?", userID, id).Find(&row), errNotFound)
	return row, err
}

func setName(tx *database.Tx, userID, id, name string) error {
	return tx.Table(table).Where("user_id = ? AND id = ?", userID, id).Update("name", name).Error
}

func deletePasskey(tx *database.Tx, userID, id string) error {
	return database.OrMissing(tx.Table(table).Where("user_id = ? AND id = ?", userID, id).Delete(nil), errNotFound)
}

type challengeRow struct {
	TenantID  string
	Challenge string
	Owner     string
	State     string
	Used      bool
	ExpiresAt time.Time
}

func insertChallenge(tx *database.Tx, row challengeRow) error {
	return tx.DB().Table(challengeTable).Create(&row).Error
}

func takeChallenge(tx *database.Tx, challenge, owner string, now time.Time) (row challengeRow, err error) {
	if err := database.OrMissing(tx.Table(challengeTable).Where("challenge = ? AND owner = ?", challenge, owner).Find(&row), errBadChallenge); err != nil {
		return row, err
	}
	if !now.Before(row.ExpiresAt) {
		return row, errExpiredChallenge
	}
	return row, database.OrMissing(tx.Table(challengeTable).Where("challenge = ? AND NOT used", challenge).Update("used", true), errUsedChallenge)
}
