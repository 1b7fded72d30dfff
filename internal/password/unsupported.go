package password

import (
	"errors"
	"regexp"
)

// unsupported names the kinds that are known by their form and cannot be checked. The first that fits holds.
var unsupported = []struct {
	form *regexp.Regexp
	name string
}{
	{regexp.MustCompile(`^(\{(?i:crypt)\})?\$1\$`), "MD5-crypt"},
	{regexp.MustCompile(`^(\{(?i:crypt)\})?\$5\$`), "SHA-256-crypt"},
	{regexp.MustCompile(`^(\{(?i:crypt)\})?\$6\$`), "SHA-512-crypt"},
	{regexp.MustCompile(`^(\{(?i:crypt)\})?\$g?y\$`), "yescrypt"},
	{regexp.MustCompile(`^\$7\$`), "scrypt in the form of crypt"},
	{regexp.MustCompile(`^\$apr1\$`), "Apache MD5"},
	{regexp.MustCompile(`^U?\$S\$|^U\$[PH]\$`), "Drupal 7 SHA-512"},
	{regexp.MustCompile(`^(argon2)?\$argon2d\$`), "Argon2d"},
	{regexp.MustCompile(`^\$bcrypt-sha256\$`), "passlib bcrypt-sha256"},
	{regexp.MustCompile(`^\{(?i:noop|plain|cleartext)\}`), "a password in plain text"},
	{regexp.MustCompile(`^\{(pbkdf2|scrypt|sha256|SHA-1|SHA-256|MD4|ldap)(@\w+)?\}`), "a Spring hash other than bcrypt or Argon2"},
	{regexp.MustCompile(`^\{(?i:s?sha\d*|s?md5|crypt|pbkdf2[\w-]*)\}`), "an LDAP hash"},
	{regexp.MustCompile(`^(unsalted_)?md5\$`), "Django MD5"},
	{regexp.MustCompile(`^(unsalted_)?sha1\$`), "salted SHA-1"},
	{regexp.MustCompile(`^sha(256|512)\$`), "salted SHA-2"},
	{regexp.MustCompile(`^SCRAM-SHA-`), "SCRAM"},
	{regexp.MustCompile(`^\*[0-9A-F]{40}$`), "MySQL SHA-1"},
	{regexp.MustCompile(`^[[:xdigit:]]{32}:[[:xdigit:]]{128}$`), "probably Better Auth scrypt"},
	{regexp.MustCompile(`^[[:xdigit:]]{32}(:.+)?$`), "probably MD5"},
	{regexp.MustCompile(`^[[:xdigit:]]{40}(:.+)?$`), "probably SHA-1"},
	{regexp.MustCompile(`^[[:xdigit:]]{64}(:.+)?$`), "probably SHA-256"},
	{regexp.MustCompile(`^[[:xdigit:]]{128}(:.+)?$`), "probably SHA-512"},
}

// nameKind returns an error that names the kind of a hash which parse does not know.
func nameKind(hash string) error {
	for _, kind := range unsupported {
		if kind.form.MatchString(hash) {
			return errors.New("is " + kind.name + ", which is not supported")
		}
	}
	return errUnknownKind
}
