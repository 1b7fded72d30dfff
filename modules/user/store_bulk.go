package user

import (
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

// idsBy returns, by the value of a unique column, the ids of users who have one of values.
func idsBy(tx *database.Tx, by column, values []string) (map[string]string, error) {
	rows, err := portable.Find[struct{ Value, ID string }](tx.Table(users).Select(string(by)+" AS value, id"), string(by), values)
	ids := make(map[string]string, len(rows))
	for _, row := range rows {
		ids[row.Value] = row.ID
	}
	return ids, err
}

func insertMany(tx *database.Tx, rows []userRow, terms []termRow, held []assignmentRow) error {
	err := portable.Insert(tx, users, rows)
	if err == nil {
		err = portable.Insert(tx, termTable, terms)
	}
	if err == nil {
		err = portable.Insert(tx, assignments, held)
	}
	return err
}

func usersAfter(tx *database.Tx, id string, limit int) (rows []userRow, err error) {
	err = tx.Table(users).Where("id > ?", id).Order("id").Limit(limit).Find(&rows).Error
	return rows, err
}
