package keyring

import (
	"time"

	"github.com/latchkey/latchkey/modules/database"
)

type keyRow struct {
	ID        []byte
	Purpose   string
	Wrapped   []byte
	CreatedAt time.Time
}

// lockKeys returns every key, oldest first, and keeps other processes from
// adding one until the transaction ends.
func lockKeys(tx *database.Tx) ([]keyRow, error) {
	if err := tx.Lock("keyring"); err != nil {
		return nil, err
	}
	return allKeys(tx)
}

func allKeys(tx *database.Tx) (rows []keyRow, err error) {
	err = tx.DB().Table("lk_keys").Order("created_at, id").Find(&rows).Error
	return rows, err
}

func insertKey(tx *database.Tx, row keyRow) error { return tx.DB().Table("lk_keys").Create(&row).Error }

func updateKey(tx *database.Tx, row keyRow) error {
	return tx.DB().Table("lk_keys").Where("id = ?", row.ID).Update("wrapped", row.Wrapped).Error
}

func keysOf(tx *database.Tx, purpose string) (rows []keyRow, err error) {
	err = tx.DB().Table("lk_keys").Where("purpose = ?", purpose).Order("created_at, id").Find(&rows).Error
	return rows, err
}
