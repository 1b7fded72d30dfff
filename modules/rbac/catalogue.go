package rbac

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/kit"
)

// Permission is an entry of the catalogue.
type Permission struct {
	Code        string `json:"code"`
	Name        string `json:"name"`
	Description string `json:"description"`
	Resource    string `json:"resource" doc:"The first segment of the code"`
	Action      string `json:"action" doc:"The rest of the code"`
}

// DeclarePermissions adds entries to every tenant's catalogue. Only Code is required.
func DeclarePermissions(permissions ...Permission) fx.Option {
	return fx.Provide(fx.Annotated{Group: "rbac.permissions,flatten", Target: func() []Permission { return permissions }})
}

func (m *RBACManager) readCatalogue() error {
	m.named = map[string]Permission{}
	for _, p := range m.Params().DeclaredPermissions {
		if err := permission.Check(p.Code); err != nil {
			return fmt.Errorf("the declared permission %q %w", p.Code, err)
		}
		addEntry(m.named, p)
	}
	if err := authority.CheckPermissions(m.settings.Permissions); err != nil {
		return fmt.Errorf("%s %w", m.GetConfigPath("permissions"), err)
	}
	for _, code := range m.settings.Permissions {
		m.AddToCatalogue(Permission{Code: code})
	}
	return nil
}

// AddToCatalogue is DeclarePermissions for a code that is not known until the
// modules are built. It is called before the server takes requests.
func (m *RBACManager) AddToCatalogue(p Permission) { addEntry(m.named, p) }

func addEntry(catalogue map[string]Permission, p Permission) {
	if _, known := catalogue[p.Code]; known || strings.HasSuffix(p.Code, "*") {
		return
	}
	resource, action := p.Code, ""
	if i := strings.IndexAny(p.Code, ".:"); i >= 0 {
		resource, action = p.Code[:i], p.Code[i+1:]
	}
	p.Name, p.Resource, p.Action = cmp.Or(p.Name, p.Code), cmp.Or(p.Resource, resource), cmp.Or(p.Action, action)
	catalogue[p.Code] = p
}

// Catalogue returns, by code, every permission that modules, settings and the
// tenant's roles name, and that has an effect in the tenant.
func (m *RBACManager) Catalogue(ctx context.Context, tenantID string) ([]Permission, error) {
	return m.Expand(ctx, tenantID, []string{"*"})
}

// Expand returns the entries of the tenant's catalogue that grants cover.
func (m *RBACManager) Expand(ctx context.Context, tenantID string, grants []string) ([]Permission, error) {
	roles, err := m.cache.Get(ctx, tenantID, cacheKey)
	catalogue := maps.Clone(m.named)
	for _, role := range roles {
		for _, code := range role.Permissions {
			addEntry(catalogue, Permission{Code: code})
		}
	}
	holder, covered := kit.Principal{TenantID: tenantID, Permissions: grants}, []Permission{}
	for _, code := range slices.Sorted(maps.Keys(catalogue)) {
		if holder.Can(code) {
			covered = append(covered, catalogue[code])
		}
	}
	return covered, err
}
