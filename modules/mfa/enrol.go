package mfa

import (
	"cmp"
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const setupLife = 30 * time.Minute

var (
	errNotOn     = kit.ErrValidation.WithMessage("The second factor is not on").Saying("mfa.error.not_on")
	errNoSetup   = kit.ErrValidation.WithMessage("No authenticator set-up is in progress, or it has expired; start a new one").Saying("mfa.error.no_setup")
	errUnvouched = user.ErrUnclaimed.WithMessage("Before you add a second factor, ask for a verification link and open it while you are signed in, or reset your password").Saying("mfa.error.unvouched")
	errNoFactor  = kit.ErrValidation.WithMessage("No authenticator has been set up").Saying("mfa.error.no_authenticator")
)

// Enrolment is a new secret for an authenticator app, as text, as an otpauth URL and as a QR code.
type Enrolment struct {
	Secret string `json:"secret" doc:"The TOTP secret in base32, for typing into an authenticator app."`
	URL    string `json:"otpauth_url" doc:"The secret as an otpauth URL, which opens an authenticator app."`
	QRCode string `json:"qr_code" doc:"A QR code of otpauth_url, as a PNG data URL."`
}

// Begin starts setting up an authenticator, for a user who has authenticated recently. If the
// user already has one, code must be one of its codes, and it keeps working until [MFA.Confirm].
func (m *MFA) Begin(ctx context.Context, p *kit.Principal, code string) (Enrolment, error) {
	if !p.Fresh(m.Now()) {
		return Enrolment{}, kit.ErrReauthRequired
	}
	enrolment, err := newEnrolment(m.Params().Config.App().Name, p.Email)
	if err != nil {
		return Enrolment{}, err
	}
	store := func(tx *database.Tx) error {
		f, err := findFactor(tx, p.UserID)
		if err != nil {
			return err
		}
		f.Pending, f.PendingExpiresAt = m.secretSeal.Encrypt([]byte(enrolment.Secret), f.sealContext()), new(m.Now().Add(setupLife))
		return putFactor(tx, f)
	}
	var on bool
	err = m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		u, err := m.Params().Auth.HoldOwn(tx, p)
		if on = u.MFAEnabled; err != nil || on {
			return err
		}
		if u.Unclaimed {
			return user.ErrUnclaimed
		}
		if u.Unvouched {
			return errUnvouched
		}
		return store(tx)
	})
	if err == nil && on {
		err = m.withCurrentCode(ctx, p, code, store)
	}
	return enrolment, err
}

// Confirm checks a code from the authenticator that [MFA.Begin] set up, turns it on, and returns new backup codes.
func (m *MFA) Confirm(ctx context.Context, p *kit.Principal, code string) (backup []string, err error) {
	backup, _, err = m.confirm(ctx, p, code)
	return backup, err
}

// confirm also returns the sign-in that was waiting for the factor, if p holds a set-up token.
func (m *MFA) confirm(ctx context.Context, p *kit.Principal, code string) (backup []string, waiting *auth.Proof, err error) {
	err = m.checkOwn(ctx, p, code, func(tx *database.Tx, u user.User) (auth.Verdict, error) {
		f, err := findFactor(tx, u.ID)
		if err != nil || len(f.Pending) == 0 || !m.Now().Before(*f.PendingExpiresAt) {
			return auth.Wrong, cmp.Or(err, error(errNoSetup))
		}
		secret, err := m.openSecret(f, f.Pending)
		if f.LastStep = m.stepOf(secret, normalise(code)); err != nil || f.LastStep == 0 {
			return auth.Wrong, err
		}
		if u.MFAEnabled { // The earlier authenticator goes.
			if err := m.endSessionsByCode(tx, u.ID); err != nil {
				return auth.Wrong, err
			}
		}
		f.Secret = f.Pending
		if backup, err = m.newBackupCodes(tx, u.ID); err != nil {
			return auth.Wrong, err
		}
		if err := m.switchOn(tx, f); err != nil {
			return auth.Wrong, err
		}
		waiting, err = m.Params().Steps.SetUpDone(tx, p)
		return auth.Right, err
	})
	return backup, waiting, err
}

// endSessionsByCode ends the sessions that were opened with a code, or on a device that an earlier code made trusted.
func (m *MFA) endSessionsByCode(tx *database.Tx, userID string) error {
	sessions := m.Params().Auth
	return cmp.Or(sessions.EndCredentialSessions(tx, userID, anyCode), sessions.EndCredentialSessions(tx, userID, rules.TrustedDevice))
}

// switchOn turns the factor on and drops any pending secret. A set-up that began while the factor was off needed no code, so
// it must not be able to replace the factor now. Sign-ins in progress that have passed only the password are invalidated too.
func (m *MFA) switchOn(tx *database.Tx, f factorRow) error {
	f.Pending, f.PendingExpiresAt = nil, nil
	if err := putFactor(tx, f); err != nil {
		return err
	}
	if err := m.Params().Custody.VoidProofs(tx, f.UserID); err != nil {
		return err
	}
	return m.setEnabled(tx, f.UserID, true, "enabled")
}

func (m *MFA) setEnabled(tx *database.Tx, userID string, enabled bool, event string) error {
	if err := m.Params().Users.SetMFA(tx, userID, enabled); err != nil {
		return err
	}
	if err := endChallenges(tx, userID); err != nil {
		return err
	}
	return m.announce(tx, userID, event)
}
