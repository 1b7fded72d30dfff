package user

import (
	"slices"
	"strings"
	"unicode"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const termTable = "lk_user_terms"

type termRow struct{ TenantID, Term, UserID string }

func termRows(u User) (rows []termRow) {
	for _, term := range searchTerms(u) {
		rows = append(rows, termRow{TenantID: u.TenantID, Term: term, UserID: u.ID})
	}
	return rows
}

func insertTerms(tx *database.Tx, u User) error {
	return tx.DB().Table(termTable).Create(termRows(u)).Error
}

func replaceTerms(tx *database.Tx, u User) error {
	if err := tx.Table(termTable).Where("user_id = ?", u.ID).Delete(nil).Error; err != nil {
		return err
	}
	return insertTerms(tx, u)
}

// orderColumns maps what a client may order by to SQL that is never null, since
// the two databases put nulls at opposite ends.
var orderColumns = map[string]string{
	"created_at": "created_at", "updated_at": "updated_at", "last_login_at": "coalesce(last_login_at, '1970-01-01')",
	"email": "email_key", "username": "coalesce(username_key, '')", "display_name": "lower(display_name)",
	"first_name": "lower(first_name)", "last_name": "lower(last_name)", "status": "status", "id": "id",
}

func orderClause(field string, direction int, searching bool) (string, bool) {
	column, ok := orderColumns[field]
	if searching { // This hides the column's index, which a planner would walk to its end for a few matches.
		column = "coalesce(" + column + ", " + column + ")"
	}
	if direction < 0 || direction == 0 && strings.HasSuffix(field, "_at") {
		return column + " DESC, id DESC", ok
	}
	return column + ", id", ok
}

type filter struct {
	status      Status
	role        string
	keywords    []string
	insideWords bool
}

// query uses no LIKE, so no character of a keyword is special, and row-level
// security does not keep PostgreSQL from the index.
func (f filter) query(tx *database.Tx) *gorm.DB {
	query := tx.Table(users)
	if f.status != "" {
		query = query.Where("status = ?", string(f.status))
	}
	if f.role != "" {
		query = query.Where("id IN (?)", tx.Table(assignments).Select("user_id").Where("role_key = ?", f.role))
	}
	for _, word := range f.keywords {
		terms := tx.Table(termTable).Select("user_id")
		if f.insideWords {
			terms = terms.Where("replace(term, ?, '') <> term", word)
		} else {
			terms = terms.Where("term >= ? AND term < ?", word, word+string(unicode.MaxRune))
		}
		query = query.Where("id IN (?)", terms)
	}
	return query
}

func listUsers(tx *database.Tx, f filter, order string, page kit.Page) ([]User, kit.PageInfo, error) {
	rows, info, err := database.Paged[userRow](f.query(tx), order, page)
	found, ids := make([]User, len(rows)), make([]string, len(rows))
	if err != nil || len(rows) == 0 {
		return found, info, err
	}
	for i, row := range rows {
		found[i], ids[i] = row.user(), row.ID
	}
	held, err := listAssignments(tx, ids...)
	for _, assignment := range held {
		u := &found[slices.Index(ids, assignment.UserID)]
		u.Roles = append(u.Roles, assignment.RoleKey)
	}
	return found, info, err
}
