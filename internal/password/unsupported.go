package password

import (
	"errors"
	"regexp"

	"github.com/latchkey/latchkey/internal/lazy"
)

// unsupported names the kinds of hash that are recognized by their form but cannot be checked. The first match wins.
var unsupported = []struct {
	form func() *regexp.Regexp
	name string
}{
	{lazy.Regexp(`^(\{(?i:crypt)\})?\$1\$`), "MD5-crypt"},
	{lazy.Regexp(`^(\{(?i:crypt)\})?\$5\$`), "SHA-256-crypt"},
	{lazy.Regexp(`^(\{(?i:crypt)\})?\$6\$`), "SHA-512-crypt"},
	{lazy.Regexp(`^(\{(?i:crypt)\})?\$g?y\$`), "yescrypt"},
	{lazy.Regexp(`^\$7\$`), "scrypt in the form of crypt"},
	{lazy.Regexp(`^\$apr1\$`), "Apache MD5"},
	{lazy.Regexp(`^U?\$S\$|^U\$[PH]\$`), "Drupal 7 SHA-512"},
	{lazy.Regexp(`^(argon2)?\$argon2d\$`), "Argon2d"},
	{lazy.Regexp(`^\$bcrypt-sha256\$`), "passlib bcrypt-sha256"},
	{lazy.Regexp(`^\{(?i:noop|plain|cleartext)\}`), "a password in plain text"},
	{lazy.Regexp(`^\{(pbkdf2|scrypt|sha256|SHA-1|SHA-256|MD4|ldap)(@\w+)?\}`), "a Spring hash other than bcrypt or Argon2"},
	{lazy.Regexp(`^\{(?i:s?sha\d*|s?md5|crypt|pbkdf2[\w-]*)\}`), "an LDAP hash"},
	{lazy.Regexp(`^(unsalted_)?md5\$`), "Django MD5"},
	{lazy.Regexp(`^(unsalted_)?sha1\$`), "salted SHA-1"},
	{lazy.Regexp(`^sha(256|512)\$`), "salted SHA-2"},
	{lazy.Regexp(`^SCRAM-SHA-`), "SCRAM"},
	{lazy.Regexp(`^\*[0-9A-F]{40}$`), "MySQL SHA-1"},
	{lazy.Regexp(`^[[:xdigit:]]{32}:[[:xdigit:]]{128}$`), "probably Better Auth scrypt"},
	{lazy.Regexp(`^[[:xdigit:]]{32}(:.+)?$`), "probably MD5"},
	{lazy.Regexp(`^[[:xdigit:]]{40}(:.+)?$`), "probably SHA-1"},
	{lazy.Regexp(`^[[:xdigit:]]{64}(:.+)?$`), "probably SHA-256"},
	{lazy.Regexp(`^[[:xdigit:]]{128}(:.+)?$`), "probably SHA-512"},
}

// nameKind returns an error that names the kind of a hash which parse does not know.
func nameKind(hash string) error {
	for _, kind := range unsupported {
		if kind.form().MatchString(hash) {
			return errors.New("is " + kind.name + ", which is not supported")
		}
	}
	return errUnknownKind
}
