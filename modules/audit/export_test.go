package audit

import (
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/modules/database"
)

// SQLOf returns the statement that List runs for a query.
func SQLOf(tx *database.Tx, q Query) (string, []any) {
	statement := matching(tx, q).Session(&gorm.Session{DryRun: true}).Find(&[]entryRow{}).Statement
	return statement.SQL.String(), statement.Vars
}
