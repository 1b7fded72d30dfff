package keyring_test

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/keyring"
)

func TestKeysKeepTheirPurposeAcrossRestarts(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var key, other *keyring.Key
		declare := fx.Invoke(func(ring *keyring.Keyring) { key, other = ring.Key("test"), ring.Key("other") })
		s := env.StartWith(declare)
		sealed, hash := key.Encrypt([]byte("attack at dawn"), "row 1"), key.Hash("ab", "c")
		Lacks(t, "the ciphertext", string(sealed), "dawn")
		Equal(t, "repeats", bytes.Equal(sealed, key.Encrypt([]byte("attack at dawn"), "row 1")), false)
		s.Stop()

		env.StartWith(declare)
		opened, err := key.Decrypt(sealed, "row 1")
		Must(t, err)
		Equal(t, "plaintext", string(opened), "attack at dawn")
		Equal(t, "matches", []bool{key.Matches(hash, "ab", "c"), key.Matches(hash, "a", "bc"), other.Matches(hash, "ab", "c"), key.Matches(nil)},
			[]bool{true, false, false, false})

		refused := func(k *keyring.Key, value []byte, context string) {
			if _, err := k.Decrypt(value, context); err == nil {
				t.Errorf("%x opened as %q", value, context)
			}
		}
		refused(key, sealed, "row 2")
		refused(other, sealed, "row 1")
		for i := range sealed {
			damaged := slices.Clone(sealed)
			damaged[i] ^= 1
			refused(key, damaged, "row 1")
			refused(key, sealed[:i], "row 1")
		}
	})
}

func TestLostSecretFileIsNotReplaced(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	token := s.Login("admin").RefreshToken
	s.Stop()

	path := filepath.Join(env.Settings["app.data_dir"], "secret")
	for _, file := range []string{path, filepath.Join(filepath.Dir(path), "latchkey.db")} {
		info, err := os.Stat(file)
		Must(t, err)
		if runtime.GOOS != "windows" {
			Equal(t, "mode of "+file, info.Mode().Perm(), 0o600)
		}
	}
	Must(t, os.Rename(path, path+".kept"))
	_, err := env.TryStart(app.Modules())
	Contains(t, err.Error(), "app.secret is not set", path, "restore")
	if _, err := os.Stat(path); err == nil {
		t.Error("a new secret was made for a database that has keys")
	}
	env.Start("app.secret_file=" + path + ".kept").Refresh(token).OK()
}
