package user

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Query picks and orders users. Its zero value is the newest 20.
type Query struct {
	kit.Page
	Keywords string `query:"keywords" binding:"max=255" doc:"Words to find in the address, the username and the names"`
	Status   Status `query:"status" binding:"omitempty,oneof=active inactive suspended"`
	Role     string `query:"role"`
	OrderBy  string `query:"orderby" doc:"created_at, updated_at, last_login_at, email, username, display_name, first_name, last_name, status or id"`
	Order    int    `query:"order" binding:"omitempty,oneof=1 -1" doc:"1 ascending, -1 descending. The default is -1 for times and 1 for the rest"`
}

const maxKeywords = 8

// List returns a page of the tenant's users.
//
// Each keyword must start one of a user's words, which an index answers at any
// size. Only if nobody matches are the keywords looked for inside words.
func (m *UserManager) List(ctx context.Context, tenantID string, q Query) (found []User, info kit.PageInfo, err error) {
	var problems kit.Problems
	order, ok := orderClause(cmp.Or(q.OrderBy, "created_at"), q.Order, q.Keywords != "")
	if !ok {
		problems.Add("orderby", "must be one of "+strings.Join(slices.Sorted(maps.Keys(orderColumns)), ", "))
	}
	f := filter{status: q.Status, role: q.Role, keywords: strings.Fields(ident.Fold(ident.Clean(q.Keywords)))}
	if len(f.keywords) > maxKeywords {
		problems.Add("keywords", "must be at most 8 words")
	}
	if err := problems.Err(); err != nil {
		return nil, info, err
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		found, info, err = listUsers(tx, f, order, q.Page)
		if f.insideWords = err == nil && info.Total == 0 && len(f.keywords) > 0; f.insideWords {
			found, info, err = listUsers(tx, f, order, q.Page)
		}
		return err
	})
	return found, info, err
}

// A user with a long and much punctuated name is found by the first of its words.
const maxTerms = 32

// searchTerms returns each word of a user's address and names, and each tail of
// one that follows punctuation. A term that starts another is left out.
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
