package verify

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// credentials is the service's own access token. It also shows how the server is set up.
type credentials struct {
	accessToken                string
	tenantID, issuer, audience string
	obtained, renewAt          time.Time
}

// session is the one that the access key has opened.
type session struct {
	api     *api
	workers *workers
	key     string

	current  atomic.Pointer[credentials]
	renewals flights[struct{}, *credentials]
	// unproved counts the access tokens that were obtained since one last worked.
	unproved atomic.Int32

	// Only a renewal, of which there is one at a time, uses these.
	refreshToken string
	// doubtful is true if the refresh token may have been used by a request that got no response.
	doubtful bool
	failure  error
	retryAt  time.Time
}

const (
	// replicaLag is how long a replica usually takes to learn of a key that another has begun to sign with.
	replicaLag = 100 * time.Millisecond
	attempts   = 4
)

// call sends a request with the service's own access token, and returns the time at which the last attempt was sent.
func (s *session) call(ctx context.Context, method, path string, body, into any) (sent time.Time, err error) {
	for attempt := 1; ; attempt++ {
		own := s.current.Load()
		if sent = time.Now(); sent.After(own.renewAt) {
			s.renew()
		}
		if err = s.api.do(ctx, method, path, own.accessToken, body, into); err == nil {
			s.unproved.Store(0)
		}
		if !hasStatus(err, http.StatusUnauthorized) || attempt == attempts {
			return sent, err
		}
		switch {
		case s.current.Load() != own:
		// If the server refuses every token, as it does behind a proxy that drops the header, new tokens are requested less and less often.
		case time.Since(own.obtained) < 2*replicaLag<<min(s.unproved.Load(), 8):
			sleep(ctx, replicaLag)
		default:
			if _, err := s.renew().wait(ctx); err != nil {
				return sent, silenceIfLate(ctx, err)
			}
		}
	}
}

func (s *session) renew() *flight[*credentials] {
	return s.renewals.join(s.workers, struct{}{}, func(ctx context.Context) (*credentials, error) {
		if time.Now().Before(s.retryAt) {
			return nil, s.failure
		}
		ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
		defer cancel()
		own, err := s.obtain(ctx)
		if err != nil {
			s.failure, s.retryAt = err, time.Now().Add(pauseAfter(err))
			return nil, err
		}
		s.unproved.Add(1)
		s.current.Store(own)
		return own, nil
	})
}

func pauseAfter(err error) time.Duration {
	answered, ok := errors.AsType[*apiError](err)
	switch {
	case !ok || isDown(err):
		return jitter(pollGap)
	case answered.Code == "INVALID_CREDENTIALS":
		// The key is gone. Each attempt counts against this IP address, whose limit other services and people may share.
		return 5 * time.Minute
	}
	return jitter(2*time.Second) + time.Duration(answered.RetryAfter)*time.Second
}

type tokenAnswer struct {
	Token struct {
		Access    string `json:"access_token"`
		Refresh   string `json:"refresh_token"`
		ExpiresIn int64  `json:"expires_in"`
	} `json:"token"`
}

// obtain refreshes the session, or opens a new one. A doubtful refresh token is the last resort, because a second use is reported as
// theft. It is needed when other clients' wrong passwords have used up this IP address's sign-in limit.
func (s *session) obtain(ctx context.Context) (*credentials, error) {
	if s.refreshToken != "" && !s.doubtful {
		if own, err := s.refresh(ctx); s.refreshToken != "" && !s.doubtful {
			return own, err
		}
	}
	own, err := s.trade(ctx, "/auth/access-key", "access_key", s.key)
	if hasStatus(err, http.StatusTooManyRequests) && s.refreshToken != "" {
		return s.refresh(ctx)
	}
	return own, err
}

func (s *session) refresh(ctx context.Context) (*credentials, error) {
	own, err := s.trade(ctx, "/auth/refresh", "refresh_token", s.refreshToken)
	switch {
	case err == nil, neverLeft(err), hasStatus(err, http.StatusForbidden), hasStatus(err, http.StatusTooManyRequests):
	case isOutage(err):
		s.doubtful = true
	default:
		s.refreshToken = ""
	}
	return own, err
}

func (s *session) trade(ctx context.Context, path, field, secret string) (*credentials, error) {
	var granted tokenAnswer
	if err := s.api.do(ctx, http.MethodPost, apiPrefix+path, "", map[string]string{field: secret}, &granted); err != nil {
		return nil, err
	}
	all := jwt.MapClaims{}
	// It has come straight from the server, as the keys to check it with would.
	if _, _, err := parser.ParseUnverified(granted.Token.Access, all); err != nil {
		return nil, strangersAnswer(path)
	}
	s.refreshToken, s.doubtful = granted.Token.Refresh, false
	c, now, life := claims(all), time.Now(), max(time.Duration(granted.Token.ExpiresIn)*time.Second, time.Second)
	return &credentials{
		accessToken: granted.Token.Access, tenantID: c.text("tenant_id"), issuer: c.text("iss"), audience: c.text("aud"),
		obtained: now, renewAt: now.Add(jitter(life * 3 / 4)),
	}, nil
}

// signOut must run after the last renewal. If it fails, the session expires by itself.
func (s *session) signOut() {
	if s.refreshToken == "" || s.doubtful {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = s.api.do(ctx, http.MethodPost, apiPrefix+"/auth/logout", "", map[string]string{"refresh_token": s.refreshToken}, &struct{}{})
}
