package verify

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/MicahParks/keyfunc/v3"
	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/permission"
)

const (
	discoveryPath = "/.well-known/openid-configuration"
	// fetchGap is the minimum time between two fetches that tokens with unknown keys can cause.
	fetchGap = time.Second
	// keysLife bounds how long a key set is kept, since a retired key leaves it without a change in the feed.
	keysLife = 5 * time.Minute
)

var errNoProvider = errors.New("a token is of the OpenID Connect provider's type, but " + discoveryPath + " answers 404")

// fetchedKeys is a key set as it was at one time. The provider's comes with its issuer.
type fetchedKeys struct {
	keyfunc keyfunc.Keyfunc // nil where the server has no such set
	issuer  string
	at      time.Time
}

func (k *fetchedKeys) find(t *jwt.Token) (key any, found bool) {
	if k == nil || k.keyfunc == nil {
		return nil, false
	}
	key, err := k.keyfunc.Keyfunc(t)
	return key, err == nil
}

// keySet keeps one of Latchkey's two key sets.
type keySet struct {
	workers  *workers
	fetch    func(context.Context) (*fetchedKeys, error)
	complain func(error)
	current  atomic.Pointer[fetchedKeys]
	flights  flights[struct{}, *fetchedKeys]

	mu     sync.Mutex
	latest *flight[*fetchedKeys]
	missed time.Time
}

func (s *keySet) refetch() *flight[*fetchedKeys] {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.refetchLocked()
}

func (s *keySet) refetchLocked() *flight[*fetchedKeys] {
	s.latest = s.flights.join(s.workers, struct{}{}, func(ctx context.Context) (*fetchedKeys, error) {
		ctx, cancel := context.WithTimeout(ctx, askTimeout)
		defer cancel()
		began := time.Now()
		keys, err := s.fetch(ctx)
		if err != nil {
			s.complain(err)
			return nil, err
		}
		keys.at = began
		s.current.Store(keys)
		return keys, nil
	})
	return s.latest
}

// keyFor fetches the set again if it lacks the key, since a key that replaces a withdrawn one signs at once.
// Within fetchGap of such a fetch, it uses the result of the latest one.
func (s *keySet) keyFor(ctx context.Context, t *jwt.Token) (any, *fetchedKeys, error) {
	if id, _ := t.Header["kid"].(string); id == "" {
		return nil, nil, errForeign
	}
	keys := s.current.Load()
	if key, found := keys.find(t); found {
		return key, keys, nil
	}
	s.mu.Lock()
	if time.Since(s.missed) >= fetchGap {
		s.missed = time.Now()
		s.refetchLocked()
	}
	latest := s.latest
	s.mu.Unlock()
	keys, err := latest.wait(ctx)
	if key, found := keys.find(t); found {
		return key, keys, nil
	}
	if err == nil && keys.keyfunc == nil {
		s.complain(errNoProvider)
	}
	return nil, nil, cmp.Or(err, error(errForeign))
}

// maintain fetches a set that is in use when the keys change, and again a second later, by when every replica has the change.
func (s *keySet) maintain(changed time.Time) {
	keys := s.current.Load()
	if keys == nil || keys.at.After(changed.Add(time.Second)) && time.Since(keys.at) < keysLife {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if tried := s.latest.began; tried.Before(changed) || time.Since(tried) >= fetchGap {
		s.refetchLocked()
	}
}

func (v *Verifier) fetchSignInKeys(ctx context.Context) (*fetchedKeys, error) {
	return v.fetchKeys(ctx, "/.well-known/jwks.json", "")
}

func (v *Verifier) fetchProviderKeys(ctx context.Context) (*fetchedKeys, error) {
	base := ""
	if tenantID := v.session.current.Load().tenantID; tenantID != permission.DefaultTenant {
		base = "/t/" + url.PathEscape(tenantID)
	}
	var discovered struct {
		Issuer string `json:"issuer"`
	}
	err := v.getAnew(ctx, base+discoveryPath, &discovered)
	if err == nil && discovered.Issuer == "" {
		err = strangersAnswer(base + discoveryPath)
	}
	// A proxy that cannot reach the server returns 404 too, which must not discard the keys that are already known.
	if known := v.providerKeys.current.Load(); hasStatus(err, http.StatusNotFound) && (!isOutage(err) || known == nil || known.keyfunc == nil) {
		return &fetchedKeys{}, nil
	} else if err != nil {
		return nil, err
	}
	return v.fetchKeys(ctx, base+"/oidc/jwks", discovered.Issuer)
}

func (v *Verifier) fetchKeys(ctx context.Context, path, issuer string) (*fetchedKeys, error) {
	var set struct {
		Keys json.RawMessage `json:"keys"`
	}
	if err := v.getAnew(ctx, path, &set); err != nil || set.Keys == nil {
		return nil, cmp.Or(err, strangersAnswer(path))
	}
	keys, err := keyfunc.NewJWKSetJSON(fmt.Appendf(nil, `{"keys":%s}`, set.Keys))
	if err != nil {
		return nil, fmt.Errorf("the key set at %s: %w", path, err)
	}
	return &fetchedKeys{keyfunc: keys, issuer: issuer}, nil
}

// getAnew bypasses any HTTP cache on the way, which would keep serving a withdrawn key.
func (v *Verifier) getAnew(ctx context.Context, path string, into any) error {
	return v.api.do(ctx, http.MethodGet, path+"?at="+strconv.FormatInt(time.Now().UnixMicro(), 10), "", nil, into)
}
