package access_key

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

func (*AccessKeys) part() portable.Part {
	return portable.Part{Module: "access_key", Export: exportKeys, Sift: siftKeys, Import: importKeys}
}

func exportKeys(tx *database.Tx, batch portable.Batch) error {
	byID, ids := batch.ByID()
	rows, err := portable.Find[keyRow](tx.Table(table).Order("user_id, id"), "user_id", ids)
	for _, r := range rows {
		byID[r.UserID].AccessKeys = append(byID[r.UserID].AccessKeys, portable.AccessKey{
			ID: r.ID, Name: r.Name, Hash: r.Hash, Hint: r.Hint, Permissions: r.describe().Permissions,
			ExpiresAt: r.ExpiresAt, LastUsedAt: r.LastUsedAt, CreatedAt: r.CreatedAt,
		})
	}
	return err
}

func siftKeys(tx *database.Tx, batch portable.Batch) error {
	owners := map[string]*portable.User{}
	for _, u := range batch {
		for _, key := range u.AccessKeys {
			if owners[key.ID] = u; key.ID == "" || len(key.Hash) == 0 {
				u.Refusal = errors.New("an access key has no id or no hash")
			}
		}
	}
	taken, err := portable.Find[keyRow](tx.Table(table), "id", slices.Collect(maps.Keys(owners)))
	for _, row := range taken {
		owners[row.ID].Refusal = fmt.Errorf("an access key belongs to the existing user %q", row.UserID)
	}
	return err
}

func importKeys(tx *database.Tx, batch portable.Batch) error {
	var rows []keyRow
	for _, u := range batch {
		for _, key := range u.AccessKeys {
			row := keyRow{
				TenantID: tx.TenantID(), ID: key.ID, UserID: u.ID, Hash: key.Hash, Name: key.Name, Hint: key.Hint, Narrowed: key.Permissions != nil,
				ExpiresAt: portable.InUTC(key.ExpiresAt), LastUsedAt: portable.InUTC(key.LastUsedAt), CreatedAt: key.CreatedAt.UTC(),
			}
			if row.Narrowed {
				row.Permissions = *key.Permissions
			}
			rows = append(rows, row)
		}
	}
	return portable.Insert(tx, table, rows)
}
