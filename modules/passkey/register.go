package passkey

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	maxPasskeys = 50
	// The browser chooses these values, so their size is limited. The largest keys in use, which are ML-DSA's, are under 3 KB.
	maxKeyBytes       = 4096
	maxTransports     = 8
	maxTransportBytes = 32
)

var (
	errNotFound = kit.ErrNotFound.WithMessage("There is no such passkey").Saying("passkey.error.not_found")
	errExists   = kit.NewError(409, "ALREADY_EXISTS", "This passkey has been added before").Saying("passkey.error.exists").About("id", kit.ReasonTaken)
)

// Passkey describes one of a user's passkeys, without its key material.
type Passkey struct {
	ID             string     `json:"id"`
	Name           string     `json:"name"`
	Transports     []string   `json:"transports" doc:"How a browser can reach the authenticator, such as internal, usb or hybrid."`
	BackupEligible bool       `json:"backup_eligible" doc:"True if the passkey can be synced between devices."`
	BackedUp       bool       `json:"backed_up" doc:"True if the passkey is synced between devices."`
	LastUsedAt     *time.Time `json:"last_used_at"`
	CreatedAt      time.Time  `json:"created_at"`
}

// holdFresh locks a recently authenticated user who may add a passkey, and returns them with their passkeys.
func (m *Passkeys) holdFresh(tx *database.Tx, p *kit.Principal) (user.User, []passkeyRow, error) {
	if !p.Fresh(m.Now()) {
		return user.User{}, nil, kit.ErrReauthRequired
	}
	u, err := m.Params().Auth.HoldOwn(tx, p)
	if err != nil {
		return u, nil, err
	}
	rows, err := listPasskeys(tx, u.ID)
	switch {
	case u.Unclaimed:
		err = user.ErrUnclaimed
	case len(rows) >= maxPasskeys:
		err = kit.ErrValidation.WithMessage("A user can have at most 50 passkeys; delete one first").Saying("passkey.error.too_many")
	}
	return u, rows, err
}

// BeginAdding returns the options with which a browser creates a passkey. The user must have authenticated recently.
func (m *Passkeys) BeginAdding(ctx context.Context, p *kit.Principal) (options Options, err error) {
	party, err := m.party()
	if err != nil {
		return options, err
	}
	err = m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		u, rows, err := m.holdFresh(tx, p)
		if err != nil {
			return err
		}
		// The handle is not the user's id, which may be an email address after an import, and which another tenant may share.
		who := holder{handle: []byte(rand.Text()), user: u}
		for _, row := range rows {
			who.handle, who.credentials = row.UserHandle, append(who.credentials, row.credential())
		}
		creation, state, err := party.BeginRegistration(who, webauthn.WithExclusions(webauthn.Credentials(who.credentials).CredentialDescriptors()))
		if err == nil {
			options, err = issue(tx.Context(), m, p.TenantID, p.SessionID, state, creation.Response)
		}
		return err
	})
	return options, err
}

// Add verifies and stores the passkey that the browser created. If name is empty, the passkey is named "Passkey".
func (m *Passkeys) Add(ctx context.Context, p *kit.Principal, name string, answer Answer) (Passkey, error) {
	added, _, err := m.addAndResume(ctx, p, name, answer)
	return added, err
}

// addAndResume also returns, if p holds a set-up token, the sign-in that was waiting for the passkey and now has both factors.
func (m *Passkeys) addAndResume(ctx context.Context, p *kit.Principal, name string, answer Answer) (added Passkey, waiting *auth.Proof, err error) {
	if name, err = ident.Name(name); err != nil {
		return added, nil, bind.Invalid("name", err)
	}
	row, err := m.verifyNew(ctx, p, answer)
	if err != nil {
		return added, nil, err
	}
	row.Name = cmp.Or(name, "Passkey")
	err = m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		if _, _, err := m.holdFresh(tx, p); err != nil {
			return err
		}
		if err := insertPasskey(tx, row); err != nil {
			return err
		}
		err := m.Params().Events.Publish(tx, Created{UserID: p.UserID, PasskeyID: row.ID})
		if flows := m.Params().Account; err == nil && flows != nil {
			err = flows.AnnounceCredentialAs(tx, p.UserID, "passkey.mail.credential")
		}
		if err == nil {
			waiting, err = m.Params().Steps.SetUpDone(tx, p)
		}
		return err
	})
	if waiting != nil {
		*waiting = withPasskey(*waiting, credentialName(row.ID))
	}
	return row.describe(), waiting, err
}

func (m *Passkeys) verifyNew(ctx context.Context, p *kit.Principal, answer Answer) (passkeyRow, error) {
	party, err := m.party()
	if err != nil {
		return passkeyRow{}, err
	}
	parsed, err := protocol.ParseCredentialCreationResponseBytes(answer.text())
	if err != nil {
		return passkeyRow{}, kit.ErrValidation.WithMessage("This is not a new credential in WebAuthn's JSON form").Saying("passkey.error.malformed_credential").
			About("response", kit.ReasonInvalid)
	}
	state, err := m.spend(ctx, p.TenantID, p.SessionID, parsed.Response.CollectedClientData.Challenge)
	if err != nil {
		return passkeyRow{}, err
	}
	made, err := party.CreateCredential(holder{handle: state.UserID}, state, parsed)
	if err != nil {
		return passkeyRow{}, kit.ErrValidation.WithMessage(fmt.Sprintf("The passkey cannot be accepted: %.200s", err)).Saying("passkey.error.not_accepted").
			About("response", kit.ReasonInvalid)
	}
	if len(made.PublicKey) > maxKeyBytes {
		return passkeyRow{}, kit.ErrValidation.WithMessage("The passkey cannot be accepted: its public key is larger than 4 KiB").Saying("passkey.error.key_too_large").
			About("response", kit.ReasonTooLong)
	}
	row := passkeyRow{
		TenantID: p.TenantID, UserID: p.UserID, ID: kit.NewID(), CredentialID: made.ID, UserHandle: state.UserID, PublicKey: made.PublicKey,
		SignCount: made.Authenticator.SignCount, UserVerified: made.Flags.UserVerified,
		BackupEligible: made.Flags.BackupEligible, BackedUp: made.Flags.BackupState, CreatedAt: m.Now(),
	}
	for _, transport := range made.Transport {
		if len(transport) <= maxTransportBytes && len(row.Transports) < maxTransports {
			row.Transports = append(row.Transports, string(transport))
		}
	}
	return row, nil
}

// List returns a user's passkeys, newest first.
func (m *Passkeys) List(ctx context.Context, tenantID, userID string) ([]Passkey, error) {
	list := []Passkey{}
	err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		rows, err := listPasskeys(tx, userID)
		for _, row := range rows {
			list = append(list, row.describe())
		}
		return err
	})
	return list, err
}

// Delete removes one of a user's passkeys, unless it is their last way to sign in. The user
// must have authenticated recently. It ends the other sessions that the passkey opened.
func (m *Passkeys) Delete(ctx context.Context, p *kit.Principal, id string) error {
	if !p.Fresh(m.Now()) {
		return kit.ErrReauthRequired
	}
	return m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		if _, err := m.Params().Auth.HoldOwn(tx, p); err != nil {
			return err
		}
		if err := m.Params().Steps.KeepAFactor(tx, p.UserID, func() error { return m.remove(tx, p.UserID, id) }); err != nil {
			return err
		}
		if err := m.Params().Auth.EndCredentialSessions(tx, p.UserID, credentialName(id)); err != nil {
			return err
		}
		return m.Params().Users.RequireWayIn(tx, p.UserID)
	})
}

// Reset removes all of a user's passkeys and ends their sessions. An administrator uses it when a device or an account is stolen.
func (m *Passkeys) Reset(ctx context.Context, tenantID, userID string) error {
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if _, err := m.Params().Users.HoldOther(tx, userID); err != nil {
			return err
		}
		if err := m.removeAll(tx, userID); err != nil {
			return err
		}
		return m.Params().Auth.EndCredentialSessions(tx, userID, "")
	})
}

func (m *Passkeys) removeAll(tx *database.Tx, userID string) error {
	rows, err := listPasskeys(tx, userID)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = m.remove(tx, userID, rows[i].ID)
	}
	return err
}

func (m *Passkeys) remove(tx *database.Tx, userID, id string) error {
	if err := deletePasskey(tx, userID, id); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, Deleted{UserID: userID, PasskeyID: id})
}
