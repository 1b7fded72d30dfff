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
	// Undated is true where that may have been at any time before ProvedAt. The session is then fresh only if a second factor is checked for it.
	Undated bool `json:",omitempty"`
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

// Check returns the error with which SignIn would refuse the fields, for a caller that must know before it spends a credential.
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

// SignIn is the step in which every way to sign in ends. It trusts the proof,
// decides whether that user may come in, and opens a session. A browser
// that has come to re-authenticate on the hosted pages keeps the one that it has.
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

// open holds the user's row from here to the commit, so a change of password or
// status comes either before it and is seen, or after it and ends the session.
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

// mayEnter is admissible with the rules that come after the hooks, so that nobody
// whom one vetoes gets to choose a password or a factor. A key has no use for either.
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

// admissible judges the outcome of looking a proof's user up.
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

// recordRefusal publishes why a proved user was turned away, and returns cause.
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

// RequiresVerifiedEmail reports whether a user must verify their address before signing in.
func (m *AuthManager) RequiresVerifiedEmail() bool { return m.settings.RequireVerifiedEmail }
