package auth

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"time"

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

func (d Device) check(problems *kit.Problems) {
	if len(d.Token) > 4096 {
		problems.Add("device_token", "must be at most 4096 bytes")
	}
	if len(d.Info) > 0 && (len(d.Info) > 16<<10 || d.Info[0] != '{' && d.Info[0] != '"' || !json.Valid(d.Info)) {
		problems.Add("device_info", "must be a JSON object or a string of at most 16 KiB")
	}
}

// SignIn is the step in which every way to sign in ends. It trusts the proof,
// decides whether that user may come in, and opens a session.
func (m *AuthManager) SignIn(ctx context.Context, proof Proof) (*Grant, error) {
	var problems kit.Problems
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
	if err != nil {
		return nil, m.recordRefusal(ctx, proof, err)
	}
	return m.grant(key, who, extra, session, session.Generation)
}

// open holds the user's row from here to the commit, so a change of password or
// status comes either before it and is seen, or after it and ends the session.
func (m *AuthManager) open(tx *database.Tx, proof Proof, session sessionRow) (holder, error) {
	u, err := m.Params().Users.RecordSignIn(tx, proof.UserID, proof.CredentialVersion)
	who, err := m.admissible(tx, proof, u, err)
	if err != nil {
		return who, err
	}
	if err := insertSession(tx, session); err != nil {
		return who, err
	}
	if proof.Key != nil {
		err = proof.Key.Confirm(tx)
	} else {
		err = m.rememberOrigin(tx, proof.UserID)
	}
	if err != nil {
		return who, err
	}
	return who, m.Params().Events.Publish(tx, LoggedIn{UserID: u.ID, SessionID: session.ID, AMR: session.AMR, DeviceInfo: proof.Device.Info})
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
	case m.settings.RequireVerifiedEmail && !u.EmailVerified:
		return holder{}, ErrEmailNotVerified
	case u.MFAEnabled && !proof.BothFactors && proof.Key == nil:
		// Leaving a module out of a binary must not weaken an account.
		return holder{}, ErrMFARequired.WithMessage("This account has a second factor, which this server cannot check")
	}
	return who, nil
}

// recordRefusal publishes why a proved user was turned away, and returns cause.
func (m *AuthManager) recordRefusal(ctx context.Context, proof Proof, cause error) error {
	refusal, ok := errors.AsType[*kit.Error](cause)
	if !ok || refusal.Status >= kit.ErrInternal.Status || refusal.Status == kit.ErrNotFound.Status {
		return cause
	}
	err := m.Params().Database.Write(ctx, proof.TenantID, func(tx *database.Tx) error {
		return m.Params().Events.Publish(tx, LoginFailed{UserID: proof.UserID, Reason: refusal.Code})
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
		Remember: proof.Device.Remember, AMR: append([]string{}, proof.AMR...),
		IPAddress: caller.Address(), UserAgent: caller.UserAgent,
		DeviceInfo: string(proof.Device.Info), DeviceToken: proof.Device.Token,
		AuthenticatedAt: now, CreatedAt: now,
	}
	if key := proof.Key; key != nil {
		row.AccessKeyID, row.Narrowed, row.NarrowedTo, row.NotAfter = key.ID, key.Permissions != nil, key.Permissions, key.ExpiresAt
	}
	row.ExpiresAt = m.sessionExpiry(now, row)
	return row
}

// RequiresVerifiedEmail reports whether a user must verify their address before signing in.
func (m *AuthManager) RequiresVerifiedEmail() bool { return m.settings.RequireVerifiedEmail }
