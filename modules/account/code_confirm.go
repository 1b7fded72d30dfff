package account

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

var (
	errWrongCode      = auth.ErrInvalidCredentials.WithMessage("The code is wrong").Saying("account.error.wrong_code").Beside("code")
	errChallengeEnded = kit.ErrTokenInvalid.WithMessage("The challenge is not valid or has had too many attempts; ask for a new code").Saying("account.error.code_ended")
	errCodeExpired    = kit.ErrTokenExpired.WithMessage("The code has expired; ask for a new one").Saying("account.error.code_expired")
	errCodeUsed       = kit.ErrTokenUsed.WithMessage("The code has already been used; ask for a new one").Saying("account.error.code_used")
	errMalformedCode  = bind.Invalid("code", catalogue.Fault("must be six digits", "account.error.malformed_code"))

	sixDigits = regexp.MustCompile(`^[0-9]{6}$`)
)

// codeChallenge is a challenge that this server has issued. It may no longer be valid.
type codeChallenge struct {
	challengeRow
	address string
}

// inspectChallenge looks a challenge up and changes nothing. named is the tenant that the client specified, if any.
func (m *Account) inspectChallenge(ctx context.Context, named, token string) (c codeChallenge, err error) {
	tenantID, err := ident.TenantOfToken(token, named, errChallengeEnded)
	if err != nil {
		return c, err
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) (err error) {
		var found bool
		if c.challengeRow, found, err = findChallenge(tx, m.key.Hash(token)); err != nil || !found {
			return cmp.Or(err, error(errChallengeEnded))
		}
		address, err := m.key.Decrypt(c.Address, c.CodeID)
		c.address = string(address)
		return cmp.Or(err, m.Params().Tenants.CheckActive(tx.Context(), tenantID))
	})
	return c, err
}

// signInByCode signs in with an emailed code. The code replaces the password, but not a second factor.
func (m *Account) signInByCode(ctx context.Context, named, token, code string, device auth.Device) (*auth.Grant, error) {
	// People paste spaces along with the code, and some keyboards type full-width digits.
	if code = strings.Join(strings.Fields(norm.NFKC.String(code)), ""); !sixDigits.MatchString(code) {
		return nil, errMalformedCode
	}
	c, err := m.inspectChallenge(ctx, named, token)
	if err != nil {
		return nil, err
	}
	userID, err := m.spendTry(ctx, c, code)
	if err != nil {
		return nil, err
	}
	credential, err := m.redeemCode(ctx, c, userID, code)
	if err != nil {
		return nil, err
	}
	return m.Params().Auth.SignIn(ctx, auth.Proof{TenantID: c.TenantID, UserID: userID, CredentialVersion: credential.Version, AMR: []string{"email"}, Device: device})
}

// spendTry counts a wrong code, or returns the user of a correct one. It does not lock the user's row,
// since the wait for that lock would reveal that the user exists.
func (m *Account) spendTry(ctx context.Context, c codeChallenge, code string) (userID string, err error) {
	var right bool
	throttled := traffic.Throttled(ctx)
	err = m.Params().Database.Write(ctx, c.TenantID, func(tx *database.Tx) error {
		err := m.Params().Codes.Attempt(tx, c.address, func(id string) (_ bool, err error) {
			if throttled != nil { // Checked after the lockout, whose error takes precedence.
				return false, throttled
			}
			userID = id
			right, err = m.judgeCode(tx, c.Hash, id, code)
			return right, err
		})
		if err != nil {
			return err
		}
		return noteTry(tx, c.Hash, right)
	})
	if err == nil && !right {
		err = errWrongCode
	}
	return userID, err
}

// isCode computes a hash even for a code that was never sent, so that timing reveals nothing.
func (m *Account) isCode(row codeRow, userID, code string) bool {
	if blank := m.key.Hash("no code"); len(row.Hash) == 0 {
		row.Hash = blank
	}
	return m.key.Matches(row.Hash, "code", row.ID, userID, code)
}

// judgeCode looks only at the challenge until the code has matched, so that a guesser learns nothing about the account.
func (m *Account) judgeCode(tx *database.Tx, challenge []byte, userID, code string) (bool, error) {
	c, _, err := findChallenge(tx, challenge)
	switch {
	case err != nil:
		return false, err
	case c.Used:
		return false, errCodeUsed
	case c.TriesLeft <= 0:
		return false, errChallengeEnded
	case !m.Now().Before(c.ExpiresAt):
		return false, errCodeExpired
	}
	row, _, err := findCode(tx, c.CodeID)
	if err != nil || !m.isCode(row, userID, code) {
		return false, err
	}
	if !m.Now().Before(row.ExpiresAt) {
		return false, errCodeExpired
	}
	return true, nil
}

// redeemCode consumes a correct code, claims the account for the mailbox's owner as a magic link does, and returns the user's credential after that.
func (m *Account) redeemCode(ctx context.Context, c codeChallenge, userID, code string) (credential user.Credential, err error) {
	users := m.Params().Users
	err = m.Params().Database.Write(ctx, c.TenantID, func(tx *database.Tx) error {
		u, err := users.Hold(tx, userID)
		if err != nil {
			return err
		}
		// Since the code was checked, another challenge may have used it, or a change to the user may have invalidated it.
		if row, _, err := findCode(tx, c.CodeID); err != nil || !m.isCode(row, u.ID, code) {
			return cmp.Or(err, error(errCodeUsed))
		}
		if err := useCodes(tx, u.ID); err != nil {
			return err
		}
		if err := users.Claim(tx, u); err != nil {
			return err
		}
		credential, err = users.CredentialOf(tx, u.ID)
		return err
	})
	if errors.Is(err, user.ErrNotFound) {
		err = errChallengeEnded
	}
	return credential, err
}
