package passkey_test

import (
	"fmt"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestBackupFlagsMayChange(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin, key := s.Login("admin"), s.Passkey()
		key.Flags = Present | Verified
		key.AddTo(admin).Want(201)
		stored := func(flags byte) {
			t.Helper()
			admin.Get("/me/passkeys").Has("passkeys.0.backup_eligible", fmt.Sprint(flags&BackupEligible != 0), "passkeys.0.backed_up", fmt.Sprint(flags&BackedUp != 0))
		}
		for _, flags := range []byte{BackupEligible | BackedUp, 0, BackupEligible} {
			key.Flags = Present | Verified | flags
			key.SignIn(s.Client).OK()
			stored(flags)
		}
		// WebAuthn forbids this pair, and a refused answer changes nothing.
		key.Flags = Present | Verified | BackedUp
		key.SignIn(s.Client).Want(401, "INVALID_CREDENTIALS")
		stored(BackupEligible)
	})
}

func TestInternationalHostsGoByTheirASCIIForm(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for _, c := range []struct {
		settings       []string
		domain, origin string
	}{
		{[]string{"http_server.public_url=https://ID.Bücher.example:8443"}, "id.xn--bcher-kva.example", "https://id.xn--bcher-kva.example:8443"},
		{[]string{"http_server.public_url=https://id.xn--fa-hia.example", "passkey.rp_id=faß.example", "passkey.origins=https://app.faß.example/"},
			"xn--fa-hia.example", "https://app.xn--fa-hia.example"},
	} {
		s := env.Start(c.settings...)
		admin, key := s.Login("admin"), s.Passkey()
		admin.Post("/me/passkey/begin", nil).OK().Has("publicKey.rp.id", c.domain)
		key.Domain, key.Origin = c.domain, c.origin
		key.AddTo(admin).Want(201)
		key.SignIn(s.Client).OK()
		Contains(t, s.Get("//account/login").Body, `data-domain="`+c.domain+`"`)
		s.Stop()
	}
}
