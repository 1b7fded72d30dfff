package tenant

import (
	"context"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

// shownName returns "" for a tenant that should be shown as app.name. A tenant without a name has
// its id as its name, which is not meant for users to read.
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
