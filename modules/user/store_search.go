package user

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/pipeline"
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
	values, args := []string{}, []any{u.TenantID, u.ID}
	for _, term := range searchTerms(u) {
		args = append(args, term)
		values = append(values, "($1, $2, $"+strconv.Itoa(len(args))+")")
	}
	return pipeline.In(tx).Queue("INSERT INTO "+termTable+" (tenant_id, user_id, term) VALUES "+strings.Join(values, ", "), args...)
}

func replaceTerms(tx *database.Tx, u User) error {
	if err := tx.Table(termTable).Where("user_id = ?", u.ID).Delete(nil).Error; err != nil {
		return err
	}
	return insertTerms(tx, u)
}

type filter struct {
	status      Status
	role        string
	keywords    []keyword
	insideWords bool
	byLock      func(*database.Tx, *gorm.DB) *gorm.DB // nil keeps everybody
}

// byLock keeps the users who are locked, or those who are not.
func byLock(locks custody.Locks, locked bool) func(*database.Tx, *gorm.DB) *gorm.DB {
	return func(tx *database.Tx, query *gorm.DB) *gorm.DB {
		switch {
		case locks.Users == nil:
			return query.Where("? = false", locked)
		case locked:
			return query.Where("id IN (?)", locks.Users(tx))
		}
		return query.Where("id NOT IN (?)", locks.Users(tx))
	}
}

type keyword struct {
	folded string
	// ids are the ids of the users whose id the keyword matches exactly.
	ids []string
}

// readKeywords splits a search into its words. Each of them may be a user's id, and so may the whole,
// since an imported id can hold a space. A UUID is also found in capitals.
func readKeywords(tx *database.Tx, text string) (keywords []keyword, err error) {
	words := strings.Fields(text)
	if len(words) == 0 {
		return nil, nil
	}
	var ids []string
	spellings := slices.Concat(words, strings.Fields(strings.ToLower(text)), []string{text})
	err = tx.Table(users).Where("id IN ?", spellings).Pluck("id", &ids).Error
	for _, word := range words {
		named := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id != text && id != word && id != strings.ToLower(word) })
		keywords = append(keywords, keyword{folded: ident.Fold(word), ids: named})
	}
	return keywords, err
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
	if f.byLock != nil {
		query = f.byLock(tx, query)
	}
	for _, word := range f.keywords {
		terms := tx.Table(termTable).Select("user_id")
		if f.insideWords {
			terms = terms.Where("replace(term, ?, '') <> term", word.folded)
		} else {
			terms = terms.Where("term >= ? AND term < ?", word.folded, word.folded+string(unicode.MaxRune))
		}
		if len(word.ids) == 0 {
			query = query.Where("id IN (?)", terms)
		} else { // With OR, a planner would read the whole tenant.
			query = query.Where("id IN (? UNION ALL ?)", terms, tx.Table(users).Select("id").Where("id IN ?", word.ids))
		}
	}
	return query
}

func listUsers(tx *database.Tx, f filter, order ordering, page kit.Page) ([]User, kit.PageInfo, error) {
	rows, info, err := order.page(tx, f, page)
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
