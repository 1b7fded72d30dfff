package scim

import (
	"maps"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/ident"
)

// condition is SQL with its arguments. No text from a client is ever in the SQL itself.
type condition struct {
	sql  string
	args []any
}

type kind int

const (
	// words is compared in lower case. A column with no kind is compared exactly, after applying its key function.
	words kind = iota + 1
	truth
	moment
)

// column is an attribute that a filter may name.
type column struct {
	// sql is empty for a column that supports only equals.
	sql  string
	kind kind
	// key, unless it is nil, converts a value to the form in which the column stores it.
	key func(string) string
	// equals, unless it is nil, handles the operator eq.
	equals func(value string) (condition, error)
}

// columns are by their attributes' names, in lower case.
type columns map[string]column

const like = ` LIKE ? ESCAPE '!'`

var escapeLike = strings.NewReplacer("!", "!!", "%", "!%", "_", "!_").Replace

var (
	comparisons = map[string]string{"eq": " = ?", "ne": " <> ?", "gt": " > ?", "ge": " >= ?", "lt": " < ?", "le": " <= ?"}
	patterns    = map[string][2]string{"co": {"%", "%"}, "sw": {"", "%"}, "ew": {"%", ""}}
)

func (cs columns) conditionOf(t term) (condition, error) {
	if t.operands == nil {
		c, known := cs[t.attribute]
		if !known {
			return condition{}, because(errFilter, "A filter cannot use %.100q. It can use %s", t.attribute, strings.Join(slices.Sorted(maps.Keys(cs)), ", "))
		}
		return c.compare(t)
	}
	var parts []string
	var args []any
	for _, operand := range t.operands {
		inner, err := cs.conditionOf(operand)
		if err != nil {
			return inner, err
		}
		parts, args = append(parts, "("+inner.sql+")"), append(args, inner.args...)
	}
	if t.operator == "not" {
		return condition{"NOT " + parts[0], args}, nil
	}
	return condition{strings.Join(parts, map[string]string{"and": " AND ", "or": " OR "}[t.operator]), args}, nil
}

func (c column) compare(t term) (condition, error) {
	text, isText := t.value.(string)
	comparison, compares := comparisons[t.operator]
	pattern, matches := patterns[t.operator]
	switch isTrue, isTruth := truthOf(t.value); {
	case t.operator == "eq" && isText && c.equals != nil:
		return c.equals(text)
	case c.sql == "":
	case t.operator == "pr" && (c.kind == truth || c.kind == moment):
		return condition{sql: "TRUE"}, nil
	case t.operator == "pr":
		return condition{sql: c.sql + " <> ''"}, nil
	case c.kind == truth:
		if isTruth && (t.operator == "eq" || t.operator == "ne") {
			return condition{c.sql + comparison, []any{isTrue}}, nil
		}
	case c.kind == moment:
		if at, err := time.Parse(time.RFC3339, text); err == nil && compares {
			return condition{c.sql + comparison, []any{at.UTC()}}, nil
		}
	case isText && (compares || matches):
		if c.key != nil && matches { // Part of an email address has no key.
			text = ident.Fold(text)
		} else if c.key != nil {
			text = c.key(text)
		}
		if matches {
			comparison, text = like, pattern[0]+escapeLike(text)+pattern[1]
		}
		if c.kind == words || matches { // SQLite's LIKE ignores case, so PostgreSQL's must too.
			return condition{"lower(" + c.sql + ")" + strings.Replace(comparison, "?", "lower(?)", 1), []any{text}}, nil
		}
		return condition{c.sql + comparison, []any{text}}, nil
	}
	return condition{}, because(errFilter, "%s cannot be compared by %s with that value", t.attribute, t.operator)
}

// page counts the rows that match a filter, and returns one window of them. fields and order never come from a client.
func page[Row any](query *gorm.DB, cs columns, where *term, fields, order string, w window) (rows []Row, total int64, err error) {
	if where != nil {
		c, err := cs.conditionOf(*where)
		if err != nil {
			return nil, 0, err
		}
		query = query.Where("("+c.sql+")", c.args...)
	}
	query = query.Session(&gorm.Session{})
	if err = query.Count(&total).Error; err == nil && w.count > 0 && total > int64(w.skip) {
		err = query.Select(fields).Order(order).Offset(w.skip).Limit(w.count).Find(&rows).Error
	}
	return rows, total, err
}
