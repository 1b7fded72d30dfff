package apptest

import (
	"encoding/json"
	"time"

	"github.com/pquerna/otp/totp"
)

// Authenticator is a user's authenticator app.
type Authenticator struct {
	Secret string
	Backup []string
	env    *Env
}

// At returns the code of a step before or after the application's present one.
func (a *Authenticator) At(steps int) string {
	code, err := totp.GenerateCode(a.Secret, a.env.Now().Add(time.Duration(steps)*30*time.Second))
	Must(a.env.T, err)
	return code
}

// Next waits for a code that has not been used.
func (a *Authenticator) Next() string {
	a.env.Advance(30 * time.Second)
	return a.At(0)
}

// Authenticator returns the app of a set-up's answer.
func (e *Env) Authenticator(setup *Response) *Authenticator {
	return e.AuthenticatorOf(setup.OK().Text("secret"))
}

// AuthenticatorOf returns the app that holds a secret.
func (e *Env) AuthenticatorOf(secret string) *Authenticator {
	return &Authenticator{Secret: secret, env: e}
}

// Enrol turns a second factor on.
func (e *Env) Enrol(s *Session) *Authenticator {
	e.T.Helper()
	a := e.Authenticator(s.Post("/auth/mfa/setup", nil))
	Must(e.T, json.Unmarshal([]byte(s.Post("/auth/mfa/verify", J{"code": a.At(0)}).OK().Text("backup_codes")), &a.Backup))
	return a
}
