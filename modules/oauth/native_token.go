package oauth

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"

	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	// maxTokenLife limits how long a used token must be remembered. Apple's tokens last this long.
	maxTokenLife = 24 * time.Hour
	// clockSkew is how far a provider's clock may be ahead.
	clockSkew = 5 * time.Minute
	// keysUnreachable starts the library's error when it cannot fetch a key set. The error wraps nothing else that identifies it.
	keysUnreachable = "failed to verify signature: fetching keys"
)

// nativeToken is an ID token that has passed every check except whether it has been used.
type nativeToken struct {
	who identity
	// digest is the hash of the signed claims. Anyone with a token can alter its base64 encoding or
	// its ECDSA signature, but not the claims. The hash has no key, since a key might be replaced.
	digest []byte
	expiry time.Time
}

var errIDTokenExpired = kit.ErrTokenExpired.WithMessage("The ID token has expired; ask the provider for another")

// badToken returns an error that counts as a failed attempt.
func badToken(format string, args ...any) error {
	return auth.ErrInvalidCredentials.WithMessage("The ID token " + fmt.Sprintf(format, args...))
}

func (p *provider) verifyNative(ctx context.Context, in presented, reauth bool, now time.Time) (nativeToken, error) {
	e, err := p.endpoints(ctx)
	if err != nil {
		return nativeToken{}, p.unreachable(err)
	}
	verifier := oidc.NewVerifier(e.Issuer, e.keys, &oidc.Config{
		SupportedSigningAlgs: signingAlgs, Now: func() time.Time { return now },
		SkipIssuerCheck: true, SkipClientIDCheck: true, // checkNative does both.
	})
	token, err := verifier.Verify(ctx, strings.TrimSpace(in.IDToken))
	switch _, expired := errors.AsType[*oidc.TokenExpiredError](err); {
	case expired:
		return nativeToken{}, errIDTokenExpired
	case err != nil && strings.HasPrefix(err.Error(), keysUnreachable):
		return nativeToken{}, p.unreachable(err)
	case err != nil:
		return nativeToken{}, badToken("is malformed, is not valid yet, or was not signed by %s", p.name)
	}
	var signed json.RawMessage
	var c tokenClaims
	if errors.Join(token.Claims(&signed), token.Claims(&c)) != nil {
		return nativeToken{}, badToken("has claims that cannot be read")
	}
	if err := p.checkNative(e, token, c, in.Nonce, now); err != nil {
		return nativeToken{}, err
	}
	digest := sha256.Sum256(signed)
	t := nativeToken{who: p.identityOf(c, reauth), digest: digest[:], expiry: earlier(token.Expiry, token.IssuedAt.Add(maxTokenLife)).UTC()}
	switch {
	case !now.Before(t.expiry):
		return nativeToken{}, errIDTokenExpired
	case token.Subject == "" || !t.who.hasUsableSubject():
		return nativeToken{}, badToken("has no usable subject")
	}
	t.who.Undated = p.strict && t.who.AuthTime.IsZero()
	// The app may have kept the token for hours, so its arrival does not show when the user authenticated.
	if t.who.Provider = p.name; !t.who.AuthTimeWithheld {
		if t.who.AuthTime.IsZero() {
			t.who.AuthTime = now
		}
		t.who.AuthTime = earlier(t.who.AuthTime, token.IssuedAt)
	}
	return t, nil
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func (p *provider) checkNative(e *endpoints, token *oidc.IDToken, c tokenClaims, nonce string, now time.Time) error {
	listed := func(id string) bool { return slices.Contains(p.NativeClientIDs, id) }
	unlisted := func(id string) bool { return !listed(id) }
	// Google names the app as azp and the app's server as the audience, and only within one project.
	sameProject := p.is(google) && len(token.Audience) == 1
	switch {
	case !p.issued(e, token.Issuer, string(c.Directory)):
		return badToken("has the issuer %.200q, which is not that of %s", token.Issuer, p.name)
	case !slices.ContainsFunc(token.Audience, listed):
		return badToken("has the audience %.200q, which is not in the provider's native_client_ids", strings.Join(token.Audience, " "))
	case p.strict && slices.ContainsFunc(token.Audience, unlisted):
		return badToken("is for other clients too, which are not in the provider's native_client_ids")
	case c.Party != "" && unlisted(c.Party) && !sameProject:
		return badToken("was issued to %.200q, which is not in the provider's native_client_ids", c.Party)
	case c.Party == "" && slices.ContainsFunc(token.Audience, unlisted):
		return badToken("is for other clients too, and has no azp to say which of them asked for it")
	case token.IssuedAt.IsZero() || token.IssuedAt.After(now.Add(clockSkew)):
		return badToken("has no iat, or one in the future")
	}
	return checkNonce(token.Nonce, nonce)
}

var hexDigest = lazy.Regexp(`^[0-9a-fA-F]{64}$`)

// checkNonce never accepts a claim that looks like a hash as the nonce itself. Anyone
// with a stolen token can read the claim, so the app's hashing would protect nothing.
func checkNonce(claim, sent string) error {
	want := sent
	switch {
	case claim == "": // Nor has an access token or a logout token, which the same keys sign.
		return badToken("has no nonce; give the provider one when you ask for the token")
	case hexDigest().MatchString(claim) && claim == sent:
		return badToken("has a nonce of 64 hex digits, which is taken for a SHA-256 hash; send the value that was hashed")
	case hexDigest().MatchString(claim):
		digest := sha256.Sum256([]byte(sent))
		claim, want = strings.ToLower(claim), hex.EncodeToString(digest[:])
	}
	if subtle.ConstantTimeCompare([]byte(claim), []byte(want)) != 1 {
		return badToken("has a nonce that does not match the one in the request")
	}
	return nil
}
