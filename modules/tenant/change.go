package tenant

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

// Check returns what is wrong with the id and name of a new tenant.
func Check(id, name string) kit.Problems {
	problems := check(id, name)
	return problems.Problems()
}

func check(id, name string) (problems kit.FieldErrors) {
	problems.Check("id", ident.CheckTenantID(id))
	_, err := ident.Name(name)
	problems.Check("name", err)
	return problems
}

// CheckNew is [Check], and also finds an id that is taken.
func (m *TenantManager) CheckNew(ctx context.Context, id, name string) kit.FieldErrors {
	problems := check(id, name)
	if !problems.Has("id") {
		if _, err := m.Get(ctx, id); err == nil {
			problems.Check("id", kit.Because(kit.ReasonTaken, ErrExists))
		}
	}
	return problems
}

// Create adds an active tenant with no users. An empty name becomes the id.
func (m *TenantManager) Create(ctx context.Context, id, name string) (Tenant, error) {
	now := m.Now()
	t, err := m.add(ctx, Tenant{ID: id, Name: name, Status: Active, CreatedAt: now, UpdatedAt: now})
	return t, kit.Complete(err, func() kit.FieldErrors { return m.CheckNew(ctx, id, name) })
}

func (m *TenantManager) add(ctx context.Context, t Tenant) (Tenant, error) {
	problems := check(t.ID, t.Name)
	if err := problems.Err(); err != nil {
		return Tenant{}, err
	}
	t.Name = cmp.Or(ident.Clean(t.Name), t.ID)
	return t, m.Params().Database.Write(ctx, t.ID, func(tx *database.Tx) error {
		if err := insertTenant(tx, t); err != nil {
			return err
		}
		if err := claimDomains(tx, t.Domains); err != nil {
			return err
		}
		if err := m.Params().Actors.Confirm(tx); err != nil {
			return err
		}
		return m.publish(tx, Created{TenantID: t.ID, Name: t.Name})
	})
}

func (m *TenantManager) restore(ctx context.Context, from portable.Tenant) error {
	t, err := Changes{Status: (*Status)(&from.Status), Domains: &from.Domains}.apply(Tenant{ID: from.ID, Name: from.Name, CreatedAt: from.CreatedAt.UTC(), UpdatedAt: from.UpdatedAt.UTC()})
	if err == nil {
		_, err = m.add(ctx, t)
	}
	return err
}

// Changes holds the fields of an update. A nil field is left alone.
type Changes struct {
	Name    *string   `json:"name" doc:"The tenant's display name. An empty name resets it to the id." example:"Acme Inc."`
	Status  *Status   `json:"status" doc:"Either active or disabled. The users of a disabled tenant cannot sign in, and their tokens are refused."`
	Domains *[]string `json:"domains" doc:"All the email domains by which the sign-in page finds the tenant, which replace the current ones. A domain can belong to only one tenant."`
}

// Update renames, disables or enables a tenant. A disabled tenant's tokens are
// refused from the next request, and work again once it is enabled.
func (m *TenantManager) Update(ctx context.Context, id string, changes Changes) (t Tenant, err error) {
	err = m.change(ctx, id, func(tx *database.Tx, before Tenant) error {
		if t, err = changes.apply(before); err != nil || t == before {
			return err
		}
		// The sign-in page will send people at these domains to that tenant, and so to its identity provider.
		if t.Domains != before.Domains {
			if err := authority.Sensitive(kit.CallerFrom(ctx).Principal, m.Now()); err != nil {
				return err
			}
		}
		t.UpdatedAt = m.Now()
		if err := updateTenant(tx, t); err != nil {
			return err
		}
		if err := cmp.Or(claimDomains(tx, t.Domains), m.cache.Invalidate(tx, cacheKey)); err != nil {
			return err
		}
		return m.publish(tx, Updated{TenantID: id, Name: t.Name, Status: t.Status, Domains: t.Domains})
	})
	return t, err
}

// Check returns what is wrong with the given fields, for the tenant with an id.
func (c Changes) Check(id string) kit.FieldErrors {
	_, problems := c.clean(Tenant{ID: id, Status: Active})
	return problems
}

func (c Changes) apply(t Tenant) (Tenant, error) {
	t, problems := c.clean(t)
	return t, problems.Err()
}

func (c Changes) clean(t Tenant) (Tenant, kit.FieldErrors) {
	var problems kit.FieldErrors
	if c.Name != nil {
		name, err := ident.Name(*c.Name)
		problems.Check("name", err)
		t.Name = cmp.Or(name, t.ID)
	}
	if c.Domains != nil {
		list, err := ident.Domains(*c.Domains)
		problems.Check("domains", err)
		t.Domains = domainsOf(list)
	}
	if c.Status != nil {
		t.Status = *c.Status
	}
	switch {
	case t.Status != Active && t.Status != Disabled:
		problems.Add("status", "must be one of active, disabled")
	case t.Status == Disabled && t.ID == kit.DefaultTenant:
		problems.AddReason("status", kit.ReasonNotAllowed, "of the default tenant cannot be disabled")
	}
	return t, problems
}

// Delete removes a tenant with everything in it, in one transaction.
func (m *TenantManager) Delete(ctx context.Context, id string) error {
	if id == kit.DefaultTenant {
		return bind.Invalid("id", kit.Because(kit.ReasonNotAllowed, errors.New("names the default tenant, which cannot be deleted")))
	}
	if err := authority.Sensitive(kit.CallerFrom(ctx).Principal, m.Now()); err != nil {
		return err
	}
	return m.change(database.WithTimeout(ctx, time.Hour), id, func(tx *database.Tx, t Tenant) error {
		if err := m.publish(tx, Deleted{TenantID: id, Name: t.Name}); err != nil {
			return err
		}
		// A later tenant may get the same id, and must inherit nothing.
		if err := m.Params().Events.InvalidateTenant(tx); err != nil {
			return err
		}
		return deleteTenant(tx)
	})
}

func (m *TenantManager) change(ctx context.Context, id string, work func(*database.Tx, Tenant) error) error {
	return m.Params().Database.WriteAlone(ctx, id, func(tx *database.Tx) error {
		t, err := findTenant(tx)
		if err != nil {
			return err
		}
		// A caller from another tenant is checked last, since that takes their tenant's lock, and a deletion can take long.
		actors := m.Params().Actors
		if caller := kit.CallerFrom(ctx).Principal; caller != nil && caller.TenantID == id {
			if err := actors.Confirm(tx); err != nil {
				return err
			}
		}
		if err := work(tx, t.Tenant); err != nil {
			return err
		}
		return actors.Confirm(tx)
	})
}

// publish puts the event in the default tenant, from which tenants are managed
// and whose audit log outlives them.
func (m *TenantManager) publish(tx *database.Tx, event events.Event) error {
	return m.Params().Database.Write(tx.Context(), kit.DefaultTenant, func(tx *database.Tx) error {
		return m.Params().Events.Publish(tx, event)
	})
}
