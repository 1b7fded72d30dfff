package password

import (
	"regexp"
	"strings"
	"testing"
)

// Checking a password may take seconds within the limits, so this stops at reading.
func FuzzImport(f *testing.F) {
	const tail = "$c2FsdHNhbHQ$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"
	for _, seed := range []string{
		"", "$", "$2a$04$" + strings.Repeat("a", 53), "{bcrypt}$2y$31$", "$argon2id$v=19$m=64,t=1,p=1" + tail, "$argon2i$m=1" + tail, "argon2$argon2id$v=19$$$",
		"$pbkdf2$1" + tail, "$pbkdf2-sha512$i=1,l=32" + tail, "$scrypt$ln=4,r=1,p=1" + tail, "$fbscrypt$n=99,r=8,p=1,ss=,sk=" + tail, "$firescrypt$ln=4" + tail,
		"pbkdf2_sha256$1" + tail, "scrypt$16$salt$1$1$AAAA", "bcrypt_sha256$", "pbkdf2:sha1:1$s$00", "scrypt:2:1:1$$", "AQAAAAEAACcQ/////wABAgME", importedMark + importedMark,
		"$P$B" + strings.Repeat("a", 30), "$H$", "$wp$2y$04$" + strings.Repeat("a", 53), "$wp", "$6$salt$key",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, hash string) {
		encoded, err := Import(hash)
		if err != nil {
			if !regexp.MustCompile(`^(is|does) [\w ,.-]+$`).MatchString(err.Error()) {
				t.Errorf("%q gives %q, which may quote it", hash, err)
			}
			return
		}
		if s, err := parseStored(encoded); err != nil || s.check == nil || !s.imported {
			t.Errorf("%q is taken, and cannot be read again: %v", hash, err)
		}
	})
}
