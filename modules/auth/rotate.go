package auth

import (
	"cmp"
	"context"
	"crypto/x509"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

// KeyRotated is the event signing_key.rotate, published in the default tenant.
type KeyRotated struct {
	KeyID     string    `json:"key_id"`
	Algorithm string    `json:"algorithm"`
	SignsFrom time.Time `json:"signs_from"`
	// Withdrawn lists the keys whose tokens are refused from now on.
	Withdrawn []string `json:"withdrawn"`
	// KeySet is "oidc_provider" for a key of the OpenID Connect provider, and otherwise empty.
	KeySet string `json:"key_set,omitempty"`
}

// Topic implements events.Event.
func (e KeyRotated) Topic() events.Topic {
	return events.Topic{Name: "signing_key.rotate", ResourceType: "signing_key", ResourceID: e.KeyID}
}

func (m *AuthManager) ensureSigningKey(ctx context.Context) error {
	suits := func(keys []signingKey) bool {
		return len(keys) > 0 && keys[0].algorithm.method.Alg() == m.settings.Algorithm
	}
	if keys, err := m.own.keys(ctx); err != nil || suits(keys) {
		return err
	}
	rotated, err := m.rotate(ctx, m.own, m.settings.Algorithm, false, suits)
	if rotated.SignsFrom.After(m.Now()) {
		m.Logger().Info("The algorithm has changed; the new key is published now and signs later",
			zap.String("algorithm", rotated.Algorithm), zap.Time("signs_from", rotated.SignsFrom))
	}
	return err
}

// noteLives records this server's token and key set lifetimes on the keys that it may sign with.
func (m *AuthManager) noteLives(ctx context.Context, set *keySet) error {
	return m.Params().Database.Write(ctx, database.Global, func(tx *database.Tx) error {
		if err := tx.Lock("signing_keys"); err != nil {
			return err
		}
		keys, err := set.keys(tx.Context())
		for i := 0; i < len(keys) && err == nil; i++ {
			err = noteKeyLives(tx, set.table, keys[i].id, max(keys[i].tokenLife, m.settings.AccessTokenExpiry), m.settings.KeySetMaxAge)
			if keys[i].id == m.signerAmong(keys).id {
				break
			}
		}
		return cmp.Or(err, set.cache.Invalidate(tx, allKeys))
	})
}

// RotateKey adds a signing key. The key starts signing once every cached copy of the key set includes
// it. The old key stays published until its last token has expired.
//
// With withdraw, all earlier keys are deleted and the new one signs at once. Their access tokens are refused, but their sessions continue by refreshing.
//
// The OpenID Connect provider's keys, if it has any, are rotated too.
func (m *AuthManager) RotateKey(ctx context.Context, withdraw bool) (KeyRotated, error) {
	keys, err := m.own.keys(ctx)
	if err != nil {
		return KeyRotated{}, err
	}
	// A command that was not given the server's settings must not change the algorithm.
	name := m.settings.Algorithm
	if name == defaultAlgorithm && len(keys) > 0 {
		name = keys[0].algorithm.method.Alg()
	}
	rotated, err := m.rotate(ctx, m.own, name, withdraw, func([]signingKey) bool { return false })
	if err == nil && m.providerKeys != nil {
		_, err = m.rotate(ctx, m.providerKeys, providerAlgorithm, withdraw, func(keys []signingKey) bool { return len(keys) == 0 })
	}
	return rotated, err
}

func (m *AuthManager) rotate(ctx context.Context, set *keySet, algorithm string, withdraw bool, needless func([]signingKey) bool) (event KeyRotated, err error) {
	row, err := m.generateKey(set, algorithm)
	if err != nil {
		return event, err
	}
	err = m.Params().Database.Write(ctx, database.Global, func(tx *database.Tx) error {
		if err := tx.Lock("signing_keys"); err != nil {
			return err
		}
		// Invalidate even if another replica has already rotated, since this one has cached the earlier keys.
		if err := set.cache.Invalidate(tx, allKeys); err != nil {
			return err
		}
		keys, err := set.keys(tx.Context())
		if err != nil || needless(keys) {
			return err
		}
		event, err = m.addKey(tx, set, row, keys, withdraw)
		return err
	})
	return event, err
}

func (m *AuthManager) addKey(tx *database.Tx, set *keySet, row signingKeyRow, earlier []signingKey, withdraw bool) (KeyRotated, error) {
	now := m.Now()
	if len(earlier) > 0 {
		row.TokenLife, row.CacheLife = max(row.TokenLife, int64(earlier[0].tokenLife)), int64(earlier[0].cacheLife)
	}
	if row.CreatedAt, row.SignsFrom = now, now; len(earlier) > 0 && !withdraw {
		// The extra second lets the change feed bring the key to every replica.
		row.SignsFrom = now.Add(time.Duration(row.CacheLife) + time.Second)
	}
	event := KeyRotated{KeyID: row.ID, Algorithm: row.Algorithm, SignsFrom: row.SignsFrom, Withdrawn: []string{}, KeySet: set.name}
	for _, key := range earlier {
		if withdraw {
			event.Withdrawn = append(event.Withdrawn, key.id)
		}
		if withdraw || !key.publishedAt(now) {
			if err := deleteSigningKey(tx, set.table, key.id); err != nil {
				return event, err
			}
		}
	}
	if err := insertSigningKey(tx, set.table, row); err != nil || len(earlier) == 0 {
		return event, err
	}
	return event, m.Params().Database.Write(tx.Context(), kit.DefaultTenant, func(tx *database.Tx) error {
		return m.Params().Events.Publish(tx, event)
	})
}

func (m *AuthManager) generateKey(set *keySet, algorithm string) (signingKeyRow, error) {
	row := signingKeyRow{ID: kit.NewID(), Algorithm: algorithm, TokenLife: int64(m.settings.AccessTokenExpiry), CacheLife: int64(m.settings.KeySetMaxAge)}
	private, err := algorithms[row.Algorithm].generate()
	if err != nil {
		return row, err
	}
	der, err := x509.MarshalPKCS8PrivateKey(private)
	row.PrivateKey = m.signingSeal.Encrypt(der, row.sealContext(set))
	return row, err
}
