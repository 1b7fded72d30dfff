package auth

import (
	"cmp"
	"context"
	"crypto"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
)

type signingKey struct {
	id                   string
	algorithm            algorithm
	private              crypto.Signer
	createdAt, signsFrom time.Time
	tokenLife, cacheLife time.Duration
	// publishedUntil is when the last token that the key signed expires. It is zero for the newest key.
	publishedUntil time.Time
}

func (k signingKey) publishedAt(now time.Time) bool {
	return k.publishedUntil.IsZero() || now.Before(k.publishedUntil)
}

// Replicas' clocks differ, so one may sign with a key for a little longer than it should.
const clockSlack = time.Minute

// keySet is the keys of Latchkey's own tokens, or those of the OpenID Connect provider's.
type keySet struct {
	// name is empty for Latchkey's own.
	name, table string
	cache       *events.Cache[[]signingKey]
}

// The cache of a key set holds one entry: all of its keys, newest first.
const allKeys = "all"

func (m *AuthManager) newKeySet(name, table, cacheName string) *keySet {
	set := &keySet{name: name, table: table}
	set.cache = events.NewCache(m.Params().Events, cacheName, 16, func(tx *database.Tx, _ string) ([]signingKey, error) { return m.loadKeys(tx, set) })
	return set
}

// errNoKeys keeps an empty set out of the cache, where it would hide another replica's first key.
var errNoKeys = errors.New("there is no signing key; the server makes one when it starts")

func (s *keySet) keys(ctx context.Context) ([]signingKey, error) {
	keys, err := s.cache.Get(ctx, database.Global, allKeys)
	if errors.Is(err, errNoKeys) {
		return nil, nil
	}
	return keys, err
}

func (m *AuthManager) keySets() []*keySet {
	if m.providerKeys == nil {
		return []*keySet{m.own}
	}
	return []*keySet{m.own, m.providerKeys}
}

// loadKeys derives each public key from its encrypted private key, so that someone who can only write to the database cannot add a key of their own.
func (m *AuthManager) loadKeys(tx *database.Tx, set *keySet) ([]signingKey, error) {
	rows, err := listSigningKeys(tx, set.table)
	if err != nil || len(rows) == 0 {
		return nil, cmp.Or(err, errNoKeys)
	}
	keys := make([]signingKey, len(rows))
	for i, row := range rows {
		der, err := m.signingSeal.Decrypt(row.PrivateKey, row.sealContext(set))
		if err != nil {
			return nil, fmt.Errorf("the signing key %s: %w", row.ID, err)
		}
		parsed, _ := x509.ParsePKCS8PrivateKey(der)
		private, signs := parsed.(crypto.Signer)
		alg, known := algorithms[row.Algorithm]
		if !signs || !known {
			return nil, fmt.Errorf("the signing key %s is of a kind that this binary does not know", row.ID)
		}
		keys[i] = signingKey{
			id: row.ID, algorithm: alg, private: private, createdAt: row.CreatedAt, signsFrom: row.SignsFrom,
			tokenLife: time.Duration(row.TokenLife), cacheLife: time.Duration(row.CacheLife),
		}
		if i > 0 {
			keys[i].publishedUntil = keys[i-1].signsFrom.Add(keys[i].tokenLife + clockSlack)
		}
	}
	return keys, nil
}

func firstKey(keys []signingKey, match func(signingKey) bool) (signingKey, bool) {
	if i := slices.IndexFunc(keys, match); i >= 0 {
		return keys[i], true
	}
	return signingKey{}, false
}

func (m *AuthManager) keyByID(keys []signingKey, id string) (signingKey, bool) {
	key, found := firstKey(keys, func(k signingKey) bool { return k.id == id })
	return key, found && key.publishedAt(m.Now())
}

// signerAmong returns the newest key that is due to sign. The first key signs regardless of this replica's clock.
func (m *AuthManager) signerAmong(keys []signingKey) signingKey {
	now := m.Now()
	if key, found := firstKey(keys, func(k signingKey) bool { return !now.Before(k.signsFrom) }); found {
		return key
	}
	return keys[len(keys)-1]
}

func (m *AuthManager) currentKey(ctx context.Context) (signingKey, error) {
	keys, err := m.own.keys(ctx)
	if err != nil || len(keys) == 0 {
		return signingKey{}, cmp.Or(err, errNoKeys)
	}
	return m.signerAmong(keys), nil
}

// PublicKeys returns the keys that verify access tokens, and how long a client may cache them.
func (m *AuthManager) PublicKeys(ctx context.Context) ([]JWK, time.Duration, error) {
	keys, err := m.own.keys(ctx)
	if err != nil {
		return []JWK{}, m.settings.KeySetMaxAge, err
	}
	public, err := m.published(keys)
	return public, m.settings.KeySetMaxAge, err
}

func (m *AuthManager) published(keys []signingKey) (public []JWK, err error) {
	public = []JWK{}
	for i := 0; i < len(keys) && err == nil; i++ {
		if keys[i].publishedAt(m.Now()) {
			var jwk JWK
			jwk, err = keys[i].jwk()
			public = append(public, jwk)
		}
	}
	return public, err
}
