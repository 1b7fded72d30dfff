package transfer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// The version goes up when an older release would misread an export. A file uses the lowest version that its content allows.
const (
	firstVersion = 1
	// An older release would silently drop a tenant's policy.
	policyVersion = 2
	// An older release would let the users of an enforced connection sign in with their passwords.
	companyVersion = 3
	formatVersion  = companyVersion
)

// An export has one JSON object on each line: a header, then each tenant followed by its clients, connections and users, and then an end marker.
type (
	headerLine struct {
		Type    string         `json:"type"`
		Version int            `json:"latchkey_export"`
		Keys    []portable.Key `json:"hash_keys"`
	}
	tenantLine struct {
		Type string `json:"type"`
		portable.Tenant
		Roles  []rbac.Role     `json:"roles"`
		Policy portable.Policy `json:"policy,omitempty"`
	}
	userLine struct {
		Type string `json:"type"`
		*portable.User
	}
	endLine struct {
		Type  string `json:"type"`
		Users int    `json:"users"`
	}
)

// native is what an export holds beside its users.
type native struct {
	header   headerLine
	tenants  []tenantLine
	clients  []clientLine
	records  []recordLine
	recorded map[portable.Record]bool
	end      endLine
	users    int
}

// damageIn decodes a row. Its error omits the decoder's own message, which may quote a secret.
func damageIn(row rowfile.Row, into any) error {
	err := json.Unmarshal([]byte(row.JSON), into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s has the wrong type", strings.TrimPrefix(strings.TrimPrefix(wrong.Field, "Client."), "User."))
	}
	if _, ok := errors.AsType[*time.ParseError](err); ok {
		return errors.New("a time is not in the form 2030-01-31T12:00:00Z")
	}
	if err != nil {
		return errors.New("a hash, a key or the JSON is malformed")
	}
	return nil
}

func decode(row rowfile.Row, into any) error {
	if err := damageIn(row, into); err != nil {
		return fmt.Errorf("line %d of the export is damaged: %w", row.Line, err)
	}
	return nil
}

// read returns the user of a line, or nil for a line of another type, which it keeps.
func (n *native) read(row rowfile.Row) (*portable.User, error) {
	switch kind := gjson.Get(row.JSON, "type").Str; {
	case kind == "header":
		if err := decode(row, &n.header); err != nil || n.header.Version <= formatVersion {
			return nil, err
		}
		return nil, fmt.Errorf("it is an export of version %d, and this release reads up to %d; run a newer one", n.header.Version, formatVersion)
	case n.header.Version == 0:
		return nil, errors.New("it lacks the first line of a Latchkey export")
	case kind == "tenant":
		var t tenantLine
		err := decode(row, &t)
		n.tenants = append(n.tenants, t)
		return nil, err
	case kind == clientType:
		c := clientLine{line: row.Line}
		c.damage = damageIn(row, &c)
		n.clients = append(n.clients, c)
		return nil, nil
	case slices.Contains(portable.RecordTypes, kind):
		record := recordLine{row: row}
		err := decode(row, &record.Record)
		if n.recorded == nil {
			n.recorded = map[portable.Record]bool{}
		}
		n.records, n.recorded[record.Record] = append(n.records, record), true
		return nil, err
	case kind == "end":
		return nil, decode(row, &n.end)
	}
	n.users++
	line := userLine{User: &portable.User{}}
	if err := damageIn(row, &line); err != nil {
		line.Refusal = fmt.Errorf("the row is not a whole user: %w", err)
	} else if line.Type != "user" || line.ID == "" {
		line.Refusal = errors.New("the row is not a whole user")
	}
	return line.User, nil
}

// announces reports whether a tenant's line has been read. It is nearly always the latest one.
func (n *native) announces(tenantID string) bool {
	for _, t := range slices.Backward(n.tenants) {
		if t.ID == tenantID {
			return true
		}
	}
	return false
}

func (n *native) checkWhole() error {
	switch {
	case n.end.Type == "":
		return errors.New("the export lacks its last line, so it was cut short and users are missing")
	case n.users < n.end.Users:
		return fmt.Errorf("the export was written with %s, and has only %d", program.Count(n.end.Users, "user"), n.users)
	}
	return nil
}

// restore adds an export's keys, and its tenants with their roles and policies.
func (r *run) restore(ctx context.Context, n *native) error {
	if !r.dryRun {
		if err := r.m.Params().Keys.Import(ctx, n.header.Keys); err != nil {
			return err
		}
	}
	for _, t := range n.tenants {
		if r.tenant != "" && r.tenant != t.ID {
			continue
		}
		run, said := r.within, []string(nil)
		if len(t.Policy) > 0 {
			run = r.alone
		}
		err := run(ctx, t.ID, func(tx *database.Tx) (err error) {
			if err = r.restoreTenant(tx, t); err == nil {
				said, err = r.restorePolicy(tx, t)
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("the tenant %q: %w", t.ID, err)
		}
		r.ruled = append(r.ruled, said...)
	}
	return nil
}

func (r *run) restoreTenant(tx *database.Tx, t tenantLine) error {
	if r.dryRun {
		return nil
	}
	p := r.m.Params()
	_, err := p.Tenants.Get(tx.Context(), t.ID)
	if errors.Is(err, tenant.ErrNotFound) {
		err = p.RestoreTenant(tx.Context(), t.Tenant)
	}
	if err != nil {
		return err
	}
	return r.restoreRoles(tx, t)
}

// restoreRoles changes nothing that already exists, except in a tenant that has
// no users, whose name and "user" role are only the defaults of every new tenant.
func (r *run) restoreRoles(tx *database.Tx, t tenantLine) error {
	p, ctx := r.m.Params(), tx.Context()
	users, err := p.Users.Page(tx, "", 1)
	if err != nil {
		return err
	}
	stored, err := r.rolesOf(ctx, t.ID)
	if err != nil {
		return err
	}
	unused := len(users) == 0
	untouched := func(role rbac.Role) bool {
		return unused && role.Key == rbac.UserRole && !role.IsSystem && len(role.Permissions) == 0
	}
	for _, role := range t.Roles {
		changes := rbac.Changes{
			Name: &role.Name, Description: &role.Description, Permissions: &role.Permissions,
			IsDefault: &role.IsDefault, SelfAssignable: &role.SelfAssignable, MaxUsers: &role.MaxUsers,
		}
		switch here, exists := stored[role.Key]; {
		case !exists:
			_, err = p.RBAC.Create(ctx, t.ID, role.Key, changes)
		case untouched(here):
			_, err = p.RBAC.Update(ctx, t.ID, role.Key, changes)
		case !slices.Equal(here.Permissions, role.Permissions):
			r.say("The role %s of %s has other permissions here than in the export, and keeps them", role.Key, t.ID)
		}
		if delete(stored, role.Key); err != nil {
			return err
		}
	}
	if untouched(stored[rbac.UserRole]) {
		_, err = p.RBAC.Delete(ctx, t.ID, rbac.UserRole)
	}
	if err == nil && unused && t.ID == kit.DefaultTenant {
		_, err = p.Tenants.Update(ctx, t.ID, tenant.Changes{Name: &t.Name})
	}
	if err != nil {
		return err
	}
	return r.restoreDomains(ctx, t, unused)
}

func (r *run) restoreDomains(ctx context.Context, t tenantLine, unused bool) error {
	tenants := r.m.Params().Tenants
	switch here, err := tenants.Get(ctx, t.ID); {
	case err != nil || len(t.Domains) == 0 || slices.Equal(here.Domains.List(), t.Domains):
		return err
	case unused && len(here.Domains.List()) == 0:
		_, err := tenants.Update(ctx, t.ID, tenant.Changes{Domains: &t.Domains})
		return err
	}
	r.say("The tenant %s has other domains here than in the export, and keeps them", t.ID)
	return nil
}
