package auth

import (
	"context"
	"crypto"
)

// PrivateKey lets tests sign claims that the server never would.
func (m *AuthManager) PrivateKey(ctx context.Context) (crypto.Signer, error) {
	key, err := m.currentKey(ctx)
	return key.private, err
}
