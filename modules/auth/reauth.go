package auth

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const reauthLife = 5 * time.Minute

var (
	errNoPassword = kit.ErrValidation.WithMessage("This account has no password; re-authenticate with a passkey or a provider, or set a password by a reset link")
	errNotYours   = ErrInvalidCredentials.WithMessage("That credential does not belong to the signed-in account")
	errCodeNeeded = ErrMFARequired.WithMessage("This account has a second factor; send its code as mfa_code")
)

// Reauth is the result of a re-authentication.
type Reauth struct {
	Token     string `json:"reauth_token" doc:"The token to send in the X-Reauth-Token header, together with an access token of the same session."`
	ExpiresIn int64  `json:"expires_in" doc:"The number of seconds until the token expires."`
}

// ReauthErrors returns the errors that a route which calls [AuthManager.Reauthenticate] may return, followed by more.
func ReauthErrors(more ...*kit.Error) []*kit.Error {
	return append([]*kit.Error{ErrInvalidCredentials, ErrMFARequired, ErrInvalidMFACode, ErrAccountLocked, authority.ErrKeyReauth, rules.ErrCompanyOnly}, more...)
}

// codeChecker is a [SecondFactor] that can check a code without opening a session.
type codeChecker interface {
	CheckCode(ctx context.Context, tenantID, userID, code string) error
}

// ReauthenticateByPassword is Reauthenticate for a password, and a code where the user has a second factor.
func (m *AuthManager) ReauthenticateByPassword(ctx context.Context, p *kit.Principal, password, code string) (Reauth, error) {
	if err := authority.MayReauthenticate(p); err != nil {
		return Reauth{}, err
	}
	proof, err := m.confirmTyped(ctx, p, password)
	if err != nil {
		return Reauth{}, err
	}
	proof.MFACode = code
	return m.Reauthenticate(ctx, p, proof)
}

// Reauthenticate is SignIn for a user who already has a session. It trusts the proof, and requires the same second factor as a
// sign-in. It returns a token with which that session's requests count as recently authenticated.
func (m *AuthManager) Reauthenticate(ctx context.Context, p *kit.Principal, proof Proof) (Reauth, error) {
	switch err := authority.MayReauthenticate(p); {
	case err != nil:
		return Reauth{}, err
	case proof.Key != nil:
		return Reauth{}, authority.ErrKeyReauth
	case proof.TenantID != p.TenantID || proof.UserID != p.UserID:
		return Reauth{}, errNotYours
	}
	proof, err := m.withSecondFactor(ctx, proof)
	if err != nil {
		return Reauth{}, err
	}
	var session sessionRow
	err = m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		u, err := m.HoldOwn(tx, p)
		if err != nil {
			return err
		}
		switch credential, err := m.Params().Users.CredentialOf(tx, u.ID); {
		case err != nil:
			return err
		case credential.Version != proof.CredentialVersion:
			return ErrInvalidCredentials
		case u.MFAEnabled && !proof.BothFactors:
			return errCodeNeeded
		}
		if session, err = findSession(tx, p.SessionID); err != nil {
			return err
		}
		if err := cmp.Or(m.checkCompany(tx.Context(), u, proof, false), m.checkReauthFactor(tx, u, proof, session)); err != nil {
			return err
		}
		if err := noteReauth(tx, session, proof.Credentials); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, Reauthenticated{UserID: u.ID, SessionID: session.ID, AMR: proof.AMR})
	})
	if err != nil {
		return Reauth{}, err
	}
	issued := strconv.FormatInt(m.Now().UnixMilli(), 36)
	hash := m.refreshKey.Hash(reauthParts(session, issued)...)
	return Reauth{Token: issued + "." + refreshEncoding.EncodeToString(hash), ExpiresIn: int64(reauthLife / time.Second)}, nil
}

// checkReauthFactor requires a passkey if that is the user's required second factor. A user who has
// none yet must be able to re-authenticate in order to add one.
func (m *AuthManager) checkReauthFactor(tx *database.Tx, u user.User, proof Proof, session sessionRow) error {
	r, err := m.Params().Rules.Of(tx.Context(), tx.TenantID())
	if err != nil || !lacksFactor(r, u, proof) {
		return err
	}
	has, err := m.passkeysOf(tx, u.ID)
	// A passkey without user verification is not enough by itself, so its owner gives the password in a session that has passed both factors.
	if err == nil && (has.Verifying || has.Any && !rules.PassedMFA(session.AMR)) {
		err = errPasskeyReauth
	}
	return err
}

// withSecondFactor checks the code that came with a proof, if the user needs one.
func (m *AuthManager) withSecondFactor(ctx context.Context, proof Proof) (Proof, error) {
	u, err := m.Params().Users.Get(ctx, proof.TenantID, proof.UserID)
	checker, canCheck := m.factor.(codeChecker)
	switch {
	case errors.Is(err, user.ErrNotFound):
		return proof, ErrSessionNotFound
	case err != nil || !u.MFAEnabled || proof.BothFactors:
		return proof, err
	case !canCheck:
		return proof, errCannotCheckFactor
	case strings.TrimSpace(proof.MFACode) == "":
		return proof, errCodeNeeded
	}
	proof.BothFactors, proof.AMR = true, append(slices.Clone(proof.AMR), "otp", "mfa")
	return proof, checker.CheckCode(ctx, proof.TenantID, proof.UserID, proof.MFACode)
}

// A reauth token is not stored. It is the time of its issue, in milliseconds and base 36, a dot,
// and a keyed hash of that time and the session's seed.
func reauthParts(session sessionRow, issued string) []string {
	return append(hashedParts(session, 0), "reauth", issued)
}

func (g guard) AcceptReauth(ctx context.Context, p *kit.Principal, token string) error {
	issued, encoded, _ := strings.Cut(strings.TrimSpace(token), ".")
	millis, timeErr := strconv.ParseInt(issued, 36, 64)
	hash, hashErr := refreshEncoding.DecodeString(encoded)
	at := time.UnixMilli(millis).UTC()
	current := timeErr == nil && hashErr == nil && g.Now().Before(at.Add(reauthLife))
	if !current {
		return nil
	}
	session, err := g.cachedSession(ctx, p.TenantID, p.SessionID)
	if err == nil && g.refreshKey.Matches(hash, reauthParts(session, issued)...) {
		p.AuthenticatedAt = at
	}
	return err
}
