package auth

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Proof says that somebody has shown themselves to be a user.
type Proof struct {
	TenantID string
	UserID   string
	// CredentialVersion is the user's as of the proof. A password change since
	// then ended every session, and voids this one too.
	CredentialVersion int64
	// AMR lists how it was shown, in the words of RFC 8176, such as "pwd".
	AMR    []string
	Device Device
	// Credentials names what was shown, each as a method of AMR, a colon and an id, such as
	// "passkey:" and the passkey's id. Removing one of them ends the session.
	Credentials []string `json:",omitempty"`
	// ProvedAt is when the user last showed a credential to whoever vouches for them. Zero means now.
	ProvedAt time.Time `json:",omitzero"`
	// Deferred, if set, is done in the transaction that opens the session, and so only once every factor has passed.
	Deferred *Deferred `json:",omitempty"`
	// BothFactors is true where the proof includes the second factor.
	BothFactors bool
	// MFACode is a code that came with the proof, unchecked.
	MFACode string `json:"-"`
	// Key is set where the proof is an access key, which needs no second factor.
	Key *Key `json:"-"`
}

// Key is what an access key allows the sessions that it opens.
type Key struct {
	ID string
	// Permissions is the most that they may hold, or nil for whatever the owner does.
	Permissions []string
	ExpiresAt   *time.Time
	// Confirm runs in the transaction that opens the session, and fails if the key is gone.
	Confirm func(*database.Tx) error
}

// SecondFactor takes over a sign-in that lacks its second factor.
type SecondFactor interface {
	// Continue checks the proof's code and calls SignIn again, or returns
	// ErrMFARequired with a challenge.
	Continue(context.Context, Proof) (*Grant, error)
}

// UseSecondFactor is called by the mfa module's Setup.
func (m *AuthManager) UseSecondFactor(factor SecondFactor) { m.factor = factor }

// Device is what a client says about itself when it signs in.
type Device struct {
	// Remember asks for auth.remember_expiry in place of auth.refresh_token_expiry.
	Remember bool
	// Token is the client's own, such as one for push messages.
	Token string
	// Info is a JSON object or string.
	Info json.RawMessage `json:",omitempty"`
}

// What one user can make the server keep: an event holds only a small device_info, and only so
// many of a user's sessions hold device fields that are larger together.
const (
	smallDevice   = 512
	bulkyDevice   = 1024
	bulkySessions = 50
	// refusalsADay is how often one user's refusal for one reason is published. Such attempts are no guesses, so no tight limit holds them.
	refusalsADay = 5
)

func (d Device) check(problems *kit.FieldErrors) {
	if len(d.Token) > 4096 {
		problems.AddReason("device_token", kit.ReasonTooLong, "must be at most 4096 bytes")
	}
	const infoRule = "must be a JSON object or a string of at most 16 KiB"
	if len(d.Info) > 16<<10 {
		problems.AddReason("device_info", kit.ReasonTooLong, infoRule)
	} else if len(d.Info) > 0 && (d.Info[0] != '{' && d.Info[0] != '"' || !json.Valid(d.Info)) {
		problems.Add("device_info", infoRule)
	}
}

// SignIn is the step in which every way to sign in ends. It trusts the proof,
// decides whether that user may come in, and opens a session.
func (m *AuthManager) SignIn(ctx context.Context, proof Proof) (*Grant, error) {
	var problems kit.FieldErrors
	proof.Device.check(&problems)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	key, err := m.currentKey(ctx)
	if err != nil {
		return nil, err
	}
	var who holder
	session := m.newSession(ctx, proof)
	extra, err := m.consultHooks(ctx, proof, session)
	if err == nil {
		err = m.Params().Database.Write(ctx, proof.TenantID, func(tx *database.Tx) error {
			who, err = m.open(tx, proof, session)
			return err
		})
	}
	if errors.Is(err, ErrMFARequired) && m.factor != nil {
		return m.factor.Continue(ctx, proof)
	}
	if errors.Is(err, errMustChange) {
		err = m.offerChange(ctx, proof)
	}
	if err != nil {
		return nil, m.recordRefusal(ctx, proof, err)
	}
	return m.grant(key, who, extra, session, session.Generation)
}

// open holds the user's row from here to the commit, so a change of password or
// status comes either before it and is seen, or after it and ends the session.
func (m *AuthManager) open(tx *database.Tx, proof Proof, session sessionRow) (holder, error) {
	if proof.Deferred != nil {
		if err := m.applyDeferred(tx, proof); err != nil {
			return holder{}, err
		}
	}
	u, err := m.Params().Users.RecordSignIn(tx, proof.UserID, proof.CredentialVersion)
	who, err := m.admissible(tx, proof, u, err)
	if err != nil {
		return who, err
	}
	// This comes after the hooks, so that nobody whom one vetoes gets to choose a password. A key has no use for one.
	if u.MustChangePassword && proof.Key == nil {
		return who, errMustChange
	}
	if err := insertSession(tx, session); err != nil {
		return who, err
	}
	if proof.Key != nil {
		err = proof.Key.Confirm(tx)
	} else {
		err = m.rememberOrigin(tx, proof.UserID)
	}
	if err == nil && len(session.DeviceInfo)+len(session.DeviceToken) > bulkyDevice {
		err = trimDevices(tx, u.ID, bulkyDevice, bulkySessions)
	}
	if err != nil {
		return who, err
	}
	event := LoggedIn{UserID: u.ID, SessionID: session.ID, AMR: session.AMR, AccessKeyID: session.AccessKeyID}
	if len(proof.Device.Info) <= smallDevice {
		event.DeviceInfo = proof.Device.Info
	}
	return who, m.Params().Events.Publish(tx, event)
}

// admissible judges the outcome of looking a proof's user up.
func (m *AuthManager) admissible(tx *database.Tx, proof Proof, u user.User, err error) (holder, error) {
	if errors.Is(err, user.ErrNotFound) {
		return holder{}, ErrInvalidCredentials
	} else if err != nil {
		return holder{}, err
	}
	who, err := m.liveHolder(tx.Context(), u)
	switch {
	case err != nil:
		return holder{}, err
	case m.settings.RequireVerifiedEmail && !u.EmailVerified && !u.NoEmail:
		return holder{}, ErrEmailNotVerified.WithCause(custody.Unverified{TenantID: u.TenantID, UserID: u.ID, CredentialVersion: proof.CredentialVersion})
	case u.MFAEnabled && !proof.BothFactors && proof.Key == nil:
		// Leaving a module out of a binary must not weaken an account.
		return holder{}, errCannotCheckFactor
	}
	return who, nil
}

// recordRefusal publishes why a proved user was turned away, and returns cause.
func (m *AuthManager) recordRefusal(ctx context.Context, proof Proof, cause error) error {
	refusal, ok := errors.AsType[*kit.Error](cause)
	if !ok || refusal.Status >= kit.ErrInternal.Status || refusal.Status == kit.ErrNotFound.Status {
		return cause
	}
	event, now := LoginFailed{UserID: proof.UserID, Reason: refusal.Code}, m.Now()
	if proof.Key != nil {
		event.Method, event.AccessKeyID = "key", proof.Key.ID
	}
	err := m.Params().Database.Write(ctx, proof.TenantID, func(tx *database.Tx) error {
		if few, err := countRefusal(tx, proof.UserID, refusal.Code, refusalsADay, now, now.Add(24*time.Hour)); err != nil || !few {
			return err
		}
		return m.Params().Events.Publish(tx, event)
	})
	if err != nil {
		return err
	}
	return cause
}

func (m *AuthManager) newSession(ctx context.Context, proof Proof) sessionRow {
	now, caller := m.Now(), kit.CallerFrom(ctx)
	row := sessionRow{
		TenantID: proof.TenantID, ID: kit.NewID(), UserID: proof.UserID, Seed: rand.Text(),
		Remember: proof.Device.Remember, AMR: append([]string{}, proof.AMR...), Credentials: proof.Credentials,
		IPAddress: caller.Address(), UserAgent: caller.UserAgent,
		DeviceInfo: string(proof.Device.Info), DeviceToken: proof.Device.Token,
		AuthenticatedAt: now, CreatedAt: now,
	}
	if !proof.ProvedAt.IsZero() && proof.ProvedAt.Before(now) {
		row.AuthenticatedAt = proof.ProvedAt.UTC()
	}
	if key := proof.Key; key != nil {
		row.AccessKeyID, row.Narrowed, row.NarrowedTo, row.NotAfter = key.ID, key.Permissions != nil, key.Permissions, key.ExpiresAt
	}
	row.ExpiresAt = m.sessionExpiry(now, row)
	return row
}

// RequiresVerifiedEmail reports whether a user must verify their address before signing in.
func (m *AuthManager) RequiresVerifiedEmail() bool { return m.settings.RequireVerifiedEmail }
