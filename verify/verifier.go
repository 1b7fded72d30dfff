package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/latchkey/latchkey/verify/internal/probe"
)

// Verifier checks the access tokens of one tenant. It is safe for concurrent use, and a service needs only one.
type Verifier struct {
	settings settings
	workers  *workers
	api      *api
	session  *session
	feed     *feed
	cache    *cache

	signInKeys, providerKeys *keySet

	asking flights[digest, *answer]
	// turns has one element for each lookup that is in flight to Latchkey.
	turns              chan struct{}
	complaints, probes gate
	// presuming is true from the first token that the outage grace lets in, until that grace is over.
	presuming atomic.Bool
	closing   sync.Once
}

const (
	mostQuestions = 32
	startTimeout  = 15 * time.Second
)

// New signs in to Latchkey with an access key that has the permission revocation.read, and follows its changes
// until [Verifier.Close]. ctx limits only how long New itself may take.
//
// latchkeyURL is where this service reaches the server, which need not be its public URL. If the server is
// down, the error is [ErrUnavailable], and it is worth calling New again.
func New(ctx context.Context, latchkeyURL, accessKey string, options ...Option) (*Verifier, error) {
	s, err := settingsOf(options)
	if err != nil {
		return nil, fmt.Errorf("verify: %w", err)
	}
	server, err := newAPI(latchkeyURL, s.client)
	if err != nil {
		return nil, fmt.Errorf("verify: %w", err)
	}
	if accessKey = strings.TrimSpace(accessKey); !strings.HasPrefix(accessKey, "lk_") {
		return nil, errors.New("verify: the access key is missing, or does not start with lk_; create one with POST /apis/v1/me/access-key")
	}
	v := &Verifier{settings: s, workers: newWorkers(), api: server, cache: newCache(s.cacheSize), turns: make(chan struct{}, mostQuestions)}
	v.session = &session{api: server, workers: v.workers, key: accessKey}
	v.feed = newFeed(v.session)
	v.signInKeys = &keySet{workers: v.workers, fetch: v.fetchSignInKeys, complain: v.complain}
	v.providerKeys = &keySet{workers: v.workers, fetch: v.fetchProviderKeys, complain: v.complain}

	if err := v.start(ctx); err != nil {
		v.Close()
		if isDown(err) || hasStatus(err, http.StatusTooManyRequests) || ctx.Err() != nil {
			return nil, errNoAnswer.because(err)
		}
		return nil, fmt.Errorf("verify: %w", err)
	}
	probe.Offer(ctx, probe.Probe{Heard: v.feed.heard.Load, Remembered: v.cache.count, Sweep: v.cache.sweep})
	v.workers.start(v.follow)
	return v, nil
}

func (v *Verifier) start(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	if _, err := v.session.renew().wait(ctx); err != nil {
		return err
	}
	if err := v.feed.poll(ctx); err != nil {
		return err
	}
	// Otherwise the provider's keys are fetched when the first of its tokens comes.
	_, err := v.signInKeys.refetch().wait(ctx)
	if err != nil || v.settings.resource == nil && v.settings.grace == 0 {
		return err
	}
	provider, err := v.providerKeys.refetch().wait(ctx)
	if v.settings.resource != nil && (err != nil || provider.issuer == "") {
		return cmp.Or(err, errors.New("WithResource needs the OpenID Connect provider, which this server does not serve"))
	}
	return err
}

// Close stops following Latchkey, and ends the session that the access key opened. Every token is refused from then on.
func (v *Verifier) Close() {
	v.closing.Do(func() {
		v.workers.stop()
		v.feed.heard.Store(nil)
		v.session.signOut()
		v.api.hangUp()
	})
}
