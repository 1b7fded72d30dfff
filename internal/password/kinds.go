package password

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/sha1" //nolint:gosec // Other systems have made PBKDF2 hashes with it.
	"crypto/sha256"
	"crypto/sha512"
	"crypto/subtle"
	"errors"
	"hash"
	"math"
	"regexp"
	"slices"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"
	"golang.org/x/crypto/scrypt"
)

// Anyone can make the server check a hash, so each kind's cost is limited to 256 MiB and a few seconds.
const (
	maxMemory       = 256 << 20
	maxBcryptCost   = 16
	maxArgonPasses  = 16
	maxPBKDF2Rounds = 10_000_000 // for all blocks of the key together
	maxScryptWork   = 4 * maxMemory
)

// derived returns a hash that matches if derive returns key. The key has a minimum length, since an empty one would match every password.
func derived(salt, key []byte, derive func(password []byte) ([]byte, error)) (stored, error) {
	if salt == nil || len(key) < 16 || len(key) > 512 {
		return stored{}, errDamaged
	}
	return stored{check: func(password []byte) bool {
		got, err := derive(password)
		return err == nil && subtle.ConstantTimeCompare(got, key) == 1
	}}, nil
}

func tooCostly(limit string) (stored, error) {
	return stored{}, errors.New("is past the limit of " + limit)
}

var bcryptForm = regexp.MustCompile(`^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$`)

func bcryptOf(hash string) (stored, error) {
	match := bcryptForm.FindStringSubmatch(hash)
	switch {
	case match == nil || number(match[1]) < int64(bcrypt.MinCost):
		return stored{}, errDamaged
	case number(match[1]) > maxBcryptCost:
		return tooCostly("cost 16 for bcrypt")
	}
	return stored{scheme: bcryptScheme{int(number(match[1]))}, check: func(password []byte) bool {
		return bcrypt.CompareHashAndPassword([]byte(hash), password) == nil
	}}, nil
}

func argonOf(kind string, memory, passes, lanes int64, salt, key []byte) (stored, error) {
	switch {
	case memory < 1 || passes < 1 || lanes < 1:
		return stored{}, errDamaged
	case memory > maxMemory>>10 || passes > maxArgonPasses || lanes > math.MaxUint8:
		return tooCostly("256 MiB, 16 passes and 255 lanes for Argon2")
	}
	scheme, derive := argonScheme{uint32(memory), uint32(passes), uint8(lanes)}, argon2.IDKey
	if kind == "argon2i" {
		derive = argon2.Key
	}
	s, err := derived(salt, key, func(password []byte) ([]byte, error) {
		return scheme.derive(derive, password, salt, uint32(len(key))), nil //nolint:gosec // derived bounds it.
	})
	if kind == "argon2id" {
		s.scheme = scheme
	}
	return s, err
}

var digests = map[string]func() hash.Hash{"sha1": sha1.New, "sha256": sha256.New, "sha512": sha512.New}

func pbkdf2Of(digest string, rounds int64, salt, key []byte) (stored, error) {
	newHash := digests[digest]
	switch {
	case newHash == nil:
		return stored{}, errUnknownKind
	case rounds < 1:
		return stored{}, errDamaged
	case rounds*int64((len(key)-1)/newHash().Size()+1) > maxPBKDF2Rounds:
		return tooCostly("10,000,000 rounds for PBKDF2, counted for each block of its key")
	}
	return derived(salt, key, func(password []byte) ([]byte, error) {
		return pbkdf2.Key(newHash, string(password), salt, int(rounds), len(key))
	})
}

func checkScrypt(n, r, p int64) error {
	switch {
	case n < 2 || n&(n-1) != 0 || r < 1 || p < 1:
		return errDamaged
	case n > maxMemory/128 || r > 64 || p > 64 || 128*n*r > maxMemory || 128*n*r*p > maxScryptWork:
		_, err := tooCostly("256 MiB for scrypt, and 1 GiB over all of its lanes")
		return err
	}
	return nil
}

func scryptOf(n, r, p int64, salt, key []byte) (stored, error) {
	if err := checkScrypt(n, r, p); err != nil {
		return stored{}, err
	}
	return derived(salt, key, func(password []byte) ([]byte, error) {
		return scrypt.Key(password, salt, int(n), int(r), int(p), len(key))
	})
}

// firebaseOf reads Firebase's hash, which is the project's signer key encrypted under a key that scrypt derives.
func firebaseOf(logN, r, p int64, salt, separator, signerKey, key []byte) (stored, error) {
	n := int64(1) << min(logN, 32)
	if err := checkScrypt(n, r, p); err != nil {
		return stored{}, err
	}
	if separator == nil || len(signerKey) != len(key) {
		return stored{}, errors.New("does not fit the signer key and salt separator")
	}
	return derived(salt, key, func(password []byte) ([]byte, error) {
		secret, err := scrypt.Key(password, slices.Concat(salt, separator), int(n), int(r), int(p), 32)
		if err != nil {
			return nil, err
		}
		block, err := aes.NewCipher(secret)
		if err != nil {
			return nil, err
		}
		sealed := make([]byte, len(signerKey))
		cipher.NewCTR(block, make([]byte, aes.BlockSize)).XORKeyStream(sealed, signerKey) //nolint:gosec // Firebase's format has a zero IV.
		return sealed, nil
	})
}
