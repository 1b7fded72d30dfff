package tenant

import (
	"context"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

// shownName returns "" for a tenant that goes by app.name. One that was given no name has its id as one, which was not chosen for people to read.
func (m *TenantManager) shownName(ctx context.Context, id string) (string, error) {
	if id == kit.DefaultTenant {
		return "", nil
	}
	t, err := m.Get(ctx, id)
	if err != nil || t.Name == id {
		return "", err
	}
	return ident.OneLine(t.Name), nil
}
