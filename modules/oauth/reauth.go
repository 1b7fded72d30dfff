package oauth

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// reauthWithin is how long an authentication at a provider counts as recent. It allows for the provider's pages and its clock.
const reauthWithin = 10 * time.Minute

var errStaleAtProvider = kit.ErrReauthRequired.WithMessage("The provider did not authenticate you again; start the flow with reauth=true, or sign out at the provider first")

var errUndated = kit.ErrReauthRequired.WithMessage("The provider does not say when it authenticated you; re-authenticate with your password or a passkey")

type oauthReauthBody struct {
	Exchange
	MFACode string `json:"mfa_code" binding:"max=64" doc:"A code from the authenticator app, or a backup code. Required if the user has two-factor authentication on."`
}

func (m *OAuth) addReauthRoute() error {
	return http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodPost, Path: "/auth/reauth/oauth", ID: "reauthenticateWithProvider", Yields: true, Access: http_server.SignedIn, Rate: http_server.RateLogin,
		Summary: "Re-authenticate with a linked provider", Errors: auth.ReauthErrors(ticketErrors(errStaleAtProvider)...),
	}, func(call *http_server.Call, r *struct{ Body oauthReauthBody }) (auth.Reauth, error) {
		p := call.Principal
		return m.reauthenticate(call.Context(), p, m.byCode(p.TenantID, r.Body.Exchange), r.Body.MFACode, errStaleAtProvider)
	})
}

// reauthenticate returns the error stale if the provider has not just authenticated the user.
func (m *OAuth) reauthenticate(ctx context.Context, p *kit.Principal, shown evidence, mfaCode string, stale error) (auth.Reauth, error) {
	if err := authority.MayReauthenticate(p); err != nil {
		return auth.Reauth{}, err
	}
	var proof auth.Proof
	err := shown(ctx, func(tx *database.Tx, who identity) error {
		u, err := m.Params().Auth.HoldOwn(tx, p)
		if err != nil {
			return err
		}
		switch holder, err := m.holderOf(tx, who); {
		case err != nil:
			return err
		case holder != u.ID:
			return auth.ErrInvalidCredentials.WithMessage("That identity is not linked to the signed-in account")
		case !who.justAuthenticated(m.Now()):
			return stale
		case u.MFAEnabled && strings.TrimSpace(mfaCode) == "": // Refused here, so that the evidence stays good.
			return auth.ErrMFARequired.WithMessage("This account has a second factor; send its code as mfa_code")
		}
		// A second-factor code shows that the user is present.
		if proof, err = m.proofOf(tx, u.ID, who); err == nil && proof.Undated && !u.MFAEnabled {
			return errUndated
		}
		return err
	})
	if err != nil {
		return auth.Reauth{}, err
	}
	proof.MFACode = mfaCode
	return m.Params().Auth.Reauthenticate(ctx, p, proof)
}

// justAuthenticated relies on auth_time. A provider that never sends it must at least have been asked to re-authenticate.
func (who identity) justAuthenticated(now time.Time) bool {
	if who.AuthTime.IsZero() {
		return who.Reauth && !who.AuthTimeWithheld
	}
	return now.Sub(who.AuthTime) <= reauthWithin
}
