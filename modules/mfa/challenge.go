package mfa

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	challengeLife  = 5 * time.Minute
	challengeTries = 5
	// A user's oldest challenges are deleted past this limit, or anyone with the password could fill the table.
	maxChallenges = 100
)

// The names under which a session records its second factor in auth.Proof.
const (
	anyCode    = "otp"
	appCode    = anyCode + ":app"
	backupCode = anyCode + ":backup"
)

var (
	errBadChallenge     = auth.ErrTokenInvalid.WithMessage("The challenge has ended; sign in again").Saying("mfa.error.challenge_ended")
	errExpiredChallenge = auth.ErrTokenExpired.WithMessage("The challenge has expired; sign in again").Saying("mfa.error.challenge_expired")
)

// secondFactor is this module as the auth module calls it.
type secondFactor struct{ m *MFA }

func (s secondFactor) Continue(ctx context.Context, proof auth.Proof) (*auth.Grant, error) {
	m := s.m
	if normalise(proof.MFACode) == "" {
		return nil, m.challenge(ctx, proof)
	}
	if err := s.CheckCode(ctx, proof.TenantID, proof.UserID, proof.MFACode); err != nil {
		return nil, err
	}
	return m.signIn(ctx, proof, proof.MFACode)
}

// CheckCode checks a code and uses it up. Re-authentication calls it directly.
func (s secondFactor) CheckCode(ctx context.Context, tenantID, userID, code string) error {
	return s.m.Params().Auth.CheckCode(ctx, tenantID, userID, func(tx *database.Tx, u user.User) (auth.Verdict, error) {
		return s.m.judge(tx, u.ID, code)
	})
}

func (m *MFA) signIn(ctx context.Context, proof auth.Proof, code string) (*auth.Grant, error) {
	shown := appCode
	if isBackupCode(code) {
		shown = backupCode
	}
	proof.BothFactors, proof.AMR = true, append(slices.Clone(proof.AMR), anyCode, "mfa")
	proof.Credentials = append(slices.Clone(proof.Credentials), shown)
	grant, err := m.Params().Auth.SignIn(ctx, proof)
	if shown == backupCode && !m.settings.StrictBackupCodes && errors.Is(err, auth.ErrPasswordChangeRequired) {
		err = cmp.Or(m.giveBackLast(ctx, proof, code), err)
	}
	return grant, err
}

// challenge returns the error that carries a new challenge's token.
func (m *MFA) challenge(ctx context.Context, proof auth.Proof) error {
	stored, err := json.Marshal(proof)
	if err != nil {
		return err
	}
	required := *auth.ErrMFARequired
	required.MFAToken = ident.NewToken(proof.TenantID)
	err = m.Params().Database.Write(ctx, proof.TenantID, func(tx *database.Tx) error {
		return insertChallenge(tx, challengeRow{
			TenantID: proof.TenantID, Hash: m.challengeKey.Hash(required.MFAToken), UserID: proof.UserID,
			Proof: string(stored), TriesLeft: challengeTries, ExpiresAt: m.Now().Add(challengeLife),
		}, maxChallenges)
	})
	return cmp.Or(err, error(&required))
}

// Answer finishes a sign-in with a challenge's token and an authenticator code or backup code. tenantID is the tenant that the client named, or empty.
func (m *MFA) Answer(ctx context.Context, tenantID, token, code string) (*auth.Grant, error) {
	tenantID, err := ident.TenantOfToken(token, tenantID, errBadChallenge)
	if err != nil {
		return nil, err
	}
	var c challengeRow
	var proof auth.Proof
	find := func(tx *database.Tx) (err error) {
		c, err = findChallenge(tx, m.challengeKey.Hash(token))
		return cmp.Or(err, json.Unmarshal([]byte(c.Proof), &proof))
	}
	if err := m.Params().Database.Read(ctx, tenantID, find); err != nil {
		return nil, err
	}
	err = m.Params().Auth.CheckCode(ctx, tenantID, c.UserID, func(tx *database.Tx, u user.User) (auth.Verdict, error) {
		credential, err := m.Params().Users.CredentialOf(tx, u.ID)
		switch err := cmp.Or(err, find(tx)); {
		case err != nil:
			return auth.Wrong, err
		case c.TriesLeft <= 0, credential.Version != proof.CredentialVersion: // No code is used up on a sign-in that is no longer valid.
			return auth.Wrong, errBadChallenge
		case !m.Now().Before(c.ExpiresAt):
			return auth.Wrong, errExpiredChallenge
		}
		verdict, err := m.judge(tx, u.ID, code)
		if c.TriesLeft--; verdict == auth.Right {
			c.TriesLeft = 0
		}
		return verdict, cmp.Or(err, setTries(tx, c))
	})
	if errors.Is(err, user.ErrNotFound) {
		err = errBadChallenge
	}
	if err != nil {
		return nil, err
	}
	return m.signIn(ctx, proof, code)
}

// trust returns a token with which this device can skip the code next time, or "". A failure here does not fail the sign-in.
func (m *MFA) trust(ctx context.Context, grant *auth.Grant) string {
	token, err := m.Params().Steps.Trust(ctx, grant.User.TenantID, grant.User.ID, grant.SessionID)
	if err != nil {
		m.Logger().Warn("Cannot remember a trusted device", zap.String("user_id", grant.User.ID), zap.Error(err))
		return ""
	}
	return token
}
