package oidc_provider

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

const (
	// secretPrefix lets people and secret scanners recognise a client secret.
	secretPrefix = "lks_"
	usualOverlap = 24 * time.Hour
	maxOverlap   = 30 * 24 * time.Hour
)

func (m *provider) giveSecret(c *client) string {
	random := make([]byte, 32)
	_, _ = rand.Read(random) // It never fails.
	secret := secretPrefix + base64.RawURLEncoding.EncodeToString(random)
	c.SecretHash = m.secretKey.Hash(c.TenantID, c.ID, secret)
	return secret
}

var secretField = []string{"secret"}

// newSecret is the change that replaces the secret. The one before goes on working for overlap.
func (m *provider) newSecret(c *client, overlap time.Duration) (string, error) {
	switch {
	case c.Public:
		return "", kit.ErrValidation.WithMessage("A public client has no secret")
	case overlap < 0 || overlap > maxOverlap:
		return "", kit.Invalid("overlap", "must be from 0 to 30 days")
	}
	if c.PreviousHash, c.PreviousUntil = nil, nil; overlap > 0 && len(c.SecretHash) > 0 {
		c.PreviousHash, c.PreviousUntil = c.SecretHash, new(m.Now().Add(overlap))
	}
	return m.giveSecret(c), nil
}

func (m *provider) replaceSecret(ctx context.Context, tenantID, id string, overlap time.Duration) (c *client, secret string, err error) {
	c, err = m.changeClient(ctx, tenantID, id, func(_ context.Context, c *client) (fields []string, err error) {
		secret, err = m.newSecret(c, overlap)
		return secretField, err
	})
	return c, secret, err
}
