// Package password hashes and checks passwords, with a limit on how many at once, and holds the rules for new ones.
//
// A password is normalized to NFC, since keyboards differ in how they send an accent. It is otherwise never trimmed, case-folded or truncated.
package password

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"

	"github.com/latchkey/latchkey/internal/collector"
)

const (
	// MaxBytes is the length of the longest password.
	MaxBytes = 1024
	// bcrypt ignores what comes after this many bytes.
	bcryptMaxBytes = 72
)

// Scheme is a hash function with its cost, by which new hashes are made. Equal schemes compare equal.
type Scheme interface {
	// MaxBytes is the length of the longest password that is hashed in full.
	MaxBytes() int
	hash(password []byte) (string, error)
}

type argonScheme struct {
	memory, passes uint32 // memory in KiB
	lanes          uint8
}

// Argon2id is the default scheme: 19 MiB, two passes, one lane.
func Argon2id() Scheme { return argonScheme{memory: 19 << 10, passes: 2, lanes: 1} }

func (argonScheme) MaxBytes() int { return MaxBytes }

func (s argonScheme) hash(password []byte) (string, error) {
	salt := make([]byte, 16)
	_, _ = rand.Read(salt) // It never fails.
	key := s.derive(argon2.IDKey, password, salt, 32)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$m=%d,t=%d,p=%d$%s$%s", s.memory, s.passes, s.lanes, encode(salt), encode(key)), nil
}

// argonFunction is argon2.IDKey or argon2.Key. Neither can be given memory to reuse.
type argonFunction func(password, salt []byte, passes, memory uint32, lanes uint8, length uint32) []byte

func (s argonScheme) derive(by argonFunction, password, salt []byte, length uint32) (key []byte) {
	collector.Large(uint64(s.memory)<<10, func() { key = by(password, salt, s.passes, s.memory, s.lanes, length) })
	return key
}

type bcryptScheme struct{ cost int }

// Bcrypt is bcrypt at a cost.
func Bcrypt(cost int) Scheme { return bcryptScheme{cost} }

func (bcryptScheme) MaxBytes() int { return bcryptMaxBytes }

func (s bcryptScheme) hash(password []byte) (string, error) {
	encoded, err := bcrypt.GenerateFromPassword(password, s.cost)
	return string(encoded), err
}
