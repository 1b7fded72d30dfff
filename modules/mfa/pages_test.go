package mfa_test

import (
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestAuthenticatorAndBackupCodes(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		v := s.Browse("admin").Follow("Security").Press("Set up authenticator")
		phone := env.AuthenticatorOf(v.Field("secret").Get("value"))
		v.Press("Turn on", "code", "000000x").Sees(401, phone.Secret).Press("Turn on", "code", phone.Next())
		backup := v.All("code")
		Equal(t, "backup codes", len(backup), 10)

		other := s.Visitor().Open("/account/login?return_to=/account/devices").Press("Sign in", "identifier", "admin", "password", Password).On("/account/second-factor")
		s.With("Cookie", other.Cookies()).Get("/auth/verify").Want(401)
		other.Press("Verify", "code", phone.At(0)).Sees(401).Follow("Use a backup code").Press("Verify", "code", backup[0].Text()).On("/account/devices")

		v.Follow("I have saved them").Press("Generate new backup codes", "code", backup[0].Text()).Sees(401)
		v.Press("Generate new backup codes", "code", phone.Next())
		code := v.All("code")[0].Text()
		v.Follow("Security").Press("Turn off", "code", code).Sees(200, "is off")
		s.Login("admin")
	})
}
