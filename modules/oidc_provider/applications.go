package oidc_provider

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// oidcApplication is a client that a user has allowed, or is signed in to.
type oidcApplication struct {
	ID             string    `json:"id" doc:"The same value as client_id."`
	ClientID       string    `json:"client_id"`
	Name           string    `json:"name"`
	FirstParty     bool      `json:"first_party" doc:"True for one of the operator's own applications, which acts with all of the user's permissions."`
	SelfRegistered bool      `json:"self_registered" doc:"True if the client registered itself. Nobody has checked the name that it chose."`
	Scopes         []string  `json:"scopes" doc:"The scopes that the user has allowed."`
	Resources      []string  `json:"resources" doc:"The URLs of the services at which the application can act for the user."`
	CreatedAt      time.Time `json:"created_at" doc:"When the user allowed the application."`
}

var errNoApplication = kit.ErrNotFound.WithMessage("There is no such application").Saying("oidc_provider.error.no_application")

// applications lists a user's applications, sorted by name.
func (m *provider) applications(ctx context.Context, tenantID, userID string) ([]oidcApplication, error) {
	var consents []consentRow
	var grants []delegation.Grant
	err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) (err error) {
		if consents, err = listConsents(tx, userID); err == nil {
			grants, err = m.Params().Grants.Live(tx, userID)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, g := range grants { // A first-party client has grants and no consent.
		consents = append(consents, consentRow{ClientID: g.ClientID, Scopes: g.Scopes, Resources: g.Resources, CreatedAt: g.CreatedAt})
	}
	list, places := []oidcApplication{}, map[string]int{}
	for _, row := range consents {
		c, err := m.storedClient(ctx, tenantID, row.ClientID)
		if errors.Is(err, errNoClient) {
			continue
		} else if err != nil {
			return nil, err
		}
		if _, listed := places[c.ID]; !listed {
			places[c.ID] = len(list)
			list = append(list, oidcApplication{ID: c.ID, ClientID: c.ID, Name: c.Name, FirstParty: c.FirstParty, SelfRegistered: c.selfRegistered(), CreatedAt: row.CreatedAt})
		}
		app := &list[places[c.ID]]
		app.Scopes, app.Resources = tidy(slices.Concat(app.Scopes, row.Scopes)), tidy(slices.Concat(app.Resources, row.Resources))
	}
	order := ident.NameOrder()
	slices.SortFunc(list, func(a, b oidcApplication) int {
		return cmp.Or(order.CompareString(a.Name, b.Name), strings.Compare(a.ID, b.ID))
	})
	return list, nil
}

// revokeApplication withdraws a user's consent and ends their grants. A signed-in caller must hold every permission that the user does.
func (m *provider) revokeApplication(ctx context.Context, tenantID, userID, clientID string) error {
	if clientID == "" {
		return errNoApplication
	}
	return m.Params().Custody.Change(ctx, tenantID, userID, func(tx *database.Tx) error {
		consented, err := deleteConsent(tx, userID, clientID)
		if err != nil {
			return err
		}
		ended, err := m.Params().Grants.End(tx, delegation.Filter{ClientID: clientID, UserID: userID})
		if err != nil || !consented && ended == 0 {
			return cmp.Or(err, error(errNoApplication))
		}
		return m.Params().Events.Publish(tx, ConsentRevoked{UserID: userID, ClientID: clientID})
	})
}

// onPasswordChanged deletes consents after a reset, since someone else may have had the account. If
// they allowed a client of their own, a single link would get it a new grant without asking the user.
func (m *provider) onPasswordChanged(tx *database.Tx, e user.PasswordChanged) error {
	if e.Via == user.ViaUser {
		return nil
	}
	return deleteConsents(tx, e.UserID)
}
