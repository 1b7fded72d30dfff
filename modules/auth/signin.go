package auth

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// Proof states that someone has authenticated as a user. Each sign-in method creates one and passes it to [AuthManager.SignIn].
type Proof struct {
	TenantID string
	UserID   string
	// CredentialVersion is the user's credential version at the time of the proof. A later password
	// change, which ends every session, invalidates the proof too.
	CredentialVersion int64
	// AMR lists the authentication methods, as RFC 8176 values such as "pwd".
	AMR    []string
	Device Device
	// Credentials identifies the credentials that were used. Each is a method from AMR, a colon and an id, such as
	// "passkey:" and the passkey's id. Removing one of them ends the session.
	Credentials []string `json:",omitempty"`
	// ProvedAt is when the user last authenticated with whoever vouches for them, such as a provider. Zero means now.
	ProvedAt time.Time `json:",omitzero"`
	// Undated is true if that may have been at any time before ProvedAt. The session then counts as
	// recently authenticated only if a second factor is checked for it.
	Undated bool `json:",omitempty"`
	// Deferred, if set, is applied in the transaction that opens the session, and so only after every factor has passed.
	Deferred *Deferred `json:",omitempty"`
	// BothFactors is true if the proof includes the second factor.
	BothFactors bool
	// MFACode is a second-factor code that came with the proof and has not been checked yet.
	MFACode string `json:"-"`
	// Key is set if the proof is an access key, which needs no second factor.
	Key *Key `json:"-"`
}

// Key holds the limits that an access key puts on the sessions that it opens.
type Key struct {
	ID string
	// Permissions is the most that those sessions may have, or nil for all of the owner's.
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

// These limit what one user can make the server store. An event holds only a small device_info, and only
// a limited number of a user's sessions keep large device fields.
const (
	smallDevice   = 512
	bulkyDevice   = 1024
	bulkySessions = 50
	// refusalsADay limits how often one user's refusal for one reason is published. Such attempts
	// are not guesses, so no strict rate limit applies to them.
	refusalsADay = 5
)

// Check returns the error with which SignIn would reject these fields. It is for a caller that must know before it consumes a credential.
func (d Device) Check() error {
	var problems kit.FieldErrors
	d.check(&problems)
	return problems.Err()
}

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

// attempt is a proof with the rules that it is judged by.
type attempt struct {
	Proof
	rules *rules.Rules
}

// SignIn is the final step of every sign-in method. It trusts the proof, decides whether that user may sign in, and opens a
// session. A browser that is re-authenticating on the hosted pages keeps its existing session.
func (m *AuthManager) SignIn(ctx context.Context, proof Proof) (*Grant, error) {
	traffic.Note(ctx, traffic.Attempt{TenantID: proof.TenantID, UserID: proof.UserID})
	var problems kit.FieldErrors
	proof.Device.check(&problems)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	r, err := m.Params().Rules.Of(ctx, proof.TenantID)
	if err != nil {
		return nil, err
	}
	if proof.BothFactors && len(r.RequireMFA) > 0 && !rules.PassedMFA(proof.AMR) { // From here on the session is judged by its amr.
		proof.AMR = append(slices.Clone(proof.AMR), "mfa")
	}
	a := attempt{proof, r}
	grant, err := m.admit(ctx, a)
	switch {
	case err == nil:
		return grant, nil
	case errors.Is(err, errNeedsCode), errors.Is(err, errNeedsPasskey):
		return m.askForFactor(ctx, a, err)
	case errors.Is(err, errMustChange):
		err = m.offerChange(ctx, proof)
	case errors.Is(err, errMustSetUp):
		err = m.offerSetUp(ctx, proof)
	case errors.Is(err, ErrMFARequired) && !errors.Is(err, errNoWayOn) && m.factor != nil: // A hook asks for a code.
		return m.factor.Continue(ctx, proof)
	}
	return nil, m.recordRefusal(ctx, proof, err)
}

// askForFactor goes on with a sign-in that needs a code or a passkey, unless its device is trusted.
func (m *AuthManager) askForFactor(ctx context.Context, a attempt, need error) (*Grant, error) {
	switch trusted, err := m.trusts(ctx, a); {
	case err != nil:
		return nil, err
	case trusted:
		a.BothFactors, a.AMR = true, append(slices.Clone(a.AMR), rules.TrustedDevice)
		return m.SignIn(ctx, a.Proof)
	case errors.Is(need, errNeedsPasskey):
		return nil, m.offerPasskey(ctx, a.Proof)
	}
	return m.factor.Continue(ctx, a.Proof)
}

func (m *AuthManager) admit(ctx context.Context, a attempt) (*Grant, error) {
	key, err := m.currentKey(ctx)
	if err != nil {
		return nil, err
	}
	session := m.newSession(ctx, a.rules, a.Proof)
	extra, err := m.consultHooks(ctx, a, session)
	if err != nil {
		return nil, err
	}
	var replaced []string
	if a.rules.MaxSessions > 0 {
		replaced = m.replacedBy(ctx, a.Proof)
	}
	held, err := m.sessionToConfirm(ctx, a.Proof)
	if err != nil {
		return nil, err
	}
	var who holder
	err = m.Params().Database.Write(ctx, a.TenantID, func(tx *database.Tx) error {
		if a.Deferred != nil {
			if err := m.applyDeferred(tx, a); err != nil {
				return err
			}
		}
		if held, err = m.stillHeld(tx, held); err != nil {
			return err
		}
		if held != nil {
			who, err = m.confirm(tx, a, held, session)
			return err
		}
		if who, err = m.open(tx, a, session); err != nil {
			return err
		}
		return m.makeRoom(tx, a.rules, session, replaced)
	})
	if err != nil {
		return nil, err
	}
	if held != nil {
		session = *held
	}
	return m.grant(key, a.rules, who, extra, session, session.Generation)
}

// open locks the user's row until the commit. A change of password or status therefore either happens
// before and is seen, or happens after and ends the session.
func (m *AuthManager) open(tx *database.Tx, a attempt, session sessionRow) (holder, error) {
	event := LoggedIn{UserID: a.UserID, SessionID: session.ID, AMR: session.AMR, AccessKeyID: session.AccessKeyID}
	if a.rules.SignInAlerts {
		before, _ := m.Params().Users.Get(tx.Context(), a.TenantID, a.UserID) // RecordSignIn meets any error again.
		event.NewPlace = before.LastLoginAt != nil
	}
	u, err := m.Params().Users.RecordSignIn(tx, a.UserID, a.CredentialVersion)
	if err != nil {
		return m.mayEnter(tx, a, u, err)
	}
	var who holder
	err = m.Params().Caches.ReadAhead(tx, []cache.Entry{cache.Tenant, cache.Roles, cache.Connections}, func(tx *database.Tx) (err error) {
		who, err = m.mayEnter(tx, a, u, nil)
		return err
	})
	if err != nil {
		return who, err
	}
	if err := insertSession(tx, session); err != nil {
		return who, err
	}
	known := true
	if a.Key != nil {
		err = a.Key.Confirm(tx)
	} else {
		known, err = m.rememberOrigin(tx, accountOf(a.UserID))
	}
	if err == nil && len(session.DeviceInfo)+len(session.DeviceToken) > bulkyDevice {
		err = trimDevices(tx, u.ID, bulkyDevice, bulkySessions)
	}
	if err != nil {
		return who, err
	}
	if event.NewPlace = event.NewPlace && !known; len(a.Device.Info) <= smallDevice {
		event.DeviceInfo = a.Device.Info
	}
	return who, m.Params().Events.Publish(tx, event)
}

// mayEnter is admissible plus the rules that apply after the hooks, so that a user whom a hook vetoes never gets
// to choose a password or a factor. Neither rule applies to an access key.
func (m *AuthManager) mayEnter(tx *database.Tx, a attempt, u user.User, err error) (holder, error) {
	who, err := m.admissible(tx, a, u, err)
	switch {
	case err != nil:
		return who, err
	case u.MustChangePassword && a.Key == nil:
		return who, errMustChange
	case lacksFactor(a.rules, u, a.Proof):
		return who, errMustSetUp
	}
	return who, nil
}

// admissible decides whether a proof's user may sign in, given the result of looking them up.
func (m *AuthManager) admissible(tx *database.Tx, a attempt, u user.User, err error) (holder, error) {
	if errors.Is(err, user.ErrNotFound) {
		return holder{}, ErrInvalidCredentials
	} else if err != nil {
		return holder{}, err
	}
	who, err := m.liveHolder(tx.Context(), u)
	if err != nil {
		return holder{}, err
	}
	var passkey error
	if !u.MFAEnabled && lacksFactor(a.rules, u, a.Proof) {
		passkey = m.askForPasskey(tx, a.Proof)
	}
	switch err := m.checkCompany(tx.Context(), u, a.Proof, errors.Is(passkey, errNeedsPasskey)); {
	case err != nil:
		return holder{}, err
	case m.settings.RequireVerifiedEmail && !u.EmailVerified && !u.NoEmail:
		return holder{}, ErrEmailNotVerified.WithCause(custody.Unverified{TenantID: u.TenantID, UserID: u.ID, CredentialVersion: a.CredentialVersion})
	case u.MFAEnabled && !a.BothFactors && a.Key == nil:
		if m.factor == nil { // Leaving a module out of a binary must not weaken an account.
			return holder{}, errCannotCheckFactor
		}
		return holder{}, errNeedsCode
	}
	return who, passkey
}

// recordRefusal publishes why an authenticated user was refused, and returns cause.
func (m *AuthManager) recordRefusal(ctx context.Context, proof Proof, cause error) error {
	refusal, ok := errors.AsType[*kit.Error](cause)
	if !ok || refusal.Status >= kit.ErrInternal.Status || refusal.Status == kit.ErrNotFound.Status {
		return cause
	}
	event, now := LoginFailed{UserID: proof.UserID, Reason: refusal.Code, Method: cmp.Or(proof.AMR...)}, m.Now()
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

func (m *AuthManager) newSession(ctx context.Context, r *rules.Rules, proof Proof) sessionRow {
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
	if proof.Undated && !proof.BothFactors {
		row.AuthenticatedAt = time.Unix(0, 0).UTC()
	}
	if key := proof.Key; key != nil {
		row.AccessKeyID, row.Narrowed, row.NarrowedTo, row.NotAfter = key.ID, key.Permissions != nil, key.Permissions, key.ExpiresAt
	}
	row.ExpiresAt = m.sessionExpiry(r, now, row)
	return row
}

// RequiresVerifiedEmail reports whether users must verify their email address before signing in.
func (m *AuthManager) RequiresVerifiedEmail() bool { return m.settings.RequireVerifiedEmail }
