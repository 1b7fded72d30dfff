package passkey

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

var errRefused = auth.ErrInvalidCredentials.WithMessage("That passkey cannot sign in to any account here").Saying("passkey.error.unknown")

// BeginSignIn returns the options with which a browser asks for any passkey of this site.
func (m *Passkeys) BeginSignIn(ctx context.Context, tenantID string) (Options, error) {
	return m.beginProof(ctx, tenantID, "", nil)
}

// beginProof makes the browser offer only these passkeys, or any passkey if the list is empty.
func (m *Passkeys) beginProof(ctx context.Context, tenantID, owner string, offered []passkeyRow) (Options, error) {
	party, err := m.party()
	if err != nil {
		return Options{}, err
	}
	challenge, _ := base64.RawURLEncoding.DecodeString(ident.NewToken(tenantID)) // It has just been encoded.
	assertion, state, err := party.BeginDiscoverableLogin(webauthn.WithChallenge(challenge))
	if err != nil {
		return Options{}, err
	}
	for _, row := range offered {
		credential := row.credential()
		assertion.Response.AllowedCredentials = append(assertion.Response.AllowedCredentials, credential.Descriptor())
	}
	return issue(ctx, m, tenantID, owner, state, assertion.Response)
}

// SignIn verifies the browser's credential and opens a session. tenantID is the tenant that the client named, or empty.
func (m *Passkeys) SignIn(ctx context.Context, tenantID string, answer Answer, device auth.Device) (*auth.Grant, error) {
	proof, err := m.prove(ctx, tenantID, "", answer)
	if err != nil {
		return nil, err
	}
	proof.Device = device
	return m.Params().Auth.SignIn(ctx, proof)
}

// credentialName is how a session records the passkey that opened it.
func credentialName(id string) string { return "passkey:" + id }

// prove verifies the response to a challenge that was issued to owner, which is "" for a sign-in.
func (m *Passkeys) prove(ctx context.Context, tenantID, owner string, answer Answer) (proof auth.Proof, err error) {
	party, err := m.party()
	if err := cmp.Or(err, traffic.Throttled(ctx)); err != nil {
		return proof, err
	}
	parsed, err := protocol.ParseCredentialRequestResponseBytes(answer.text())
	if err != nil {
		return proof, kit.ErrValidation.WithMessage("This is not an assertion in WebAuthn's JSON form").Saying("passkey.error.malformed_assertion").
			About("response", kit.ReasonInvalid)
	}
	challenge := parsed.Response.CollectedClientData.Challenge
	if tenantID, err = ident.TenantOfToken(challenge, tenantID, errBadChallenge); err != nil {
		return proof, err
	}
	state, err := m.spend(ctx, tenantID, owner, challenge)
	if err != nil {
		return proof, err
	}
	var credential user.Credential
	var verified bool
	var passkeyID string
	err = m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		row, err := findPasskey(tx, parsed.RawID)
		if err != nil {
			return err
		}
		// The library refuses a change of this flag, but password managers do change it, and nothing here depends on it.
		data := parsed.Response.AuthenticatorData
		row.BackupEligible, row.BackedUp = data.Flags.HasBackupEligible(), data.Flags.HasBackupState()
		find := func(_, _ []byte) (webauthn.User, error) {
			return holder{handle: row.UserHandle, credentials: []webauthn.Credential{row.credential()}}, nil
		}
		if _, err := party.ValidateDiscoverableLogin(find, state, parsed); err != nil || row.UserID == "" {
			return m.refuse(tx, row.UserID, fmt.Sprintf("%.200v", err))
		}
		if advanced, err := recordUse(tx, row, data.Counter, m.Now()); err != nil || !advanced {
			return cmp.Or(err, m.refuse(tx, row.UserID, "Its counter has not advanced, so it may be a copy"))
		}
		// A thief who steals a key that had no PIN can set one, so the key must also have verified the user when it was added.
		verified, passkeyID = row.UserVerified && data.Flags.HasUserVerified(), row.ID
		credential, err = m.Params().Users.CredentialOf(tx, row.UserID)
		return err
	})
	if err != nil || credential.UserID == "" {
		return proof, cmp.Or(err, error(errRefused))
	}
	proof = auth.Proof{
		TenantID: tenantID, UserID: credential.UserID, CredentialVersion: credential.Version, AMR: []string{"passkey"}, Credentials: []string{credentialName(passkeyID)},
	}
	if proof.BothFactors = verified; verified {
		proof.AMR = append(proof.AMR, "mfa")
	}
	return proof, nil
}

// refuse records a failed attempt. The reason is logged for the operator, whose passkey.origins may be wrong.
func (m *Passkeys) refuse(tx *database.Tx, userID, reason string) error {
	if userID != "" {
		m.Logger().Info("Refused a passkey", zap.String("user_id", userID), zap.String("reason", reason))
	}
	return m.Params().Events.Publish(tx, auth.LoginFailed{UserID: userID, Reason: errRefused.Code, Method: rules.PasskeyMethod})
}
