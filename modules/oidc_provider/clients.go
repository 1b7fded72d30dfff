package oidc_provider

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

const maxClients = 1000

var (
	errClientExists = kit.NewError(409, "ALREADY_EXISTS", "A client with this id exists")
	errIDTaken      = errClientExists.About("client_id", kit.ReasonTaken)
	errDeclared     = kit.NewError(409, "READ_ONLY", "This client is declared in the settings; change it there")
	errItsOwn       = errDeclared.WithMessage("This client has registered itself, so it can only be deleted")
)

func (c *client) created() ClientCreated {
	return ClientCreated{ClientID: c.ID, Name: c.Name, Source: c.Source, FirstParty: c.FirstParty, Scopes: c.Scopes}
}

// takeCharge refuses a signed-in caller who has not authenticated recently, or who lacks
// any of the client's permissions. It records the caller as an editor of the client.
func (m *provider) takeCharge(ctx context.Context, c *client) error {
	p := kit.CallerFrom(ctx).Principal
	switch {
	case p == nil:
		return nil
	case !p.Fresh(m.Now()):
		return kit.ErrReauthRequired
	}
	c.Editors = tidy(append(slices.Clone(c.Editors), p.UserID))
	return p.RequireAll(m.powerOf(c))
}

// administer runs a change under the tenant's lock, which checks the caller's session and permissions again.
func (m *provider) administer(ctx context.Context, tenantID string, work func(*database.Tx) error) error {
	p := m.Params()
	return p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if err := p.RBAC.Lock(tx); err != nil {
			return err
		}
		if _, err := p.Tenants.Get(tx.Context(), tenantID); err != nil {
			return err
		}
		return work(tx)
	})
}

// checkManaged runs clean and the checks that need the database. roles are the client's previous roles, which may since have been deleted.
func (m *provider) checkManaged(ctx context.Context, c *client, problems kit.FieldErrors, roles []string) error {
	problems = append(problems, m.clean(c)...)
	known, err := m.Params().RBAC.Roles(ctx, c.TenantID)
	for i := 0; i < len(c.Roles) && err == nil && !problems.Has("roles"); i++ {
		if key := c.Roles[i]; !slices.Contains(roles, key) && !slices.ContainsFunc(known, func(r rbac.Role) bool { return r.Key == key }) {
			problems.AddReason("roles", kit.ReasonUnknown, "cannot hold '"+key+"': there is no such role")
		}
	}
	for i := 0; i < len(c.Resources) && err == nil && !problems.Has("resources"); i++ {
		if _, err = m.storedClient(ctx, c.TenantID, c.Resources[i]); err == nil {
			problems.AddReason("resources", kit.ReasonNotAllowed, "cannot hold '"+c.Resources[i]+"', which is the id of a client")
		} else if errors.Is(err, errNoClient) {
			err = nil
		}
	}
	return cmp.Or(err, problems.Err())
}

// vetNewClient returns an administrator's new client, or why the caller cannot make it. It stores nothing.
func (m *provider) vetNewClient(ctx context.Context, tenantID, id string, fields oidcClientFields) (*client, error) {
	if _, err := m.Params().Tenants.Get(ctx, tenantID); err != nil {
		return nil, err
	}
	now := m.Now()
	c := &client{TenantID: tenantID, ID: cmp.Or(strings.TrimSpace(id), kit.NewID()), Source: fromAdministrator, CreatedAt: now, UpdatedAt: now}
	fields.applyTo(c)
	var problems kit.FieldErrors
	problems.Check("client_id", m.checkID(c.ID))
	invalid := m.checkManaged(ctx, c, problems, nil)
	// With no scopes, the client could request those of every shared resource, which is more than this caller may give it.
	if len(c.Scopes) == 0 && kit.CallerFrom(ctx).Principal.RequireAll(m.powerOf(c)) != nil {
		c.Scopes = standardScopes
	}
	return c, kit.Complete(cmp.Or(m.takeCharge(ctx, c), invalid), func() kit.FieldErrors { return m.checkFree(ctx, c) })
}

// createClient returns the new client and its secret, which cannot be read later. A client that is public or has keys gets no secret.
func (m *provider) createClient(ctx context.Context, tenantID, id string, fields oidcClientFields) (c *client, secret string, err error) {
	if c, err = m.vetNewClient(ctx, tenantID, id, fields); err != nil {
		return nil, "", err
	}
	if !c.Public && !c.hasKeys() {
		secret = m.giveSecret(c)
	}
	return c, secret, m.administer(ctx, tenantID, func(tx *database.Tx) error {
		if err := m.checkNotDeclared(tx, c.ID); err != nil {
			return err
		}
		if err := checkRoomForClient(tx); err != nil {
			return err
		}
		if err := m.addClient(tx, c); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, c.created())
	})
}

// checkFree reports a new client's id if it is already taken.
func (m *provider) checkFree(ctx context.Context, c *client) (problems kit.FieldErrors) {
	if _, err := m.storedClient(ctx, c.TenantID, c.ID); err == nil {
		problems.Check("client_id", kit.Because(kit.ReasonTaken, errClientExists))
	}
	return problems
}

// clientChange changes a client in memory, and names the fields that it has changed.
type clientChange func(ctx context.Context, c *client) (fields []string, err error)

// changeInCharge applies a change if the caller may manage the client both before and after it.
func (m *provider) changeInCharge(ctx context.Context, c *client, change clientChange) ([]string, error) {
	if err := m.takeCharge(ctx, c); err != nil {
		return nil, err
	}
	fields, err := change(ctx, c)
	return fields, cmp.Or(m.takeCharge(ctx, c), err)
}

// changeClient hands change a copy of an administrator's client, and stores that if change names any fields.
func (m *provider) changeClient(ctx context.Context, tenantID, id string, change clientChange) (c *client, err error) {
	err = m.administer(ctx, tenantID, func(tx *database.Tx) error {
		found, err := m.storedClient(tx.Context(), tenantID, id)
		switch {
		case err != nil:
			return err
		case found.Source == fromSettings:
			return errDeclared
		case found.selfRegistered():
			return errItsOwn
		}
		c = new(*found)
		fields, err := m.changeInCharge(tx.Context(), c, change)
		if err != nil || len(fields) == 0 {
			return err
		}
		// UpdatedAt must increase even if the clock does not, since the console's form uses it as a version.
		if c.UpdatedAt = m.Now(); !c.UpdatedAt.After(found.UpdatedAt) {
			c.UpdatedAt = found.UpdatedAt.Add(time.Microsecond)
		}
		if err := cmp.Or(updateClient(tx, c), m.clients.Invalidate(tx, id)); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, ClientUpdated{ClientID: id, Fields: fields})
	})
	return c, err
}

// edit is the change that sets fields.
func (m *provider) edit(ctx context.Context, c *client, fields oidcClientFields) ([]string, error) {
	before := *c
	fields.applyTo(c)
	var problems kit.FieldErrors
	if c.Public != before.Public {
		problems.AddReason("public", kit.ReasonNotAllowed, "cannot change; create another client")
	}
	err := m.checkManaged(ctx, c, problems, before.Roles)
	return changedFields(&before, c), err
}

// deleteClient also deletes the client's consents. Its tokens are refused as soon as the transaction commits, and its grants then end in batches.
func (m *provider) deleteClient(ctx context.Context, tenantID, id string) error {
	var c *client
	err := m.administer(ctx, tenantID, func(tx *database.Tx) (err error) {
		if c, err = m.storedClient(tx.Context(), tenantID, id); err != nil {
			return err
		}
		// A client in the settings is never deleted, but a stored client that it hides is.
		if err := cmp.Or(removeClient(tx, id), m.clients.Invalidate(tx, id)); errors.Is(err, errNoClient) && c.Source == fromSettings {
			return errDeclared
		} else if err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, ClientDeleted{ClientID: id, Name: c.Name})
	})
	if err != nil || c.Source == fromSettings {
		return err
	}
	return m.endAllGrants(context.WithValue(ctx, removedKey{}, c), c)
}

// addClient keeps a new client from taking over any grants that an earlier one with its id has left behind.
func (m *provider) addClient(tx *database.Tx, c *client) error {
	if _, err := findClient(tx, c.ID); !errors.Is(err, errNoClient) {
		return cmp.Or(err, error(errIDTaken))
	}
	return cmp.Or(m.endAllGrants(tx.Context(), c), insertClient(tx, c))
}

func checkRoomForClient(tx *database.Tx) error {
	count, err := countManagedClients(tx)
	if err == nil && count >= maxClients {
		return kit.ErrValidation.WithMessage("A tenant can have at most 1000 clients; delete one first")
	}
	return err
}

// endAllGrants tries a batch again, since one can deadlock with a sign-out that ends the same rows in another order.
func (m *provider) endAllGrants(ctx context.Context, c *client) error {
	db := m.Params().Database
	for failures := 0; ; {
		var ended int
		err := db.Write(ctx, c.TenantID, func(tx *database.Tx) (err error) {
			ended, err = m.Params().Grants.End(tx, delegation.Filter{ClientID: c.ID})
			return err
		})
		if errors.Is(err, kit.ErrUnavailable) && failures < 3 && !db.InTransaction(ctx) {
			failures++
		} else if err != nil || ended == 0 {
			return err
		}
	}
}

// listClients returns a page of a tenant's clients: those in the settings, then administrators', then those that registered themselves.
func (m *provider) listClients(ctx context.Context, tenantID string, page kit.Page) (clients []*client, info kit.PageInfo, err error) {
	var declared []*client
	for _, key := range slices.SortedFunc(maps.Keys(m.declared), func(a, b bounded.Key) int { return strings.Compare(a.Name, b.Name) }) {
		if key.Group == tenantID {
			declared = append(declared, m.declared[key].client)
		}
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		total, err := countClients(tx, m.Now())
		if err != nil {
			return err
		}
		info = page.Of(total + int64(len(declared)))
		start := (info.Page - 1) * info.PageSize
		clients = declared[min(start, len(declared)):min(start+info.PageSize, len(declared))]
		stored, err := listStoredClients(tx, m.Now(), max(start-len(declared), 0), info.PageSize-len(clients))
		clients = slices.Concat(clients, stored)
		return err
	})
	return clients, info, err
}

// EditedBy implements custody.EditedClients.
func (m *provider) EditedBy(ctx context.Context, tenantID, userID string) ([]custody.EditedClient, error) {
	edited := []custody.EditedClient{}
	err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		clients, err := listEditors(tx)
		for _, c := range clients {
			if slices.Contains(c.Editors, userID) {
				edited = append(edited, custody.EditedClient{ClientID: c.ID, Name: c.Name})
			}
		}
		return err
	})
	return edited, err
}
