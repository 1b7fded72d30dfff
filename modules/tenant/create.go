package tenant

import (
	"cmp"
	"context"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Create adds an active tenant with no users. An empty name becomes the id.
func (m *TenantManager) Create(ctx context.Context, id, name string) (Tenant, error) {
	var problems kit.Problems
	problems.Check("id", ident.CheckTenantID(id))
	name, err := ident.Name(name)
	problems.Check("name", err)
	if err := problems.Err(); err != nil {
		return Tenant{}, err
	}
	now := m.Now()
	t := Tenant{ID: id, Name: cmp.Or(name, id), Status: Active, CreatedAt: now, UpdatedAt: now}
	return t, m.Params().Database.Write(ctx, id, func(tx *database.Tx) error {
		if err := insertTenant(tx, t); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Created{TenantID: id})
	})
}
