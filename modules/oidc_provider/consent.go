package oidc_provider

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// maxConsented bounds a row, where a wildcard lets a client ask for ever more scopes.
const maxConsented = 200

var errNotAdmitted = because(errAccessDenied, "The user holds none of the roles that may use this client").Saying("oidc_provider.error.not_admitted")

// offer returns what the visit's user can allow a client.
func (m *provider) offer(v *web.Visit, c *client, scopes, resources []string) (delegation.Terms, error) {
	u, err := m.Params().Users.Get(v.Context(), v.Tenant, v.Principal.UserID)
	if err == nil && !c.admits(u) {
		err = errNotAdmitted
	}
	return m.termsFor(c, v.Principal, scopes, resources), err
}

// allow opens a grant that must be redeemed before a time. Unless the user has just allowed it, it needs an earlier
// consent or a first-party client, and otherwise returns errConsentRequired. also, unless it is nil, commits with the grant.
func (m *provider) allow(ctx context.Context, p *kit.Principal, c *client, terms delegation.Terms, said answer, until time.Time,
	also func(tx *database.Tx, grantID string) error,
) (id string, err error) {
	err = m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		id, err = m.Params().Grants.Open(tx, p, delegation.Grant{
			ClientID: c.ID, Terms: terms, Offline: slices.Contains(terms.Scopes, scopeOffline), ExpiresAt: until,
		})
		if err != nil {
			return err
		}
		if err := m.holdClient(tx, c); err != nil {
			return err
		}
		if !c.FirstParty {
			if err := m.settleConsent(tx, p.UserID, c, terms, said); err != nil {
				return err
			}
		}
		if also != nil {
			if err := also(tx, id); err != nil {
				return err
			}
		}
		return m.Params().Events.Publish(tx, Authorized{UserID: p.UserID, ClientID: c.ID, SessionID: id, Scopes: terms.Scopes, Resources: tidy(terms.Resources)})
	})
	return id, err
}

// holdClient keeps a client from being deleted until the commit, so that the deletion finds the grant.
func (m *provider) holdClient(tx *database.Tx, c *client) (err error) {
	switch {
	case m.dueForKeeping(c, m.Now()):
		err = m.keep(tx, c, m.Now())
	case c.Source != fromSettings:
		err = shareClient(tx, c)
	}
	if errors.Is(err, errNoClient) {
		return m.unknownClient(c.TenantID, c.ID)
	}
	return err
}

func (m *provider) settleConsent(tx *database.Tx, userID string, c *client, terms delegation.Terms, said answer) error {
	row, found, err := findConsent(tx, userID, c.ID)
	// Where the client has a row, a consent that does not name it was given to an earlier client of that id in the settings.
	if found = found && row.isFor(c); err != nil || found && containsAll(row.Scopes, terms.Scopes) && containsAll(row.Resources, terms.Resources) {
		return err
	}
	if said != allowed {
		return errConsentRequired
	}
	if !found || len(row.Scopes) > maxConsented {
		row = newConsent(userID, c, m.Now())
	}
	row.Scopes, row.Resources = tidy(slices.Concat(row.Scopes, terms.Scopes)), tidy(slices.Concat(row.Resources, terms.Resources))
	if err := saveConsent(tx, row); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, ConsentGranted{UserID: userID, ClientID: c.ID, Scopes: row.Scopes, Resources: row.Resources})
}
