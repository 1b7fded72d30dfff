package mfa

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/pquerna/otp/hotp"
	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
)

const (
	stepSeconds = 30

	backupCodes  = 10
	backupLength = 10
	// longBackupLength makes 120 bits, which need no slow hash even if the hash's key is known.
	longBackupLength = 24
	// Crockford's alphabet, which has no letters that look like digits.
	backupAlphabet = "0123456789abcdefghjkmnpqrstvwxyz"
)

// normalise undoes the ways in which people and keyboards alter a code: spaces,
// dashes, case, digits from other scripts, and letters mistaken for digits.
func normalise(code string) string {
	return strings.Map(func(r rune) rune {
		switch r = unicode.ToLower(r); {
		case unicode.In(r, unicode.White_Space, unicode.Dash, unicode.Cf):
			return -1
		case r == 'o':
			return '0'
		case r == 'i', r == 'l':
			return '1'
		case unicode.IsDigit(r):
			zero := r // Every script's digits are ten in a row.
			for unicode.IsDigit(zero - 1) {
				zero--
			}
			return '0' + (r-zero)%10
		}
		return r
	}, norm.NFKC.String(code))
}

// stepOf returns the time step whose code this is, or 0. It accepts the current step and, unless mfa.strict_totp is on, the steps on either side.
func (m *MFA) stepOf(secret, code string) int64 {
	if m.settings.StrictTOTP {
		return stepWithin(0, secret, code, m.Now())
	}
	return stepWithin(1, secret, code, m.Now())
}

func stepWithin(drift int64, secret, code string, now time.Time) int64 {
	current := now.Unix() / stepSeconds
	for step := current + drift; step >= max(current-drift, 1); step-- {
		if hotp.Validate(code, uint64(step), secret) { //nolint:gosec // The step is positive.
			return step
		}
	}
	return 0
}

func (m *MFA) openSecret(f factorRow, sealed []byte) (string, error) {
	secret, err := m.secretSeal.Decrypt(sealed, f.sealContext())
	return string(secret), err
}

func isBackupCode(code string) bool {
	n := len(normalise(code))
	return n == backupLength || n == longBackupLength
}

// judge checks a code and uses it up. The code's length tells whether it is an authenticator code or a backup code.
func (m *MFA) judge(tx *database.Tx, userID, code string) (auth.Verdict, error) {
	if isBackupCode(code) {
		return m.judgeBackup(tx, userID, code)
	}
	return m.judgeTOTP(tx, userID, code)
}

func (m *MFA) judgeTOTP(tx *database.Tx, userID, code string) (auth.Verdict, error) {
	f, err := findFactor(tx, userID)
	if err != nil || len(f.Secret) == 0 {
		return auth.Wrong, err
	}
	secret, err := m.openSecret(f, f.Secret)
	switch step := m.stepOf(secret, normalise(code)); {
	case err != nil || step == 0:
		return auth.Wrong, err
	case step <= f.LastStep:
		return auth.Spent, nil
	default:
		f.LastStep = step
		return auth.Right, putFactor(tx, f)
	}
}

// findBackup returns a user's backup codes, and the index of code among them or -1.
func (m *MFA) findBackup(tx *database.Tx, userID, code string) ([]backupRow, int, error) {
	rows, err := listBackupCodes(tx, userID)
	if err != nil {
		return nil, -1, err
	}
	hashes, err := m.backupKey.Hashes(tx.Context(), userID, normalise(code))
	return rows, slices.IndexFunc(rows, func(row backupRow) bool {
		return slices.ContainsFunc(hashes, func(hash []byte) bool { return hmac.Equal(hash, row.Hash) })
	}), err
}

// giveBackLast makes a backup code usable again if the user has no other. A forced password change takes
// two sign-ins, and a user who has lost their authenticator could otherwise never complete the second.
func (m *MFA) giveBackLast(ctx context.Context, proof auth.Proof, code string) error {
	return m.Params().Database.Write(ctx, proof.TenantID, func(tx *database.Tx) error {
		rows, i, err := m.findBackup(tx, proof.UserID, code)
		if err != nil || i < 0 || slices.ContainsFunc(rows, func(row backupRow) bool { return !row.Used }) {
			return err
		}
		return markBackupCode(tx, rows[i], false)
	})
}

func (m *MFA) judgeBackup(tx *database.Tx, userID, code string) (auth.Verdict, error) {
	switch rows, i, err := m.findBackup(tx, userID, code); {
	case err != nil || i < 0:
		return auth.Wrong, err
	case rows[i].Used:
		return auth.Spent, nil
	default:
		if err := markBackupCode(tx, rows[i], true); err != nil {
			return auth.Wrong, err
		}
		return auth.Right, m.publish(tx, userID, "backup_code_used")
	}
}

func (m *MFA) newBackupCodes(tx *database.Tx, userID string) ([]string, error) {
	codes, rows := make([]string, backupCodes), make([]backupRow, backupCodes)
	length, group := backupLength, 5
	if m.settings.StrictBackupCodes {
		length, group = longBackupLength, 6
	}
	for i := range codes {
		code := make([]byte, length)
		_, _ = rand.Read(code) // It never fails.
		for j, b := range code {
			code[j] = backupAlphabet[int(b)%len(backupAlphabet)] // 32 divides 256, so without bias.
		}
		codes[i] = strings.ToUpper(string(bytes.Join(slices.Collect(slices.Chunk(code, group)), []byte("-"))))
		rows[i] = backupRow{TenantID: tx.TenantID(), UserID: userID, Hash: m.backupKey.Hash(userID, string(code))}
	}
	return codes, replaceBackupCodes(tx, userID, rows)
}
