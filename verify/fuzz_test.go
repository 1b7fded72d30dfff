package verify

import (
	"context"
	"crypto/ed25519"
	"encoding/base64"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/MicahParks/keyfunc/v3"
)

// FuzzSignedClaims signs whatever it is given, so that it reaches the code behind the signature check.
func FuzzSignedClaims(f *testing.F) {
	const good = `{"iss":"i","aud":"a","sub":"u","sid":"s","tenant_id":"t","exp":9999999999`
	for _, claims := range []string{good + "}", good + `,"roles":[1,"r"],"permissions":"*"}`, good + `,"aud":[{}],"iat":"x"}`, good + `,"Tenant_ID":"x"}`, "null", `{"exp":1e300}`} {
		f.Add(`{"alg":"EdDSA","kid":"k"}`, claims)
		f.Add(`{"alg":"EdDSA","kid":"k","typ":"at+jwt"}`, claims)
	}
	encode, private := base64.RawURLEncoding.EncodeToString, ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	keys, err := keyfunc.NewJWKJSON(fmt.Appendf(nil, `{"kty":"OKP","crv":"Ed25519","alg":"EdDSA","kid":"k","x":%q}`, encode(private[ed25519.SeedSize:])))
	if err != nil {
		f.Fatal(err)
	}
	set := &keySet{missed: time.Now().Add(24 * time.Hour), latest: &flight[*fetchedKeys]{done: make(chan struct{})}}
	close(set.latest.done)
	set.current.Store(&fetchedKeys{keyfunc: keys, issuer: "i"})
	v := &Verifier{session: &session{}, feed: newFeed(nil), signInKeys: set, providerKeys: set}
	v.session.current.Store(&credentials{tenantID: "t", issuer: "i", audience: "a"})
	parse := func(header, claims string) (*token, error) {
		unsigned := encode([]byte(header)) + "." + encode([]byte(claims))
		return v.parse(context.Background(), unsigned+"."+encode(ed25519.Sign(private, []byte(unsigned))))
	}
	if _, err := parse(`{"alg":"EdDSA","kid":"k"}`, good+"}"); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, header, claims string) {
		switch parsed, err := parse(header, claims); {
		case err != nil && !errors.Is(err, ErrInvalidToken):
			t.Errorf("the error is %v", err)
		case err == nil && (parsed.claimed.TenantID != "t" || parsed.claimed.Subject == "" || parsed.claimed.ExpiresAt.IsZero()):
			t.Errorf("it accepts %+v", parsed.claimed)
		}
	})
}
