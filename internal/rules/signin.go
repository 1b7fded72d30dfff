package rules

import (
	"context"
	"slices"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// TrustedDevice is in the amr of a session whose second factor was skipped, because its device had passed one before.
const TrustedDevice = "trusted_device"

// PasskeyMethod is the MFAMethod of a challenge that is completed with a passkey.
const PasskeyMethod = "passkey"

// PassedMFA reports whether a session with this amr meets [Rules.RequireMFA].
func PassedMFA(amr []string) bool {
	return slices.Contains(amr, "mfa") || slices.Contains(amr, TrustedDevice)
}

// Device is what the sender of a sign-in has kept from earlier ones.
type Device struct {
	// Sessions are the cookies that this sign-in will replace.
	Sessions []string
	// Confirms is true if the browser has come to re-authenticate. If one of
	// Sessions is that user's own, it is kept and marked as recently authenticated.
	Confirms bool
	// Trust holds the tokens by which it may skip a second factor.
	Trust []string
}

type deviceKey struct{}

// WithDevice returns a context whose sign-ins call read, if they need to.
func WithDevice(ctx context.Context, read func() Device) context.Context {
	return context.WithValue(ctx, deviceKey{}, read)
}

// DeviceFrom returns the context's device, or the zero one.
func DeviceFrom(ctx context.Context) Device {
	if read, ok := ctx.Value(deviceKey{}).(func() Device); ok {
		return read()
	}
	return Device{}
}

// Passkeys says whether a user has any passkey, and any that verifies its user.
type Passkeys struct{ Any, Verifying bool }

// Factors is what the binary offers as a second factor. The auth module provides it, and the modules of those factors fill it in.
type Factors struct {
	Authenticator bool
	// PasskeysOf is nil without the passkey module.
	PasskeysOf func(tx *database.Tx, userID string) (Passkeys, error)
	// PasskeysWork is false where the server has no domain for them.
	PasskeysWork bool
}

// Any reports whether users can set up a second factor at all.
func (f *Factors) Any() bool { return f.Authenticator || f.PasskeysWork }

// Steps finishes the sign-ins that a rule has held back. The auth module provides it, for its Proof.
type Steps[Proof any] interface {
	// SetUpBy returns the holder of a set-up token, and a context in which they act. They can only set up a second factor.
	SetUpBy(ctx context.Context, token string) (context.Context, *kit.Principal, error)
	// SetUpDone is called in the transaction that adds p's factor. It uses up their set-up token and returns its proof, so that the caller
	// can add the factor to it and sign in. It returns nil for a user who has a session. Either way it forgets their trusted devices.
	SetUpDone(tx *database.Tx, p *kit.Principal) (*Proof, error)
	// TakePasskeyStep uses up the token of a user's sign-in that waits for a passkey, and returns its proof.
	TakePasskeyStep(ctx context.Context, tenantID, userID, token string) (Proof, error)
	// Trust returns the token by which a device skips the second factor that a session has just passed, or "" if the tenant trusts none.
	Trust(ctx context.Context, tenantID, userID, sessionID string) (string, error)
	// HasFactor reports whether a user has an authenticator or a passkey.
	HasFactor(tx *database.Tx, userID string) (bool, error)
	// KeepAFactor calls remove for a user whose row is locked, and refuses if that removes the last factor of
	// a user who must have one. Anyone with only their password or their mailbox could then set up another.
	KeepAFactor(tx *database.Tx, userID string, remove func() error) error
}

// Sessions acts on all of a tenant's sessions. The auth module provides it.
type Sessions interface {
	// Follow is called in the transaction that changes a tenant's rules. It ends the sessions that are past either the old or the new limits.
	Follow(tx *database.Tx, before, after *Rules) error
	// EndAll ends every session except one, and returns how many it ended.
	EndAll(tx *database.Tx, except string) (int, error)
	// EndOpenedBy ends every session that a credential has opened or re-authenticated, except the caller's.
	EndOpenedBy(tx *database.Tx, credential string) error
}

// Impersonation opens sessions for administrators to act in. The auth module provides it, for its Grant.
type Impersonation[Grant any] interface {
	// Impersonate opens such a session for the caller of ctx, who must have authenticated recently. started runs in the same transaction.
	Impersonate(ctx context.Context, userID string, started func(tx *database.Tx, sessionID string) error) (Grant, error)
}

// ImpersonatePermission is what an impersonator must hold for as long as the session lasts.
const ImpersonatePermission = "user.impersonate"

// AsNobody returns the context for the sign-in that follows a set-up, whose token has been used up.
func AsNobody(ctx context.Context) context.Context {
	caller := kit.CallerFrom(ctx)
	caller.Principal = nil
	return kit.WithCaller(ctx, caller)
}
