package passkey

import (
	"cmp"
	"context"
	"encoding/json"
	"regexp"
	"time"

	"github.com/go-webauthn/webauthn/webauthn"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const challengeLife = 5 * time.Minute

// Options is the argument for a browser's navigator.credentials.create or get, in WebAuthn's JSON form.
type Options struct {
	PublicKey json.RawMessage `json:"publicKey" doc:"The WebAuthn options. Pass them to PublicKeyCredential.parseCreationOptionsFromJSON or parseRequestOptionsFromJSON."`
}

// Answer is the credential that the browser returns, in WebAuthn's JSON form.
type Answer struct {
	ID         string     `json:"id" binding:"required" doc:"The credential's id, from the browser's PublicKeyCredential.toJSON()." example:"CREDENTIAL_ID"`
	RawID      string     `json:"rawId" binding:"required" doc:"The credential's id in base64url, from the same object." example:"CREDENTIAL_ID"`
	Type       string     `json:"type" binding:"required" doc:"The credential's type, which is always public-key." example:"public-key"`
	Response   kit.Object `json:"response" binding:"required" doc:"The authenticator's whole response, unchanged: an attestation for a new passkey, and otherwise an assertion." example:"{\"clientDataJSON\":\"CLIENT_DATA_JSON\"}"`
	Attachment string     `json:"authenticatorAttachment,omitempty" doc:"How the authenticator is attached, as the browser reports it: platform or cross-platform."`
	Extensions kit.Object `json:"clientExtensionResults" doc:"The results of WebAuthn extensions, as the browser reports them."`
}

func (a Answer) text() []byte {
	data, _ := json.Marshal(a) // What is not JSON comes out empty, and fails to parse.
	return data
}

// holder is a user as the library sees one.
type holder struct {
	handle      []byte
	user        user.User
	credentials []webauthn.Credential
}

func (h holder) WebAuthnID() []byte   { return h.handle }
func (h holder) WebAuthnName() string { return h.user.Email }
func (h holder) WebAuthnDisplayName() string {
	return cmp.Or(ident.OneLine(h.user.DisplayName), h.user.Email)
}
func (h holder) WebAuthnCredentials() []webauthn.Credential { return h.credentials }

// issue stores a ceremony's state, and returns its options.
func issue[T any](ctx context.Context, m *Passkeys, tenantID, owner string, state *webauthn.SessionData, options T) (Options, error) {
	stored, stateErr := json.Marshal(state)
	shown, optionsErr := json.Marshal(options)
	if err := cmp.Or(stateErr, optionsErr); err != nil {
		return Options{}, err
	}
	row := challengeRow{TenantID: tenantID, Challenge: state.Challenge, Owner: owner, State: string(stored), ExpiresAt: m.Now().Add(challengeLife)}
	return Options{PublicKey: shown}, m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return insertChallenge(tx, row) })
}

// spend uses up a challenge and returns its ceremony's state. It succeeds for only one of several parallel callers.
func (m *Passkeys) spend(ctx context.Context, tenantID, owner, challenge string) (state webauthn.SessionData, err error) {
	if len(challenge) <= 200 && challengeForm.MatchString(challenge) {
		err = m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
			row, err := takeChallenge(tx, challenge, owner, m.Now())
			return cmp.Or(err, json.Unmarshal([]byte(row.State), &state))
		})
		return state, err
	}
	return state, errBadChallenge
}

var challengeForm = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

var (
	errBadChallenge     = kit.ErrTokenInvalid.WithMessage("The passkey responded to a challenge that this server does not recognize; try again").Saying("passkey.error.challenge_invalid")
	errUsedChallenge    = kit.ErrTokenUsed.WithMessage("The passkey's challenge has been used; try again").Saying("passkey.error.challenge_used")
	errExpiredChallenge = kit.ErrTokenExpired.WithMessage("The passkey's challenge has expired; try again").Saying("passkey.error.challenge_expired")
)
