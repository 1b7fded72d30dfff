package password

import (
	"strings"
	"testing"
)

// The hashes are the published examples of phpass itself and of passlib.
func TestPHPassAgreesWithItsMakers(t *testing.T) {
	for hash, plain := range map[string]string{
		"$P$9IQRaTwmfeRo7ud9Fh4E2PdI0S3r.L0": "test12345", "$H$9IQRaTwmfeRo7ud9Fh4E2PdI0S3r.L0": "test12345", "$P$8ohUJ.1sdFw09/bMaAQPTGDNi2BIUt1": "password",
	} {
		s, err := parseStored(importedMark + hash)
		if err != nil || !s.matches(plain) || s.matches(plain+"6") || s.matches("") {
			t.Errorf("%s does not match %q alone: %v", hash, plain, err)
		}
	}
}

func TestRefusedKindsAreNamed(t *testing.T) {
	const tail = "IQRaTwmfeRo7ud9Fh4E2PdI0S3r.L0"
	for hash, want := range map[string]string{
		"$P$I" + tail: "past the limit", "$P$z" + tail: "past the limit", "$P$4" + tail: "damaged", "$P$9" + tail[1:]: "cut short",
		"$wp$2y$17$" + strings.Repeat("a", 53): "past the limit", "$wp$2y$10$short": "cut short",
		"$1$salt$key": "MD5-crypt", "{CRYPT}$6$salt$key": "SHA-512-crypt", "$y$j9T$salt$key": "yescrypt", "$S$D" + tail: "Drupal", "{SSHA}c2FsdA==": "LDAP",
		"{noop}hunter2": "plain text", "{pbkdf2}00ff": "Spring", "md5$salt$00ff": "Django MD5", "$argon2d$v=19$m=8,t=1,p=1$c2FsdA$a2V5": "Argon2d",
		strings.Repeat("0f", 16): "MD5", strings.Repeat("0f", 20): "SHA-1", strings.Repeat("0f", 32): "SHA-256", "hunter2": "unknown kind",
	} {
		if _, err := Import(hash); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", hash, err, want)
		}
	}
}
