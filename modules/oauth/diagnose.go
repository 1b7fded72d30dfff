package oauth

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/url"
	"slices"
	"sync"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

var _ kit.Diagnoser = (*OAuth)(nil)

// Diagnose fetches each provider's discovery document and signing keys, bypassing the cache.
func (m *OAuth) Diagnose(ctx context.Context) []kit.Finding {
	names := slices.Sorted(maps.Keys(m.providers))
	findings := make([]kit.Finding, len(names))
	var checks sync.WaitGroup
	for i, name := range names {
		checks.Go(func() { findings[i] = m.checkProvider(ctx, m.providers[name]) })
	}
	checks.Wait()
	return findings
}

func (m *OAuth) checkProvider(ctx context.Context, p *provider) kit.Finding {
	check, key := kit.Check("provider."+p.name), m.GetConfigPath("providers."+p.name)
	register := "Its redirect URI is " + m.callbackURL(p)
	if p.Type == github {
		return check.Skip("GitHub has no discovery document to check. %s", register)
	}
	e, err := p.findEndpoints(ctx)
	if err != nil {
		return check.Fail("%v", err).Fix("Check that %s.issuer is exactly the provider's issuer, and that this machine can reach it", key)
	}
	if err := p.checkKeys(ctx, e.JWKSURL); err != nil {
		return check.Fail("Cannot get the provider's signing keys: %v", err).Fix("Check the provider's jwks_uri, or set %s.jwks_url", key)
	}
	used := []string{e.AuthURL, e.TokenURL, e.JWKSURL}
	if p.nativeOnly() {
		used, register = []string{e.JWKSURL}, "It is for native apps only, since it lacks a client_id or a secret for browsers"
	}
	for _, address := range used {
		if u, err := url.Parse(address); err != nil || u.Scheme != "https" && !ident.IsLoopback(u.Hostname()) {
			return check.Fail("%.200q is not an https URL, so anybody who can intercept the traffic could sign in as any user", address).Fix("Use https in %s", key)
		}
	}
	return check.Pass("%.200s is reachable and has signing keys. %s", e.Issuer, register)
}

func (p *provider) checkKeys(ctx context.Context, address string) error {
	if address == "" {
		return errors.New("discovery names no jwks_uri")
	}
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := p.getJSON(ctx, address, "", &set); err != nil || len(set.Keys) > 0 {
		return err
	}
	return errors.New("the key set is empty")
}
