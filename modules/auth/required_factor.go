package auth

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// These are private for the same reason as errMustChange.
var (
	errNeedsCode    = errors.New("a code must follow")
	errMustSetUp    = errors.New("a second factor must be set up")
	errNeedsPasskey = errors.New("a passkey must follow")
	errNoWayOn      = errors.New("no code can finish this sign-in")
)

var (
	errPasskeyFollows  = ErrMFARequired.WithMessage("A second factor is required; complete the sign-in with one of the account's passkeys").Saying("auth.error.passkey_follows")
	errPasskeyAlone    = ErrMFARequired.WithMessage("A second factor is required, and this passkey did not verify its user; sign in another way first, and then use it").Saying("auth.error.passkey_alone")
	errPasskeyReauth   = ErrMFARequired.WithMessage("A second factor is required; re-authenticate with a passkey")
	errNothingToSetUp  = ErrMFARequired.WithMessage("A second factor is required, and this server cannot set one up").Saying("auth.error.nothing_to_set_up")
	errSessionLacksMFA = ErrSessionNotFound.WithMessage("A second factor is now required; sign in again")
	errLastFactor      = user.ErrLastCredential.WithMessage("A second factor is required, and this would remove the account's last one").Saying("auth.error.last_factor")
)

// lacksFactor reports whether the rules require a second factor that the proof lacks.
func lacksFactor(r *rules.Rules, u user.User, proof Proof) bool {
	return !proof.BothFactors && proof.Key == nil && r.NeedsMFA(u.Roles)
}

// checkFactor judges a session that is already open. The rules, or its user's roles, may have changed since.
func checkFactor(r *rules.Rules, roles []string, session *sessionRow) error {
	if r.NeedsMFA(roles) && session.AccessKeyID == "" && !rules.PassedMFA(session.AMR) {
		return errSessionLacksMFA
	}
	return nil
}

// onRoleAssigned ends a user's single-factor sessions if the new role requires a second factor. Until its refresh, the access token of
// such a session could otherwise use the role to create an access key, or to remove the rule.
func (m *AuthManager) onRoleAssigned(tx *database.Tx, e user.RoleAssigned) error {
	r, err := m.Params().Rules.Of(tx.Context(), tx.TenantID())
	if err != nil || !r.NeedsMFA([]string{e.Role}) {
		return err
	}
	if _, err := m.Params().Users.Hold(tx, e.UserID); err != nil { // A sign-in comes before this, or sees the role.
		return err
	}
	_, err = m.end(tx, sessionFilter{userID: e.UserID, oneFactor: true}, endedByFactor)
	return err
}

func (m *AuthManager) passkeysOf(tx *database.Tx, userID string) (rules.Passkeys, error) {
	if m.factors.PasskeysOf != nil {
		return m.factors.PasskeysOf(tx, userID)
	}
	has, err := hasStoredPasskey(tx, userID) // Leaving a module out of a binary must not weaken an account.
	return rules.Passkeys{Any: has}, err
}

// askForPasskey requires a passkey from a user who has one and still lacks a second factor. Someone
// with only their password must not get to set up another factor.
func (m *AuthManager) askForPasskey(tx *database.Tx, proof Proof) error {
	switch has, err := m.passkeysOf(tx, proof.UserID); {
	case err != nil || !has.Any:
		return err
	case !m.factors.PasskeysWork:
		return errCannotCheckFactor.WithCause(errNoWayOn)
	case slices.Contains(proof.AMR, rules.PasskeyMethod):
		return errPasskeyAlone.WithCause(errNoWayOn)
	}
	return errNeedsPasskey
}

func (m *AuthManager) offerPasskey(ctx context.Context, proof Proof) error {
	refusal := *errPasskeyFollows
	refusal.MFAMethod = rules.PasskeyMethod
	return m.holdBack(ctx, forPasskey, proof, refusal)
}

// offerSetUp returns the error for a user who has passed every hook, but has no second factor yet.
func (m *AuthManager) offerSetUp(ctx context.Context, proof Proof) error {
	if !m.factors.Any() {
		return errNothingToSetUp
	}
	refusal := ErrMFASetupRequired
	// Such an account cannot add a factor until its email address is verified, for which the browser needs a receipt.
	if u, err := m.Params().Users.Get(ctx, proof.TenantID, proof.UserID); err == nil && (u.Unclaimed || u.Unvouched) {
		refusal = refusal.WithCause(custody.Unverified{TenantID: u.TenantID, UserID: u.ID, CredentialVersion: proof.CredentialVersion})
	}
	return m.holdBack(ctx, forSetUp, proof, *refusal)
}

// The holder of a set-up token has no session. Their principal's SessionID is this prefix followed by the ticket's hash.
const setUpPrefix = "set-up:"

func setUpHashOf(p *kit.Principal) ([]byte, bool) {
	encoded, is := strings.CutPrefix(p.SessionID, setUpPrefix)
	hash, _ := refreshEncoding.DecodeString(encoded) // What is not base64 names no ticket.
	return hash, is
}

// goodSetUp returns a valid set-up ticket and its user, who must still have no factor.
func (m *AuthManager) goodSetUp(tx *database.Tx, hash []byte) (ticketRow, user.User, error) {
	row, err := m.goodTicket(tx, forSetUp, hash)
	if err != nil {
		return row, user.User{}, err
	}
	who, err := m.findHolder(tx.Context(), row.TenantID, row.UserID, errStepEnded)
	if err != nil {
		return row, who.user, err
	}
	if err := m.checkCompany(tx.Context(), who.user, *row.Proof, false); err != nil {
		return row, who.user, err
	}
	has, err := m.passkeysOf(tx, row.UserID)
	if err == nil && (has.Any || who.user.MFAEnabled || who.user.MustChangePassword) {
		err = errStepEnded
	}
	return row, who.user, err
}

func (g guard) AuthenticateSetUp(ctx context.Context, token string) (p *kit.Principal, err error) {
	tenantID, err := ident.TenantOfToken(token, "", ErrTokenInvalid)
	if err != nil {
		return nil, err
	}
	err = g.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		row, u, err := g.goodSetUp(tx, g.ticketHash(token))
		if err == nil {
			p = &kit.Principal{
				TenantID: tenantID, UserID: u.ID, SessionID: setUpPrefix + refreshEncoding.EncodeToString(row.Hash),
				Email: u.Email, EmailVerified: u.EmailProved(), AuthenticatedAt: row.CreatedAt, Strict: true,
			}
		}
		return err
	})
	return p, err
}

// steps implements rules.Steps.
type steps struct{ m *AuthManager }

func (s steps) SetUpBy(ctx context.Context, token string) (context.Context, *kit.Principal, error) {
	p, err := guard{s.m}.AuthenticateSetUp(ctx, token)
	caller := kit.CallerFrom(ctx)
	caller.Principal = p
	return kit.WithCaller(ctx, caller), p, err
}

func (s steps) SetUpDone(tx *database.Tx, p *kit.Principal) (*Proof, error) {
	hash, is := setUpHashOf(p)
	if !is {
		return nil, deleteTickets(tx, p.UserID)
	}
	row, found, err := findTicket(tx, forSetUp, hash)
	if err != nil || !found {
		return nil, cmp.Or(err, error(errStepEnded))
	}
	// Turning a factor on invalidates every proof. This one stays valid, since it was checked while the user's row was locked.
	credential, err := s.m.Params().Users.CredentialOf(tx, p.UserID)
	row.Proof.CredentialVersion = credential.Version
	return row.Proof, cmp.Or(err, deleteTickets(tx, p.UserID))
}

func (s steps) TakePasskeyStep(ctx context.Context, tenantID, userID, token string) (proof Proof, err error) {
	err = s.m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		row, err := s.m.goodTicket(tx, forPasskey, s.m.ticketHash(token))
		if err != nil {
			return err
		}
		if row.UserID != userID {
			return ErrInvalidCredentials.WithMessage("That passkey does not belong to the account that is signing in").Saying("auth.error.other_passkey")
		}
		proof = *row.Proof
		return takeTicket(tx, row)
	})
	return proof, err
}

func (s steps) HasFactor(tx *database.Tx, userID string) (bool, error) {
	u, err := s.m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	if err != nil {
		return false, err
	}
	has, err := s.m.passkeysOf(tx, userID)
	return u.MFAEnabled || has.Any, err
}

func (s steps) KeepAFactor(tx *database.Tx, userID string, remove func() error) error {
	r, err := s.m.Params().Rules.Of(tx.Context(), tx.TenantID())
	if err != nil {
		return err
	}
	hasRequired := func() (bool, error) {
		u, err := s.m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
		if err != nil {
			return false, err
		}
		if exempt, err := s.m.reliesOnExemption(tx.Context(), u); err != nil || !exempt && !r.NeedsMFA(u.Roles) {
			return false, err
		}
		return s.HasFactor(tx, userID)
	}
	had, err := hasRequired()
	if err == nil {
		err = remove()
	}
	if err != nil || !had {
		return err
	}
	if has, err := hasRequired(); err != nil || has {
		return err
	}
	return errLastFactor
}
