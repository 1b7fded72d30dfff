package mfa

import (
	"cmp"
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// checkOwn calls auth's CheckCode for a signed-in user's own factor.
func (m *MFA) checkOwn(ctx context.Context, p *kit.Principal, code string, judge func(*database.Tx, user.User) (auth.Verdict, error)) error {
	switch {
	case p.AccessKeyID != "":
		return user.ErrKeyOnOwner
	case p.ImpersonatorID != "":
		return authority.ErrImpersonated
	case normalise(code) == "":
		return bind.Invalid("code", bind.ErrRequired)
	}
	return m.Params().Auth.CheckCode(ctx, p.TenantID, p.UserID, func(tx *database.Tx, _ user.User) (auth.Verdict, error) {
		u, err := m.Params().Auth.HoldOwn(tx, p)
		if err != nil {
			return auth.Wrong, err
		}
		return judge(tx, u)
	})
}

// withCurrentCode runs then if the user's factor is on and code is one of its codes.
func (m *MFA) withCurrentCode(ctx context.Context, p *kit.Principal, code string, then func(*database.Tx) error) error {
	if err := m.Params().Actors.OwnChange(p, p.UserID, m.Now()); err != nil {
		return err
	}
	return m.checkOwn(ctx, p, code, func(tx *database.Tx, u user.User) (auth.Verdict, error) {
		if !u.MFAEnabled {
			return auth.Wrong, errNotOn
		}
		verdict, err := m.judge(tx, u.ID, code)
		if err == nil && verdict == auth.Right {
			err = then(tx)
		}
		return verdict, err
	})
}

// Disable turns two-factor authentication off. It keeps the authenticator, so that [MFA.Enable] can turn it on again.
func (m *MFA) Disable(ctx context.Context, p *kit.Principal, code string) error {
	return m.withCurrentCode(ctx, p, code, func(tx *database.Tx) error {
		if err := m.endSessionsByCode(tx, p.UserID); err != nil {
			return err
		}
		return m.Params().Steps.KeepAFactor(tx, p.UserID, func() error { return m.setEnabled(tx, p.UserID, false, "disabled") })
	})
}

// Enable turns two-factor authentication on again. It does not accept a backup code, since the user must still have the authenticator. If the factor
// is already on, Enable succeeds without checking the code, so it neither reveals whether the code is right nor changes the count of wrong ones.
func (m *MFA) Enable(ctx context.Context, p *kit.Principal, code string) error {
	if u, err := m.Params().Users.Get(ctx, p.TenantID, p.UserID); err != nil || u.MFAEnabled && p.AccessKeyID == "" && p.ImpersonatorID == "" {
		return err
	}
	if err := m.Params().Actors.OwnChange(p, p.UserID, m.Now()); err != nil {
		return err
	}
	errAlreadyOn := errors.New("another request has just turned the factor on")
	err := m.checkOwn(ctx, p, code, func(tx *database.Tx, u user.User) (auth.Verdict, error) {
		if u.MFAEnabled {
			return auth.Wrong, errAlreadyOn
		}
		verdict, err := m.judgeTOTP(tx, u.ID, code)
		if err != nil {
			return verdict, err
		}
		switch f, err := findFactor(tx, u.ID); {
		case err != nil || len(f.Secret) == 0:
			return auth.Wrong, cmp.Or(err, error(errNoFactor))
		case verdict == auth.Right:
			return verdict, m.switchOn(tx, f)
		}
		return verdict, nil
	})
	if errors.Is(err, errAlreadyOn) {
		return nil
	}
	return err
}

// ReplaceBackupCodes invalidates the user's backup codes and returns new ones. code is a current authenticator code or backup code.
func (m *MFA) ReplaceBackupCodes(ctx context.Context, p *kit.Principal, code string) (backup []string, err error) {
	err = m.withCurrentCode(ctx, p, code, func(tx *database.Tx) error {
		if backup, err = m.newBackupCodes(tx, p.UserID); err != nil {
			return err
		}
		for _, method := range []string{backupCode, rules.TrustedDevice} { // A stolen code may have had a device trusted.
			if err := m.Params().Auth.EndCredentialSessions(tx, p.UserID, method); err != nil {
				return err
			}
		}
		return m.announce(tx, p.UserID, "backup_codes_replaced")
	})
	return backup, err
}

// Reset removes a user's authenticator and backup codes, ends their sessions and unlocks their account. An administrator uses it when a device is lost.
func (m *MFA) Reset(ctx context.Context, tenantID, userID string) error {
	p := m.Params()
	return p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if _, err := p.Users.HoldOther(tx, userID); err != nil {
			return err
		}
		if err := p.Auth.Unlock(tx.Context(), tenantID, userID); err != nil {
			return err
		}
		if err := p.Auth.EndCredentialSessions(tx, userID, ""); err != nil {
			return err
		}
		return m.remove(tx, userID)
	})
}

func (m *MFA) remove(tx *database.Tx, userID string) error {
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	if err == nil {
		err = deleteFactor(tx, userID)
	}
	switch {
	case err != nil:
		return err
	case u.MFAEnabled:
		return m.setEnabled(tx, userID, false, "reset")
	}
	return m.publish(tx, userID, "reset")
}
