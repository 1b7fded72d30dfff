package password

import (
	"errors"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// importedMark is the prefix of a hash that another system made, which is stored in that system's own form.
const importedMark = "$imported$"

// ErrUnreadable means that a stored hash is damaged or of an unknown kind.
var ErrUnreadable = errors.New("the stored password hash cannot be read")

// stored is a hash that has been read, and whose cost is within the limits.
type stored struct {
	check func(password []byte) bool
	// scheme is nil for a kind that only other systems make.
	scheme   Scheme
	imported bool
}

// Import returns the value to store for another system's hash, or for one that was stored here.
// Its errors complete a sentence that starts with a field's name, and quote none of the hash.
func Import(hash string) (string, error) {
	hash = strings.TrimPrefix(hash, importedMark)
	_, err := parse(hash)
	if errors.Is(err, errUnknownKind) {
		err = nameKind(hash)
	}
	return importedMark + hash, err
}

// Check is Import for a hash from a Latchkey export, which is stored as it is.
func Check(encoded string) error {
	_, err := parseStored(encoded)
	return err
}

func parseStored(encoded string) (stored, error) {
	hash, imported := strings.CutPrefix(encoded, importedMark)
	s, err := parse(hash)
	if s.imported = imported; err == nil && !imported && s.scheme == nil {
		err = errUnknownKind
	}
	return s, err
}

func (s stored) matches(password string) bool {
	if !s.imported {
		// The length is checked after the work, so that a long guess takes no less time.
		plain := normal(password)
		return s.check(plain) && len(plain) <= s.scheme.MaxBytes()
	}
	// Another system hashed the bytes as they were typed, perhaps on a keyboard that composes accents differently.
	tried := map[string]bool{}
	for _, form := range []string{password, norm.NFC.String(password), norm.NFD.String(password)} {
		if !tried[form] && s.check([]byte(form)) {
			return true
		}
		tried[form] = true
	}
	return false
}
