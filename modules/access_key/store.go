package access_key

import (
	"time"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

const table = "lk_access_keys"

type keyRow struct {
	TenantID    string
	ID          string
	UserID      string
	Hash        []byte
	Name        string
	Hint        string
	Narrowed    bool
	Permissions database.List[string]
	ExpiresAt   *time.Time
	LastUsedAt  *time.Time
	CreatedAt   time.Time
}

// limit returns the permissions that the key is limited to, or nil if it is not limited.
func (r keyRow) limit() []string {
	if !r.Narrowed {
		return nil
	}
	return append([]string{}, r.Permissions...)
}

func (r keyRow) describe() AccessKey {
	key := AccessKey{ID: r.ID, Name: r.Name, Prefix: r.Hint, ExpiresAt: r.ExpiresAt, LastUsedAt: r.LastUsedAt, CreatedAt: r.CreatedAt}
	if r.Narrowed {
		key.Permissions = new(r.limit())
	}
	return key
}

func insertKey(tx *database.Tx, row keyRow) error { return tx.DB().Table(table).Create(&row).Error }

func listKeys(tx *database.Tx, userID string) (rows []keyRow, err error) {
	err = tx.Table(table).Where("user_id = ?", userID).Order("id DESC").Find(&rows).Error
	return rows, err
}

func findKey(tx *database.Tx, hashes [][]byte) (row keyRow, err error) {
	err = database.OrMissing(tx.Table(table).Where("hash IN ?", portable.Values(hashes)).Find(&row), errBadKey)
	return row, err
}

func touchKey(tx *database.Tx, id string, now time.Time) error {
	return database.OrMissing(tx.Table(table).Where("id = ?", id).Update("last_used_at", now), errBadKey)
}

func deleteKey(tx *database.Tx, userID, id string) error {
	return database.OrMissing(tx.Table(table).Where("user_id = ? AND id = ?", userID, id).Delete(nil), errNotFound)
}
