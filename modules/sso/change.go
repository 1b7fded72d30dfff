package sso

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

var (
	errKeyTaken  = kit.NewError(409, "ALREADY_EXISTS", "A connection with this key exists").About("key", kit.ReasonTaken)
	errOvertaken = kit.NewError(409, "CONFLICT", "The connection has changed since you read it, so nothing was saved; read it again")
)

func notAllowed(field, text string) error {
	return bind.Invalid(field, kit.Because(kit.ReasonNotAllowed, errors.New(text)))
}

// draft returns a connection with the fields applied and checked. It may fetch metadata, so it runs before any transaction.
func (m *sso) draft(ctx context.Context, before *company.Connection, fields connectionFields) (*company.Connection, error) {
	c, problems := fields.appliedTo(before)
	if fetch := m.protocols[c.Type].Fetch; fetch != nil && len(problems) == 0 {
		problems = fetch(ctx, c)
	}
	for _, problem := range m.check(c) {
		if !problems.Has(problem.Field) && (c.SAML == nil || len(problems) == 0 || !strings.HasPrefix(problem.Field, "saml.metadata")) {
			problems = append(problems, problem)
		}
	}
	c.UpdatedAt = m.Now()
	if !c.UpdatedAt.After(before.UpdatedAt) { // It tells one version from the next.
		c.UpdatedAt = before.UpdatedAt.Add(time.Microsecond)
	}
	if p := kit.CallerFrom(ctx).Principal; p != nil && !slices.Contains(c.Editors, p.UserID) {
		c.Editors = append(slices.Clone(c.Editors), p.UserID)
	}
	return c, problems.Err()
}

func (m *sso) create(ctx context.Context, tenantID, key string, kind company.Type, fields connectionFields) (*company.Connection, error) {
	if err := company.CheckCaller(kit.CallerFrom(ctx).Principal, m.Now()); err != nil {
		return nil, err
	}
	problems := m.checkIdentity(key, kind)
	if problems.Has("type") {
		return nil, problems.Err()
	}
	c, err := m.draft(ctx, newConnection(tenantID, key, kind), fields)
	problems = append(problems, kit.FieldErrorsOf(err)...)
	if c.Enforce {
		problems = append(problems, kit.FieldErrorsOf(errUntested)...)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	c.CreatedAt = c.UpdatedAt
	return c, m.Administer(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.checkRoom(tx, c); err != nil {
			return err
		}
		return m.insert(tx, c)
	})
}

// checkRoom says why a tenant cannot have one more connection like this.
func (m *sso) checkRoom(tx *database.Tx, c *company.Connection) error {
	switch all, err := listConnections(tx); {
	case err != nil:
		return err
	case slices.ContainsFunc(all, func(other company.Listed) bool { return other.Key == c.Key }):
		return errKeyTaken
	case len(all) >= maxConnections:
		return kit.ErrValidation.WithMessage(fmt.Sprintf("A tenant can have at most %d connections", maxConnections))
	default:
		return checkDomainsFree(c, all)
	}
}

func (m *sso) insert(tx *database.Tx, c *company.Connection) error {
	c.Revision = rand.Text()
	if err := m.checkRolesExist(tx, c); err != nil {
		return err
	}
	if err := m.store(tx, c); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, ConnectionCreated{Key: c.Key, Type: string(c.Type), Domains: c.Domains})
}

// update changes a connection, unless it has changed since before was read.
func (m *sso) update(ctx context.Context, before *company.Connection, fields connectionFields) (*company.Connection, error) {
	if err := company.CheckCaller(kit.CallerFrom(ctx).Principal, m.Now()); err != nil {
		return nil, err
	}
	c, err := m.draft(ctx, before, fields)
	if err != nil {
		return nil, err
	}
	changed := difference(before, c)
	if len(changed) == 0 {
		return before, nil
	}
	return c, m.Administer(ctx, c.TenantID, func(tx *database.Tx) error {
		current, err := m.findConnection(tx, c.Key)
		if err != nil || !current.UpdatedAt.Equal(before.UpdatedAt) {
			return cmp.Or(err, error(errOvertaken))
		}
		all, err := listConnections(tx)
		if err := cmp.Or(err, m.checkRolesExist(tx, c), checkDomainsFree(c, all)); err != nil {
			return err
		}
		// A trial or a metadata refresh may have happened since. Neither counts as a change.
		if c.TestedAt = current.TestedAt; slices.Contains(changed, string(c.Type)) {
			c.TestedAt, c.Revision = nil, rand.Text()
			if err := deleteTrials(tx, c.Key); err != nil {
				return err
			}
		} else {
			c.SAML = current.SAML
		}
		detached := c.Issuer() != current.Issuer()
		if err := m.checkEnforce(tx, current, c, detached); err != nil {
			return err
		}
		if detached {
			if err := m.detach(tx, c.Key); err != nil {
				return err
			}
		}
		if err := m.store(tx, c); err != nil {
			return err
		}
		for i := 0; i < len(m.followers) && slices.Contains(changed, "role_map"); i++ {
			if err := m.followers[i](tx, current, c); err != nil {
				return err
			}
		}
		return m.Params().Events.Publish(tx, ConnectionUpdated{Key: c.Key, Fields: changed, Domains: c.Domains, Enforce: c.Enforce, Detached: detached})
	})
}

// difference names the fields that differ. The protocol's settings and secret count as one, named after the type.
func difference(a, b *company.Connection) (fields []string) {
	protocol := func(c *company.Connection) string {
		saml := company.SAMLSettings{}
		if set(&saml, c.SAML); c.SAML != nil {
			saml.ReadAt = time.Time{}
		}
		text, _ := json.Marshal(company.Connection{OIDC: c.OIDC, SAML: &saml, LDAP: c.LDAP}) // These hold only what encodes.
		return string(text) + c.Secret
	}
	for name, same := range map[string]bool{
		"name": a.Name == b.Name, "domains": slices.Equal(a.Domains, b.Domains), "enforce": a.Enforce == b.Enforce,
		"default_roles": slices.Equal(a.DefaultRoles, b.DefaultRoles), "role_map": maps.EqualFunc(a.RoleMap, b.RoleMap, slices.Equal),
		string(a.Type): protocol(a) == protocol(b),
	} {
		if !same {
			fields = append(fields, name)
		}
	}
	slices.Sort(fields)
	return fields
}

func (m *sso) delete(ctx context.Context, tenantID, key string) error {
	if err := company.CheckCaller(kit.CallerFrom(ctx).Principal, m.Now()); err != nil {
		return err
	}
	return m.Administer(ctx, tenantID, func(tx *database.Tx) error {
		if _, err := m.Connection(tx.Context(), tenantID, key); err != nil {
			return err
		}
		if err := m.detach(tx, key); err != nil {
			return err
		}
		if err := m.removeConnection(tx, key); err != nil {
			return err
		}
		return cmp.Or(m.markTenant(tx), m.Params().Events.Publish(tx, ConnectionDeleted{Key: key}))
	})
}

// detach removes a connection's identities, and ends the sessions that they opened. The users and their roles stay.
func (m *sso) detach(tx *database.Tx, key string) error {
	p := m.Params()
	// This waits for each sign-in that has locked its user, so the last step sees that sign-in's session.
	if err := p.Staff.DropProvider(tx, company.Provider(key)); err != nil {
		return err
	}
	return cmp.Or(p.Broker.Forget(tx, key), p.Sessions.EndOpenedBy(tx, company.Credential(key)))
}

// onRoleDeleted removes the role from every connection, so that a later role with the same key is not given to a directory's groups.
func (m *sso) onRoleDeleted(tx *database.Tx, e rbac.Deleted) error {
	all, err := m.allConnections(tx)
	without := func(keys []string) []string {
		return slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return key == e.Role.Key })
	}
	for i := 0; i < len(all) && err == nil; i++ {
		c := *all[i]
		c.DefaultRoles, c.RoleMap = without(c.DefaultRoles), company.RoleMap{}
		for group, keys := range all[i].RoleMap {
			if left := without(keys); len(left) > 0 {
				c.RoleMap[group] = left
			}
		}
		if len(difference(all[i], &c)) > 0 {
			c.UpdatedAt = c.UpdatedAt.Add(time.Microsecond)
			err = m.putConnection(tx, &c)
		}
	}
	return err
}

// Refresh implements company.Hub.
func (m *sso) Refresh(ctx context.Context, seen *company.Connection, provider company.SAMLProvider) error {
	return m.Administer(ctx, seen.TenantID, func(tx *database.Tx) error {
		c, err := m.findConnection(tx, seen.Key)
		if err != nil || c.Revision != seen.Revision {
			return cmp.Or(err, error(errOvertaken))
		}
		sameKeys := slices.EqualFunc(c.SAML.Certificates, provider.Certificates, bytes.Equal)
		c.SAML.SAMLProvider = provider
		if err := m.putConnection(tx, c); err != nil || sameKeys {
			return err
		}
		return m.Params().Events.Publish(tx, ConnectionUpdated{Key: c.Key, Fields: []string{"saml.idp_certificates"}, Domains: c.Domains, Enforce: c.Enforce})
	})
}
