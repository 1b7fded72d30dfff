package saml

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/outbound"
)

const (
	// metadataLife is how long a certificate that the provider has withdrawn may still be trusted.
	metadataLife = time.Hour
	// Anyone can cause a fetch by sending a response with a wrong signature, so fetches are at least this far apart.
	fetchPause = time.Minute
)

// fetch returns errors that complete a sentence starting with the URL's name.
func (m *serviceProvider) fetch(ctx context.Context, address string) (provider company.SAMLProvider, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return provider, errors.New("is not a URL")
	}
	response, err := m.Params().Hub.Client().Do(request)
	if err != nil {
		return provider, fmt.Errorf("cannot be fetched: %w", outbound.FailureOf(err))
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return provider, fmt.Errorf("answered with the status %d; it must answer 200, and no redirect is followed", response.StatusCode)
	}
	document, err := io.ReadAll(response.Body)
	if err == nil {
		provider, err = readMetadata(document)
	}
	if provider.ReadAt = m.Now(); err != nil {
		return provider, fmt.Errorf("leads to a document that %w", err)
	}
	return provider, nil
}

// fresh returns the connection with metadata that is no older than age, if it can be fetched.
// Otherwise it returns the connection unchanged, so nobody is locked out while the URL is down.
func (m *serviceProvider) fresh(ctx context.Context, c *company.Connection, age time.Duration) *company.Connection {
	if c.SAML.MetadataURL == "" || m.Now().Sub(c.SAML.ReadAt) < age {
		return c
	}
	ctx, key := context.WithoutCancel(ctx), bounded.Key{Group: c.TenantID, Name: c.Revision}
	result, _, _ := m.fetching.Do(c.Revision, func() (any, error) {
		if last, tried := m.fetched.Get(key); tried && m.Now().Sub(last) < min(age, fetchPause) {
			return c, nil
		}
		m.fetched.Set(key, m.Now())
		provider, err := m.fetch(ctx, c.SAML.MetadataURL)
		if err == nil && provider.EntityID != c.SAML.EntityID { // Only an administrator changes whose word counts.
			err = fmt.Errorf("now names another entity, %.200q", provider.EntityID)
		}
		if err == nil {
			err = m.Params().Hub.Refresh(ctx, c, provider)
		}
		if err != nil {
			m.Logger().Warn("Cannot refresh a connection's metadata", zap.String("tenant_id", c.TenantID), zap.String("connection", c.Key), zap.Error(err))
			return c, nil
		}
		refreshed, settings := *c, *c.SAML
		settings.SAMLProvider, refreshed.SAML = provider, &settings
		return &refreshed, nil
	})
	// The result may be another caller's copy, whose other fields could be out of date.
	own := *c
	own.SAML = result.(*company.Connection).SAML
	return &own
}
