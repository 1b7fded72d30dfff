package portable

import (
	"fmt"
	"math/bits"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/modules/database"
)

const maxRows = 256

// Insert adds rows, which are structs as GORM maps them, to a table.
func Insert[Row any](tx *database.Tx, table string, rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	db := tx.DB().Table(table)
	if err := db.Statement.Parse(&rows[0]); err != nil {
		return err
	}
	schema := db.Statement.Schema
	if db.Name() == string(database.Postgres) {
		// The server keeps a prepared statement for each number of rows, so only powers of two are used.
		for len(rows) > 0 {
			n := 1 << (bits.Len(uint(min(len(rows), maxRows))) - 1)
			if err := tx.DB().Table(table).Create(rows[:n]).Error; err != nil {
				return err
			}
			rows = rows[n:]
		}
		return nil
	}
	// The SQLite driver takes quadratic time to bind one long statement.
	statement, err := db.Statement.ConnPool.PrepareContext(tx.Context(), fmt.Sprintf("INSERT INTO %s (%s) VALUES (?%s)",
		table, strings.Join(schema.DBNames, ", "), strings.Repeat(", ?", len(schema.DBNames)-1)))
	if err != nil {
		return err
	}
	defer statement.Close()
	values := make([]any, len(schema.DBNames))
	for i := 0; i < len(rows) && err == nil; i++ {
		for j, column := range schema.DBNames {
			values[j], _ = schema.FieldsByDBName[column].ValueOf(tx.Context(), reflect.ValueOf(&rows[i]).Elem())
		}
		_, err = statement.Exec(values...)
	}
	return err
}

// Values makes an argument for IN of values of any type. GORM would take a [][]byte for rows of numbers.
func Values[T any](values []T) clause.Expression {
	list := make([]any, len(values))
	for i, value := range values {
		list[i] = value
	}
	return in(list)
}

type in []any

func (list in) Build(b clause.Builder) {
	_ = b.WriteByte('(') // It writes to memory.
	b.AddVar(b, list...)
	_ = b.WriteByte(')')
}

// Find returns the rows of a query whose column has one of values.
func Find[Row, Value any](query *gorm.DB, column string, values []Value) (all []Row, err error) {
	query = query.Session(&gorm.Session{})
	for chunk := range slices.Chunk(values, maxRows) {
		// Repeating a value keeps the statements few here too.
		chunk = slices.Concat(chunk, slices.Repeat(chunk[:1], 1<<bits.Len(uint(len(chunk)-1))-len(chunk)))
		var rows []Row
		if err := query.Where(column+" IN ?", Values(chunk)).Find(&rows).Error; err != nil {
			return nil, err
		}
		all = append(all, rows...)
	}
	return all, nil
}
