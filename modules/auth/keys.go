package auth

import (
	"context"
	"crypto"
	"crypto/x509"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

type signingKey struct {
	id        string
	algorithm algorithm
	private   crypto.Signer
}

// The cache of keys holds one entry: all of them, newest first.
const allKeys = "all"

func (m *AuthManager) signingKeys(ctx context.Context) ([]signingKey, error) {
	return m.keys.Get(ctx, database.Global, allKeys)
}

// loadKeys takes each public key from its sealed private one, so that somebody
// who can only write to the database cannot add a key of their own.
func (m *AuthManager) loadKeys(tx *database.Tx, _ string) ([]signingKey, error) {
	rows, err := listSigningKeys(tx)
	if err != nil {
		return nil, err
	}
	keys := make([]signingKey, len(rows))
	for i, row := range rows {
		der, err := m.signingSeal.Decrypt(row.PrivateKey, row.sealContext())
		if err != nil {
			return nil, fmt.Errorf("the signing key %s: %w", row.ID, err)
		}
		parsed, _ := x509.ParsePKCS8PrivateKey(der)
		private, signs := parsed.(crypto.Signer)
		alg, known := algorithms[row.Algorithm]
		if !signs || !known {
			return nil, fmt.Errorf("the signing key %s is of a kind that this binary does not know", row.ID)
		}
		keys[i] = signingKey{id: row.ID, algorithm: alg, private: private}
	}
	return keys, nil
}

func firstKey(keys []signingKey, match func(signingKey) bool) (signingKey, bool) {
	if i := slices.IndexFunc(keys, match); i >= 0 {
		return keys[i], true
	}
	return signingKey{}, false
}

func keyByID(keys []signingKey, id string) (signingKey, bool) {
	return firstKey(keys, func(k signingKey) bool { return k.id == id })
}

func (m *AuthManager) signs(k signingKey) bool {
	return k.algorithm.method.Alg() == m.settings.Algorithm
}

func (m *AuthManager) currentKey(ctx context.Context) (signingKey, error) {
	keys, err := m.signingKeys(ctx)
	key, found := firstKey(keys, m.signs)
	if err == nil && !found {
		err = fmt.Errorf("there is no %s signing key; the server makes one when it starts", m.settings.Algorithm)
	}
	return key, err
}

func (m *AuthManager) ensureSigningKey(ctx context.Context) error {
	if keys, err := m.signingKeys(ctx); err != nil || slices.ContainsFunc(keys, m.signs) {
		return err
	}
	row, err := m.generateKey()
	if err != nil {
		return err
	}
	return m.Params().Database.Write(ctx, database.Global, func(tx *database.Tx) error {
		if err := tx.Lock("signing_keys"); err != nil {
			return err
		}
		// Also where another replica has won: this process has cached "no key".
		if err := m.keys.Invalidate(tx, allKeys); err != nil {
			return err
		}
		if keys, err := m.signingKeys(tx.Context()); err != nil || slices.ContainsFunc(keys, m.signs) {
			return err
		}
		return insertSigningKey(tx, row)
	})
}

func (m *AuthManager) generateKey() (signingKeyRow, error) {
	row := signingKeyRow{ID: kit.NewID(), Algorithm: m.settings.Algorithm, CreatedAt: m.Now()}
	private, err := algorithms[row.Algorithm].generate()
	if err != nil {
		return row, err
	}
	der, err := x509.MarshalPKCS8PrivateKey(private)
	row.PrivateKey = m.signingSeal.Encrypt(der, row.sealContext())
	return row, err
}

// PublicKeys returns the keys that check access tokens.
func (m *AuthManager) PublicKeys(ctx context.Context) ([]JWK, error) {
	keys, err := m.signingKeys(ctx)
	public := make([]JWK, len(keys))
	for i := 0; i < len(keys) && err == nil; i++ {
		public[i], err = keys[i].jwk()
	}
	return public, err
}
