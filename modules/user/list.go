package user

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Query filters and sorts users. Its zero value selects the newest 20.
type Query struct {
	kit.Page
	Keywords string `query:"keywords" binding:"max=255" doc:"Words to search for in the email address, the username and the names. A user's id also matches."`
	Match    Match  `query:"match" binding:"omitempty,oneof=prefix contains" doc:"Whether a keyword must match the start of a word (prefix) or any part of one (contains). By default prefix is tried first, and contains if that finds nobody."`
	Status   Status `query:"status" binding:"omitempty,oneof=active inactive suspended" doc:"Return only users with this status."`
	Role     string `query:"role" doc:"Return only users who have the role with this key."`
	Locked   *bool  `query:"locked" doc:"If true, return only users who are locked out after wrong passwords or codes. If false, return only the others."`
	OrderBy  string `query:"orderby" doc:"The field to sort by: created_at, updated_at, last_login_at, email, username, display_name, first_name, last_name, status or id. The default is created_at."`
	Order    int    `query:"order" binding:"omitempty,oneof=1 -1" doc:"The sort direction: 1 for ascending or -1 for descending. The default is -1 for times and 1 for other fields."`
}

// Match says which part of a word a keyword must match. The zero value tries MatchPrefix, and then MatchContains if that finds nobody.
type Match string

// The ways to match.
const (
	MatchPrefix   Match = "prefix"   // This uses an index, so it is fast at any size.
	MatchContains Match = "contains" // This reads the whole tenant.
)

const maxKeywords = 8

// Check returns the validation errors that List would report for the query.
func (q Query) Check() (problems kit.FieldErrors) {
	if order := q.ordering(); orderColumns[order.field] == "" && !order.byName() {
		fields := slices.AppendSeq(slices.Clone(nameColumns), maps.Keys(orderColumns))
		slices.Sort(fields)
		problems.Add("orderby", "must be one of "+strings.Join(fields, ", "))
	}
	if q.Match != "" && q.Match != MatchPrefix && q.Match != MatchContains {
		problems.Add("match", "must be one of prefix, contains")
	}
	if len(strings.Fields(ident.Clean(q.Keywords))) > maxKeywords {
		problems.AddReason("keywords", kit.ReasonTooLong, "must be at most 8 words")
	}
	return problems
}

func (q Query) ordering() ordering {
	field := cmp.Or(q.OrderBy, "created_at")
	return ordering{field: field, descending: q.Order < 0 || q.Order == 0 && strings.HasSuffix(field, "_at")}
}

// List returns a page of the tenant's users, with [User.Lock] filled in. Each keyword must match a
// word of the user's email address or names, or be their id.
func (m *UserManager) List(ctx context.Context, tenantID string, q Query) (found []User, info kit.PageInfo, err error) {
	if problems := q.Check(); len(problems) > 0 {
		return nil, info, problems.Err()
	}
	order := q.ordering()
	if order.byName() { // This reads every name that matches.
		ctx = database.WithTimeout(ctx, 20*time.Second)
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		f := filter{status: q.Status, role: q.Role, insideWords: q.Match == MatchContains}
		if q.Locked != nil {
			f.byLock = byLock(m.locks, *q.Locked)
		}
		if f.keywords, err = readKeywords(tx, ident.Clean(q.Keywords)); err != nil {
			return err
		}
		found, info, err = listUsers(tx, f, order, q.Page)
		if f.insideWords = err == nil && info.Total == 0 && len(f.keywords) > 0 && q.Match == ""; f.insideWords {
			found, info, err = listUsers(tx, f, order, q.Page)
		}
		if err != nil {
			return err
		}
		return m.fillLocks(tx, found)
	})
	return found, info, err
}

// A user with a long and much punctuated name is found by the first of its words.
const maxTerms = 32

// searchTerms returns each word of a user's email address and names, and each suffix of a word that
// follows punctuation. A term that is a prefix of another is left out.
func searchTerms(u User) []string {
	local, domain, _ := strings.Cut(ident.Fold(u.Email), "@")
	terms := []string{domain}
	for _, tail := range tails(local) {
		terms = append(terms, tail+"@"+domain)
	}
	for word := range strings.FieldsSeq(ident.Fold(strings.Join([]string{u.Username, u.DisplayName, u.FirstName, u.LastName}, " "))) {
		terms = append(terms, tails(word)...)
	}
	terms = terms[:min(len(terms), maxTerms)]
	slices.Sort(terms)
	var kept []string
	for i, term := range terms {
		if i+1 == len(terms) || !strings.HasPrefix(terms[i+1], term) {
			kept = append(kept, term)
		}
	}
	return kept
}

func tails(word string) []string {
	all, afterBreak := []string{word}, false
	for i, r := range word {
		isBreak := unicode.IsPunct(r) || unicode.IsSymbol(r)
		if afterBreak && !isBreak && len(all) < maxTerms/4 {
			all = append(all, word[i:])
		}
		afterBreak = isBreak
	}
	return all
}
