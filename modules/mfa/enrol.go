package mfa

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"image"
	"image/draw"
	"image/png"
	"strings"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/totp"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const setupLife = 30 * time.Minute

var (
	errNotOn     = kit.ErrValidation.WithMessage("The second factor is not on")
	errAlreadyOn = kit.ErrValidation.WithMessage("The second factor is already on")
	errNoSetup   = kit.ErrValidation.WithMessage("No set-up is under way, or it has expired; start one")
	errNoFactor  = kit.ErrValidation.WithMessage("No authenticator has been set up")
)

// Enrolment is what an authenticator app needs, in three forms.
type Enrolment struct {
	Secret string `json:"secret"`
	URL    string `json:"otpauth_url"`
	QRCode string `json:"qr_code" doc:"A PNG data URL"`
}

// Begin starts the set-up of an authenticator, for a fresh user. A factor that is
// on goes on working until Confirm, and code must be one of its codes.
func (m *MFA) Begin(ctx context.Context, p *kit.Principal, code string) (Enrolment, error) {
	if !p.Fresh(m.Now()) {
		return Enrolment{}, kit.ErrReauthRequired
	}
	key, enrolment, err := m.newEnrolment(p.Email)
	if err != nil {
		return Enrolment{}, err
	}
	store := func(tx *database.Tx) error {
		f, err := findFactor(tx, p.UserID)
		if err != nil {
			return err
		}
		f.Pending, f.PendingExpiresAt = m.secretSeal.Encrypt([]byte(key.Secret()), f.sealContext()), new(m.Now().Add(setupLife))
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
		return store(tx)
	})
	if err == nil && on {
		err = m.withCurrentCode(ctx, p, code, store)
	}
	return enrolment, err
}

func (m *MFA) newEnrolment(address string) (*otp.Key, Enrolment, error) {
	// Apps take a colon as the end of the issuer.
	key, err := totp.Generate(totp.GenerateOpts{Issuer: strings.ReplaceAll(cmp.Or(m.Params().Config.App().Name, "Latchkey"), ":", ""), AccountName: address})
	if err != nil {
		return nil, Enrolment{}, err
	}
	picture, err := withQuietZone(key)
	if err != nil {
		return nil, Enrolment{}, err
	}
	var encoded bytes.Buffer
	err = png.Encode(&encoded, picture)
	return key, Enrolment{Secret: key.Secret(), URL: key.URL(), QRCode: "data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes())}, err
}

// withQuietZone puts the QR code on white, without which it does not scan on a dark page.
func withQuietZone(key *otp.Key) (image.Image, error) {
	const size, margin = 256, 24
	code, err := key.Image(size, size)
	if err != nil {
		return nil, err
	}
	picture := image.NewGray(image.Rect(0, 0, size+2*margin, size+2*margin))
	draw.Draw(picture, picture.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(picture, code.Bounds().Add(image.Pt(margin, margin)), code, image.Point{}, draw.Src)
	return picture, nil
}

// Confirm turns the authenticator from Begin on, and returns new backup codes.
func (m *MFA) Confirm(ctx context.Context, p *kit.Principal, code string) (backup []string, err error) {
	err = m.checkOwn(ctx, p, code, func(tx *database.Tx, u user.User) (auth.Verdict, error) {
		f, err := findFactor(tx, u.ID)
		if err != nil || len(f.Pending) == 0 || !m.Now().Before(*f.PendingExpiresAt) {
			return auth.Wrong, cmp.Or(err, error(errNoSetup))
		}
		secret, err := m.openSecret(f, f.Pending)
		if f.LastStep = stepOf(secret, normalise(code), m.Now()); err != nil || f.LastStep == 0 {
			return auth.Wrong, err
		}
		f.Secret = f.Pending
		if backup, err = m.newBackupCodes(tx, u.ID); err != nil {
			return auth.Wrong, err
		}
		return auth.Right, m.switchOn(tx, f)
	})
	return backup, err
}

// switchOn drops a pending secret. One begun while the factor was off needed no
// code, and must not be able to replace it now.
func (m *MFA) switchOn(tx *database.Tx, f factorRow) error {
	f.Pending, f.PendingExpiresAt = nil, nil
	if err := putFactor(tx, f); err != nil {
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
	return m.publish(tx, userID, event)
}
