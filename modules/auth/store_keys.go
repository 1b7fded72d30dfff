package auth

import (
	"time"

	"github.com/latchkey/latchkey/modules/database"
)

const signingKeyTable = "lk_signing_keys"

type signingKeyRow struct {
	ID        string
	Algorithm string
	// PrivateKey is PKCS #8, encrypted by the keyring.
	PrivateKey []byte
	CreatedAt  time.Time
	SignsFrom  time.Time
	// Servers record the longest lifetime of the key's tokens, and how long clients cache the key set, because a command may not have their settings.
	// Both are nanoseconds and not time.Duration, which pgx sends as an interval if it does not know the column's type.
	TokenLife, CacheLife int64
}

// sealContext keeps a row from being moved to another key set's table.
func (r signingKeyRow) sealContext(set *keySet) string { return set.name + r.ID + " " + r.Algorithm }

func listSigningKeys(tx *database.Tx, table string) (rows []signingKeyRow, err error) {
	err = tx.DB().Table(table).Order("created_at DESC, id DESC").Find(&rows).Error
	return rows, err
}

func insertSigningKey(tx *database.Tx, table string, row signingKeyRow) error {
	return tx.DB().Table(table).Create(&row).Error
}

func deleteSigningKey(tx *database.Tx, table, id string) error {
	return tx.DB().Table(table).Where("id = ?", id).Delete(nil).Error
}

func noteKeyLives(tx *database.Tx, table, id string, tokenLife, cacheLife time.Duration) error {
	return tx.DB().Exec("UPDATE "+table+" SET token_life = ?, cache_life = ? WHERE id = ?", int64(tokenLife), int64(cacheLife), id).Error
}
