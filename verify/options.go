package verify

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"
)

// Option changes how [New] sets a Verifier up.
type Option func(*settings) error

type settings struct {
	// audiences are in the form of canonicalAudience. With none, the server's auth.audience is accepted.
	audiences []string
	resource  *resource
	grace     time.Duration
	cacheSize int
	client    *http.Client
	logger    *slog.Logger
}

func settingsOf(options []Option) (settings, error) {
	s := settings{cacheSize: 50_000}
	for _, option := range options {
		if err := option(&s); err != nil {
			return s, err
		}
	}
	s.logger = cmp.Or(s.logger, slog.Default())
	return s, nil
}

// WithAudience accepts tokens whose aud claim has one of these names: the URL of a resource, the id of a client, or the server's auth.audience.
//
// Without this option and [WithResource], only auth.audience is accepted. That is the audience of tokens from a
// sign-in, and of a first-party client's tokens that name no resource.
func WithAudience(names ...string) Option {
	return func(s *settings) error {
		if len(names) == 0 || slices.Contains(names, "") {
			return errors.New("WithAudience takes one or more names, none of them empty")
		}
		for _, name := range names {
			s.audiences = append(s.audiences, canonicalAudience(name))
		}
		return nil
	}
}

// WithResource makes the service an OAuth protected resource, such as an MCP server. It accepts tokens for resourceURL, and
// its error responses point clients to [Verifier.ResourceMetadata], which lists scopes.
func WithResource(resourceURL string, scopes ...string) Option {
	return func(s *settings) (err error) {
		if s.resource != nil {
			return errors.New("WithResource can be given only once; use WithAudience for further names")
		}
		if s.resource, err = newResource(resourceURL, scopes); err != nil {
			return err
		}
		return WithAudience(resourceURL)(s)
	}
}

// WithOutageGrace accepts tokens on their signatures alone while Latchkey is down, for at most this long after its last
// response. [Caller.Unconfirmed] marks such callers. Any sign-out during that time goes unnoticed. So can some earlier
// changes: a lost permission, or a sign-out from before the service started.
func WithOutageGrace(longest time.Duration) Option {
	return func(s *settings) error {
		if s.grace = longest; longest != 0 && longest < time.Second {
			return fmt.Errorf("WithOutageGrace takes a time of at least a second, or 0 for none, not %v", longest)
		}
		return nil
	}
}

// WithCacheSize sets how many tokens are kept in memory. The default is 50,000.
// A token with a long list of permissions counts as several.
func WithCacheSize(tokens int) Option {
	return func(s *settings) error {
		if s.cacheSize = tokens; tokens < 1 {
			return fmt.Errorf("WithCacheSize takes at least 1, not %d", tokens)
		}
		return nil
	}
}

// WithHTTPClient sets the client that calls Latchkey, for example to trust a private certificate authority. Redirects are never followed.
func WithHTTPClient(client *http.Client) Option {
	return func(s *settings) error {
		s.client = client
		return nil
	}
}

// WithLogger sets where outages are reported. The default is [slog.Default].
func WithLogger(logger *slog.Logger) Option {
	return func(s *settings) error {
		s.logger = logger
		return nil
	}
}
