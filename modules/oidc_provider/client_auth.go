package oidc_provider

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"net/url"
	"slices"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// The ways in which a client authenticates.
const (
	authNone  = "none"
	authBasic = "client_secret_basic"
	authPost  = "client_secret_post"
	authKey   = "private_key_jwt"
)

var authMethods = []string{authBasic, authPost, authKey, authNone}

func digest(text string) []byte {
	sum := sha256.Sum256([]byte(text))
	return sum[:]
}

// credentials is what a request says of its client.
type credentials struct {
	id string
	// secrets holds each possible decoding of the secret that was sent.
	secrets   []string
	assertion string
}

func readCredentials(x *exchange) (credentials, error) {
	if err := x.once("client_id", "client_secret", "client_assertion", "client_assertion_type"); err != nil {
		return credentials{}, err
	}
	given := credentials{id: x.form.Get("client_id"), assertion: x.form.Get("client_assertion")}
	posted := x.form.Get("client_secret")
	if sentID, sent, basic := x.Request().BasicAuth(); basic {
		// RFC 6749 has both parts form-encoded first, and many clients leave that out.
		id, idErr := url.QueryUnescape(sentID)
		decoded, _ := url.QueryUnescape(sent)
		given.secrets = filter([]string{decoded, sent}, func(secret string) bool { return secret != "" })
		if idErr != nil || given.id != "" && given.id != id || posted != "" && !slices.Contains(given.secrets, posted) {
			return given, because(errInvalidRequest, "The Authorization header and the body give different client credentials; use one of them")
		}
		given.id = id
	} else if posted != "" {
		given.secrets = []string{posted}
	}
	switch kind := x.form.Get("client_assertion_type"); {
	case given.assertion == "" && kind == "":
	case len(given.secrets) > 0:
		return given, because(errInvalidRequest, "Send a client secret or a client assertion, not both")
	case given.assertion == "" || kind != assertionType:
		return given, because(errInvalidClient, "client_assertion goes together with client_assertion_type=%s", assertionType)
	default:
		given.id = cmp.Or(given.id, subjectOfAssertion(given.assertion))
	}
	if given.id == "" {
		_, err := x.required("client_id")
		return given, because(errInvalidClient, "%v", err)
	}
	return given, nil
}

// authenticate returns the client of a request to an endpoint with this path. A public client only names itself.
func (m *provider) authenticate(x *exchange, path string) (*client, error) {
	given, err := readCredentials(x)
	if err != nil {
		return nil, err
	}
	c, err := m.requestingClient(x.Context(), x.tenantID, given.id, true)
	if err != nil {
		return nil, err
	}
	noteClient(x.Context(), c)
	switch {
	case c.Public && (given.assertion != "" || len(given.secrets) > 0):
		err = because(errInvalidClient, "The client is public, so it has no credentials; send only its client_id")
	case c.Public:
	case given.assertion != "":
		err = m.checkAssertion(x.Context(), c, given.assertion, path)
	case len(given.secrets) > 0:
		err = m.checkSecret(x.Context(), c, given.secrets)
	default:
		err = because(errInvalidClient, "The client is not public, so it must authenticate with its secret or a client assertion")
	}
	if err != nil {
		return nil, err
	}
	x.client = c
	return c, nil
}

func (m *provider) checkSecret(ctx context.Context, c *client, readings []string) error {
	if c.Source == fromSettings {
		return m.declared[bounded.Key{Group: c.TenantID, Name: c.ID}].checkSecret(ctx, readings)
	}
	// Latchkey's own secrets are long, but an imported one may be short. Only a short guess could match it.
	guessable := slices.ContainsFunc(readings, func(secret string) bool { return len(secret) < portable.StrongSecret })
	for _, secret := range readings {
		hashes, err := m.secretKey.Hashes(ctx, c.TenantID, c.ID, secret)
		if err != nil {
			return err
		}
		for _, hash := range hashes {
			if subtle.ConstantTimeCompare(hash, c.SecretHash) == 1 ||
				c.PreviousUntil != nil && m.Now().Before(*c.PreviousUntil) && subtle.ConstantTimeCompare(hash, c.PreviousHash) == 1 {
				return judgeSecret(ctx, true, len(secret) < portable.StrongSecret)
			}
		}
	}
	return judgeSecret(ctx, false, guessable)
}

func (d declaredClient) checkSecret(ctx context.Context, readings []string) error {
	right := d.secret != "" && slices.ContainsFunc(readings, func(secret string) bool { return subtle.ConstantTimeCompare(digest(secret), digest(d.secret)) == 1 })
	return judgeSecret(ctx, right, d.guessable())
}

func judgeSecret(ctx context.Context, right, guessable bool) error {
	switch {
	case right && guessable: // Past the limit, a right guess must look like a wrong one.
		return traffic.Throttled(ctx)
	case right:
		return nil
	case guessable:
		return errGuessedSecret
	}
	return because(errInvalidClient, wrongSecret)
}

// countAgainst counts a request against its client's rate limit, since all of a client's requests may come from one
// IP address. A public or self-registered client counts as an anonymous caller, since anyone can name a public one.
func countAgainst(ctx context.Context, c *client) error {
	if c.Public || c.selfRegistered() {
		return traffic.CountAsStranger(ctx)
	}
	return traffic.CountAs(ctx, &kit.Principal{TenantID: c.TenantID, UserID: portable.ClientSubject(c.ID)})
}
