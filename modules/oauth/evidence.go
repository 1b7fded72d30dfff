package oauth

import (
	"context"
	"crypto/subtle"

	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// evidence is what a client presents for an identity, such as a code or an ID token. Calling it uses it up, in
// the same transaction as use, which runs with the identity locked. If use fails, the evidence stays valid.
type evidence func(ctx context.Context, use func(*database.Tx, identity) error) error

// Exchange is what an app sends to finish a flow: the one-time code and its PKCE verifier.
type Exchange struct {
	Code     string `json:"code" binding:"required" doc:"The one-time code that was sent to your redirect_uri. It is valid for five minutes." example:"CODE"`
	Verifier string `json:"code_verifier" binding:"required,max=128" doc:"The PKCE verifier whose hash you sent as code_challenge." example:"dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"`
}

func (m *OAuth) byCode(namedTenant string, in Exchange) evidence {
	return func(ctx context.Context, use func(*database.Tx, identity) error) error {
		_, err := redeem(ctx, m, namedTenant, in.Code, func(tx *database.Tx, p proven) error {
			if subtle.ConstantTimeCompare([]byte(oauth2.S256ChallengeFromVerifier(in.Verifier)), []byte(p.Challenge)) != 1 {
				return kit.ErrTokenInvalid
			}
			return m.withIdentity(tx, p.Identity, use)
		})
		return err
	}
}

func (m *OAuth) withIdentity(tx *database.Tx, who identity, use func(*database.Tx, identity) error) error {
	if _, isConnection := m.connectionNamed(who.Provider); m.providers[who.Provider] == nil && !isConnection {
		return kit.ErrTokenInvalid
	}
	if err := m.Params().Tenants.CheckActive(tx.Context(), tx.TenantID()); err != nil {
		return err
	}
	if err := lockIdentity(tx, who); err != nil {
		return err
	}
	if who.Company != nil {
		if err := m.connections.Confirm(tx, *who.Company); err != nil {
			return err
		}
	}
	return use(tx, who)
}

// lockIdentity stops two parallel first sign-ins by one person from creating two accounts.
func lockIdentity(tx *database.Tx, who identity) error {
	return tx.Lock("oauth/" + who.Provider + "/" + who.Subject)
}
