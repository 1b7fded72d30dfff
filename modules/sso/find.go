package sso

import (
	"context"
	"slices"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/user"
)

// A tenant's cache of lists holds one entry.
var wholeList = cache.Connections.Key

// List implements company.Connections.
func (m *sso) List(ctx context.Context, tenantID string) ([]company.Listed, error) {
	return m.lists.Get(ctx, tenantID, wholeList)
}

// Connection implements company.Hub.
func (m *sso) Connection(ctx context.Context, tenantID, key string) (*company.Connection, error) {
	if !keyPattern().MatchString(key) {
		return nil, errNoConnection
	}
	return m.connections.Get(ctx, tenantID, key)
}

// AtPath implements company.Hub.
func (m *sso) AtPath(ctx context.Context, path company.Path, kind company.Type) (*company.Connection, error) {
	if ident.CheckTenantID(path.Tenant) != nil {
		return nil, tenant.ErrNotFound
	}
	if err := m.Params().Tenants.CheckActive(ctx, path.Tenant); err != nil {
		return nil, err
	}
	c, err := m.Connection(ctx, path.Tenant, path.Key)
	if err == nil && c.Type != kind {
		return nil, errNoConnection
	}
	return c, err
}

// forAddress returns the connection that has the domain of an email address, or the zero value.
func (m *sso) forAddress(ctx context.Context, tenantID, address string) (company.Listed, error) {
	all, err := m.List(ctx, tenantID)
	if err != nil || len(all) == 0 {
		return company.Listed{}, err
	}
	domain := ident.MailDomain(address)
	if i := slices.IndexFunc(all, func(c company.Listed) bool { return slices.Contains(c.Domains, domain) }); i >= 0 {
		return all[i], nil
	}
	return company.Listed{}, nil
}

func (m *sso) enforced(ctx context.Context, tenantID, address string) (string, error) {
	c, err := m.forAddress(ctx, tenantID, address)
	if err != nil || !c.Enforce {
		return "", err
	}
	return company.Credential(c.Key), nil
}

// Linkable implements company.Connections. An ordinary user is not shown the connections of other companies in the tenant.
func (m *sso) Linkable(ctx context.Context, u user.User) ([]company.Listed, error) {
	all, err := m.List(ctx, u.TenantID)
	if err != nil || len(all) == 0 {
		return nil, err
	}
	administers, err := m.administers(ctx, u)
	return slices.DeleteFunc(slices.Clone(all), func(c company.Listed) bool {
		return isLinked(u, c.Key) || !administers && !slices.Contains(c.Domains, ident.MailDomain(u.Email))
	}), err
}

func isLinked(u user.User, key string) bool {
	return slices.Contains(u.OAuthProviders, company.Provider(key))
}

// administers reports whether a user holds one of Latchkey's own permissions.
func (m *sso) administers(ctx context.Context, u user.User) (bool, error) {
	grants, err := m.Params().RBAC.Grants(ctx, u.TenantID, u.Roles)
	return authority.Administers(grants), err
}

func (m *sso) readAll(ctx context.Context, tenantID string) (all []*company.Connection, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		all, err = m.allConnections(tx)
		return err
	})
	return all, err
}

func (m *sso) editedBy(ctx context.Context, tenantID, userID string) ([]custody.Work, error) {
	all, err := m.readAll(ctx, tenantID)
	if err != nil {
		return nil, err
	}
	edited := []custody.Work{}
	for _, c := range all {
		if slices.Contains(c.Editors, userID) {
			edited = append(edited, custody.Work{ID: c.Key, Name: c.Name})
		}
	}
	return edited, nil
}
