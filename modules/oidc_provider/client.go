package oidc_provider

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// The grant types.
const (
	byCode        = "authorization_code"
	byRefresh     = "refresh_token"
	byCredentials = "client_credentials"
	byDevice      = "urn:ietf:params:oauth:grant-type:device_code"
)

var grantTypes = []string{byCode, byRefresh, byCredentials, byDevice}

// The sources of a client. These values are stored.
const (
	fromSettings      = "settings"
	fromAdministrator = portable.FromAdministrator
	fromRegistration  = "dynamic_registration"
	fromDocument      = "metadata_document"
)

// client is a row of lk_oidc_clients, or one from the settings. One that was looked up is shared, and must not be changed.
type client portable.Client

var errNoClient = kit.ErrNotFound.WithMessage("There is no such client").Saying("oidc_provider.error.no_client")

func (c *client) selfRegistered() bool {
	return c.Source == fromRegistration || c.Source == fromDocument
}

func (c *client) hasKeys() bool { return c.JWKS != "" || c.JWKSURI != "" }

func (c *client) uses(grantType string) bool { return slices.Contains(c.GrantTypes, grantType) }

func (c *client) expiredAt(now time.Time) bool {
	return c.ExpiresAt != nil && !now.Before(*c.ExpiresAt)
}

// admits reports whether the client is open to a user.
func (c *client) admits(u user.User) bool {
	// An import into the first release could create such an id, and a service would mistake that user for a client.
	return !portable.IsClientSubject(u.ID) &&
		(len(c.Roles) == 0 || slices.ContainsFunc(u.Roles, func(role string) bool { return slices.Contains(c.Roles, role) }))
}

// storedClient returns a client as it was last declared, saved or fetched, or errNoClient.
func (m *provider) storedClient(ctx context.Context, tenantID, id string) (*client, error) {
	if d, found := m.declared[bounded.Key{Group: tenantID, Name: id}]; found {
		return d.client, nil
	}
	// The id is untrusted text, and the database refuses some text.
	if !idPattern().MatchString(id) && checkDocumentURL(id) != nil {
		return nil, errNoClient
	}
	c, err := m.clients.Get(ctx, tenantID, id)
	if err == nil && c.expiredAt(m.Now()) {
		return nil, errNoClient
	}
	return c, err
}

// activeClient is storedClient for a client that may be used. It fetches nothing.
func (m *provider) activeClient(ctx context.Context, tenantID, id string) (*client, error) {
	c, err := m.storedClient(ctx, tenantID, id)
	// auth.audience may have changed since the client was made.
	if err == nil && (!m.settings.Enabled || c.Source == fromDocument && !m.settings.MetadataDocuments || c.ID == m.audience) {
		return nil, errNoClient
	}
	return c, err
}

// requestingClient is activeClient for the client_id of a request. It fetches a metadata document
// that is new or stale. If patient is true, a recent copy is used while the document's host is down.
func (m *provider) requestingClient(ctx context.Context, tenantID, id string, patient bool) (*client, error) {
	c, err := m.activeClient(ctx, tenantID, id)
	unknown := errors.Is(err, errNoClient)
	switch {
	case unknown && (!m.settings.MetadataDocuments || !isDocumentURL(id)):
		return nil, m.unknownClient(tenantID, id)
	case !unknown && (err != nil || c.FreshUntil == nil || m.Now().Before(*c.FreshUntil)):
		return c, err
	}
	// An outage is remembered for a while, or a busy client's refreshes would use up the fetches allowed for its IP address.
	outage, patient := bounded.Key{Group: "down", Name: id}, patient && c != nil
	if down, _ := m.fetches.Get(outage); !patient || !m.Now().Before(down.ends) {
		fetched, err := m.fetchClient(ctx, tenantID, id)
		if !patient || !errors.Is(err, errHostDown) {
			return fetched, err
		}
		m.fetches.Set(outage, fetchWindow{ends: m.Now().Add(leastDocumentLife)})
	}
	if m.Now().Before(c.FreshUntil.Add(documentGrace)) {
		return c, nil
	}
	// A client that was told invalid_client would throw its tokens away.
	return nil, kit.ErrUnavailable.WithMessage("The client's metadata document cannot be fetched at the moment")
}
