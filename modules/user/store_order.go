package user

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// orderColumns maps what the database orders by to SQL that is never null, since
// the two databases put nulls at opposite ends.
var orderColumns = map[string]string{
	"created_at": "created_at", "updated_at": "updated_at", "last_login_at": "coalesce(last_login_at, '1970-01-01')",
	"email": "email_key", "status": "status", "id": "id",
}

// nameColumns are ordered here and not in SQL. SQLite knows the case of ASCII only, and PostgreSQL follows the
// locale of its installation. A stored sort key would go stale under an older replica's writes, or a newer Unicode.
var nameColumns = []string{"username", "display_name", "first_name", "last_name"}

// ordering has a field that is among orderColumns or nameColumns.
type ordering struct {
	field      string
	descending bool
}

func (o ordering) byName() bool { return slices.Contains(nameColumns, o.field) }

func (o ordering) page(tx *database.Tx, f filter, page kit.Page) ([]userRow, kit.PageInfo, error) {
	if o.byName() {
		return o.pageByName(tx, f, page)
	}
	column := orderColumns[o.field]
	if len(f.keywords) > 0 { // This hides the column's index, which the planner would otherwise scan to its end for a few matches.
		column = "coalesce(" + column + ", " + column + ")"
	}
	if o.descending {
		return database.Paged[userRow](f.query(tx), column+" DESC, id DESC", page)
	}
	return database.Paged[userRow](f.query(tx), column+", id", page)
}

func (o ordering) pageByName(tx *database.Tx, f filter, page kit.Page) (rows []userRow, info kit.PageInfo, err error) {
	var total int64
	if err := f.query(tx).Count(&total).Error; err != nil {
		return nil, info, err
	}
	info = page.Of(total)
	before := int64(info.Page-1) * int64(info.PageSize)
	size := min(int64(info.PageSize), total-before)
	if size <= 0 {
		return nil, info, nil
	}
	// All names before the page are held in memory, so the page is counted from the nearer end.
	after := total - before - size
	skip, fromEnd := min(before, after), after < before
	ids, err := firstByName(f.query(tx).Select("id", o.field), int(skip+size), o.descending != fromEnd)
	if ids = ids[min(int(skip), len(ids)):]; err != nil || len(ids) == 0 {
		return nil, info, err
	}
	if fromEnd {
		slices.Reverse(ids)
	}
	err = tx.Table(users).Where("id IN ?", ids).Find(&rows).Error
	slices.SortFunc(rows, func(a, b userRow) int { return slices.Index(ids, a.ID) - slices.Index(ids, b.ID) })
	return rows, info, err
}

type ranked struct {
	key []byte
	id  string
}

// firstByName returns the first n ids of a query for ids and names. It holds at most twice as many at a time.
func firstByName(query *gorm.DB, n int, descending bool) (ids []string, err error) {
	compare := func(a, b ranked) int {
		if descending {
			a, b = b, a
		}
		return cmp.Or(bytes.Compare(a.key, b.key), strings.Compare(a.id, b.id))
	}
	rows, err := query.Rows()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var (
		order    = ident.NameOrder()
		buffer   collate.Buffer
		kept     []ranked
		pruned   bool // If so, kept[n-1] is the last that can still be among the first n.
		id, name string
	)
	for rows.Next() {
		if err := rows.Scan(&id, &name); err != nil {
			return nil, err
		}
		buffer.Reset()
		next := ranked{order.KeyFromString(&buffer, name), id}
		if pruned && compare(next, kept[n-1]) > 0 {
			continue
		}
		if kept = append(kept, ranked{bytes.Clone(next.key), id}); len(kept) == 2*n {
			slices.SortFunc(kept, compare)
			kept, pruned = kept[:n], true
		}
	}
	slices.SortFunc(kept, compare)
	for _, first := range kept[:min(n, len(kept))] {
		ids = append(ids, first.id)
	}
	return ids, rows.Err()
}
