// Package password hashes and checks passwords, within a bound on how many at
// once, and holds the rules for new ones.
//
// A password is put into NFC, since keyboards differ in how they send an accent,
// and is otherwise never trimmed, folded or cut.
package password

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"
)

const (
	// MaxBytes is the length of the longest password.
	MaxBytes = 1024
	// bcrypt ignores what comes after this many bytes.
	bcryptMaxBytes = 72
)

// ErrUnreadable means that a stored hash is damaged or of an unknown kind.
var ErrUnreadable = errors.New("the stored password hash cannot be read")

// Scheme is a hash function with its cost. Equal schemes compare equal.
type Scheme interface {
	// MaxBytes is the length of the longest password that counts whole.
	MaxBytes() int
	hash(password []byte) (string, error)
	matches(encoded string, password []byte) bool
}

// schemeOf returns the scheme that made a stored hash.
func schemeOf(encoded string) (Scheme, error) {
	if strings.HasPrefix(encoded, "$argon2id$") {
		scheme, _, _, err := parseArgon(encoded)
		return scheme, err
	}
	cost, err := bcrypt.Cost([]byte(encoded))
	if err != nil || cost > MaxBcryptCost {
		return nil, ErrUnreadable
	}
	return bcryptScheme{cost}, nil
}

type argonScheme struct {
	memory, passes uint32 // memory in KiB
	lanes          uint8
}

// Argon2id is the default scheme: 19 MiB, two passes, one lane.
func Argon2id() Scheme { return argonScheme{memory: 19 << 10, passes: 2, lanes: 1} }

const argonHeader = "$argon2id$v=19$m=%d,t=%d,p=%d"

func (argonScheme) MaxBytes() int { return MaxBytes }

func (s argonScheme) header() string { return fmt.Sprintf(argonHeader, s.memory, s.passes, s.lanes) }

func (s argonScheme) hash(password []byte) (string, error) {
	salt := make([]byte, 16)
	_, _ = rand.Read(salt) // It never fails.
	key := argon2.IDKey(password, salt, s.passes, s.memory, s.lanes, 32)
	return s.header() + "$" + base64.RawStdEncoding.EncodeToString(salt) + "$" + base64.RawStdEncoding.EncodeToString(key), nil
}

func (s argonScheme) matches(encoded string, password []byte) bool {
	_, salt, key, err := parseArgon(encoded)
	//nolint:gosec // parseArgon bounds the length.
	return err == nil && subtle.ConstantTimeCompare(key, argon2.IDKey(password, salt, s.passes, s.memory, s.lanes, uint32(len(key)))) == 1
}

// parseArgon bounds the cost, so that one damaged row cannot take all memory,
// and the key's length, since an empty key would match every password.
func parseArgon(encoded string) (s argonScheme, salt, key []byte, err error) {
	_, err = fmt.Sscanf(encoded, argonHeader, &s.memory, &s.passes, &s.lanes)
	rest, canonical := strings.CutPrefix(encoded, s.header()+"$")
	saltText, keyText, _ := strings.Cut(rest, "$")
	salt, saltErr := base64.RawStdEncoding.DecodeString(saltText)
	key, keyErr := base64.RawStdEncoding.DecodeString(keyText)
	if errors.Join(err, saltErr, keyErr) != nil || !canonical || len(key) < 16 || len(key) > 128 ||
		s.memory > 256<<10 || s.passes < 1 || s.passes > 16 || s.lanes < 1 {
		return s, nil, nil, ErrUnreadable
	}
	return s, salt, key, nil
}

type bcryptScheme struct{ cost int }

// MaxBcryptCost is the highest cost, at which one hash takes some seconds.
const MaxBcryptCost = 16

// Bcrypt is bcrypt at a cost.
func Bcrypt(cost int) Scheme { return bcryptScheme{cost} }

func (bcryptScheme) MaxBytes() int { return bcryptMaxBytes }

func (s bcryptScheme) hash(password []byte) (string, error) {
	encoded, err := bcrypt.GenerateFromPassword(password, s.cost)
	return string(encoded), err
}

func (bcryptScheme) matches(encoded string, password []byte) bool {
	// The length is judged after the work, so that a long guess takes no less time.
	return bcrypt.CompareHashAndPassword([]byte(encoded), password) == nil && len(password) <= bcryptMaxBytes
}
