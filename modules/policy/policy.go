package policy

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// values holds fields by name, as text.
type values map[string]string

// parse returns the rules of values that have every field.
func (v values) parse() (r rules.Rules, problems kit.FieldErrors) {
	for _, f := range fields {
		problems.Check(f.name, f.parse(v[f.name], &r))
	}
	return r, problems
}

// policy is one tenant's policy. It is shared through the cache, and must not be changed.
type policy struct {
	// own has the fields that the tenant has set, and all has every field.
	own, all values
	rules    rules.Rules
}

// A tenant's cache holds one entry.
const cacheKey = "self"

func (m *module) of(ctx context.Context, tenantID string) (*policy, error) {
	return m.cache.Get(ctx, tenantID, cacheKey)
}

// with returns the policy of a tenant that has set these fields.
func (m *module) with(own values) (*policy, kit.FieldErrors) {
	p := &policy{own: own, all: maps.Clone(m.defaults)}
	maps.Copy(p.all, own)
	p.pairLogos()
	var problems kit.FieldErrors
	p.rules, problems = p.all.parse()
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if _, known := fieldNamed(name); !known {
			problems.Check(name, errNoField)
		}
	}
	return p, problems
}

// load fails on a rule that it does not understand, since ignoring one could let someone in.
func (m *module) load(tx *database.Tx) (*policy, error) {
	own, err := findValues(tx)
	if err != nil {
		return nil, err
	}
	p, problems := m.with(own)
	if len(problems) > 0 {
		return nil, fmt.Errorf(`the stored policy of %s cannot be read; run "policy reset --tenant %[1]s": %s`, tx.TenantID(), problems[0].Message)
	}
	return p, nil
}
