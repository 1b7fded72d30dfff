package rbac

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/kit"
)

// Permission is an entry of the catalogue, which is the list of known permissions.
type Permission struct {
	Code        string `json:"code" doc:"The code that roles list, such as user.read."`
	Name        string `json:"name"`
	Description string `json:"description"`
	Resource    string `json:"resource" doc:"The first segment of the code."`
	Action      string `json:"action" doc:"The rest of the code."`
}

// DeclarePermissions adds entries to every tenant's catalogue. Only Code is required.
func DeclarePermissions(permissions ...Permission) fx.Option {
	return fx.Provide(fx.Annotated{Group: "rbac.permissions,flatten", Target: func() []Permission { return permissions }})
}

// describedPermission is an entry of rbac.catalogue. Its key cannot be the code, because keys lose their capitals and split at dots.
type describedPermission struct {
	Code        string `setting:"code"`
	Name        string `setting:"name"`
	Description string `setting:"description"`
}

func (m *RBACManager) readCatalogue() error {
	m.named = map[string]Permission{}
	for _, p := range m.Params().DeclaredPermissions {
		if err := permission.Check(p.Code); err != nil {
			return fmt.Errorf("the declared permission %q %w", p.Code, err)
		}
		addEntry(m.named, p)
	}
	for _, code := range m.settings.Permissions {
		m.AddToCatalogue(Permission{Code: code})
	}
	return errors.Join(authority.CheckPermissionsSetting(m.GetConfigPath("permissions"), m.settings.Permissions), m.readDescriptions())
}

// readDescriptions runs last, because names and descriptions in the settings override those from a module.
func (m *RBACManager) readDescriptions() error {
	var mistakes []error
	seen := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(m.settings.Catalogue)) {
		d, problems := m.settings.Catalogue[key].clean()
		if earlier := seen[d.Code]; earlier != "" && !problems.Has("code") {
			problems.Add("code", "is also that of "+earlier+"; describe a permission once")
		}
		seen[d.Code] = m.GetConfigPath("catalogue." + key)
		if err := problems.Err(); err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s: %w", seen[d.Code], err))
			continue
		}
		m.AddToCatalogue(Permission{Code: d.Code})
		p := m.named[d.Code]
		p.Name, p.Description = cmp.Or(d.Name, p.Name), cmp.Or(d.Description, p.Description)
		m.named[d.Code] = p
	}
	return errors.Join(mistakes...)
}

func (d describedPermission) clean() (_ describedPermission, problems kit.FieldErrors) {
	switch d.Code = strings.TrimSpace(d.Code); {
	case d.Code == "":
		problems.Add("code", "is required, as in code: patient:read")
	case strings.HasSuffix(d.Code, "*"):
		problems.Add("code", "must be one permission, and not a wildcard")
	default:
		problems.Check("code", permission.Check(d.Code))
	}
	var err error
	d.Name, err = ident.Name(d.Name)
	problems.Check("name", err)
	d.Description, err = ident.Name(d.Description)
	problems.Check("description", err)
	return d, problems
}

// AddToCatalogue is DeclarePermissions for a code that is not known until the modules are built. Call it before the server accepts requests.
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

// Catalogue returns every permission that the modules, the settings or the tenant's roles name, and that has an effect in the tenant, sorted by code.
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
