package passkey

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

var errNoPasskeys = kit.ErrNotFound.WithMessage("This account has no passkey")

// reauthOwner keeps a session's challenge to re-authenticate apart from its challenge to add a passkey.
func reauthOwner(p *kit.Principal) string { return "reauth:" + p.SessionID }

func (m *Passkeys) addReauthRoutes() error {
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/reauth/passkey/begin", ID: "beginPasskeyReauth", Yields: true, Access: http_server.SignedIn,
			Summary: "Start re-authenticating with a passkey", Errors: []*kit.Error{errNoPasskeys},
		}, m.beginReauth),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/auth/reauth/passkey/finish", ID: "reauthenticateWithPasskey", Yields: true, Access: http_server.SignedIn, Rate: http_server.RateLogin,
			Summary: "Finish re-authenticating with a passkey",
			Errors:  auth.ReauthErrors(errBadChallenge, errUsedChallenge, errExpiredChallenge, kit.ErrNotFound),
		}, m.finishReauth),
	)
}

func (m *Passkeys) beginReauth(call *http_server.Call, _ *http_server.Empty) (Options, error) {
	if err := authority.MayReauthenticate(call.Principal); err != nil {
		return Options{}, err
	}
	var own []passkeyRow
	err := m.Params().Database.Read(call.Context(), call.TenantID, func(tx *database.Tx) (err error) {
		own, err = listPasskeys(tx, call.Principal.UserID)
		return err
	})
	if err != nil || len(own) == 0 {
		return Options{}, cmp.Or(err, error(errNoPasskeys))
	}
	return m.beginProof(call.Context(), call.TenantID, reauthOwner(call.Principal), own)
}

type passkeyReauthBody struct {
	Answer
	MFACode string `json:"mfa_code" binding:"max=64" doc:"A second-factor code. Required if two-factor authentication is on and the passkey does not verify the user by a PIN or biometrics."`
}

func (m *Passkeys) finishReauth(call *http_server.Call, r *struct{ Body passkeyReauthBody }) (auth.Reauth, error) {
	if err := authority.MayReauthenticate(call.Principal); err != nil {
		return auth.Reauth{}, err
	}
	proof, err := m.prove(call.Context(), call.TenantID, reauthOwner(call.Principal), r.Body.Answer)
	if err != nil {
		return auth.Reauth{}, err
	}
	proof.MFACode = r.Body.MFACode
	return m.Params().Auth.Reauthenticate(call.Context(), call.Principal, proof)
}
