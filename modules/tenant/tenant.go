package tenant

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Status says whether a tenant's users can sign in.
type Status string

// The statuses.
const (
	Active   Status = "active"
	Disabled Status = "disabled"
)

// Tenant is a set of users and roles that no other tenant can see.
type Tenant struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	Status    Status    `json:"status" binding:"oneof=active disabled"`
	Domains   Domains   `json:"domains" gorm:"-" doc:"The email domains by which the sign-in page finds the tenant."`
	CreatedAt time.Time `json:"created_at"`
	UpdatedAt time.Time `json:"updated_at"`
}

// A tenant's cache holds one entry: itself.
var cacheKey = cache.Tenant.Key

// Get returns a tenant, or ErrNotFound.
func (m *TenantManager) Get(ctx context.Context, id string) (Tenant, error) {
	row, err := m.cache.Get(ctx, id, cacheKey)
	return row.Tenant, err
}

// CheckActive returns ErrNotFound or ErrDisabled unless the tenant exists and is active.
func (m *TenantManager) CheckActive(ctx context.Context, id string) error {
	t, err := m.cache.Get(ctx, id, cacheKey)
	switch {
	case err != nil:
	case t.Status != Active:
		return ErrDisabled
	case t.HasPolicy && m.rules.Source == nil: // Another binary has given the tenant a policy since this one started.
		return kit.ErrUnavailable.WithCause(cannotEnforce(id))
	case t.EnforcesSSO && m.rules.Company.Enforced == nil:
		return kit.ErrUnavailable.WithCause(cannotEnforceSSO(id))
	}
	return err
}

// IDs lists every tenant, for work that visits each in a transaction of its own.
func (m *TenantManager) IDs(ctx context.Context) (ids []string, err error) {
	err = m.Params().Database.Read(ctx, database.Global, func(tx *database.Tx) (err error) {
		ids, err = listIDs(tx)
		return err
	})
	return ids, err
}

// List returns a page of tenants in the order of their ids.
func (m *TenantManager) List(ctx context.Context, page kit.Page) (tenants []Tenant, info kit.PageInfo, err error) {
	err = m.Params().Database.Read(ctx, database.Global, func(tx *database.Tx) error {
		tenants, info, err = listTenants(tx, page.WithDefaultSize(kit.MaxPageSize))
		return err
	})
	return tenants, info, err
}
