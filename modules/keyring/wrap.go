package keyring

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"slices"
)

const (
	idLength   = 8
	saltLength = 16
	keyLength  = 32
)

func random(length int) []byte {
	b := make([]byte, length)
	_, _ = rand.Read(b) // It never fails.
	return b
}

func derive(secret, salt []byte, use string) ([]byte, error) {
	return hkdf.Key(sha256.New, secret, salt, "latchkey "+use, keyLength)
}

func deriveCipher(secret, salt []byte, use string) (cipher.AEAD, error) {
	key, err := derive(secret, salt, use)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func (row keyRow) binding() []byte { return slices.Concat(row.ID, []byte(row.Purpose)) }

func wrap(secret string, row keyRow, key []byte) ([]byte, error) {
	salt := random(saltLength)
	aead, err := deriveCipher([]byte(secret), salt, "wrap")
	if err != nil {
		return nil, err
	}
	return aead.Seal(salt, nil, key, row.binding()), nil //nolint:gosec // This AEAD draws its own nonce.
}

func unwrap(secret string, row keyRow) ([]byte, error) {
	if len(row.Wrapped) < saltLength {
		return nil, errUnreadable
	}
	aead, err := deriveCipher([]byte(secret), row.Wrapped[:saltLength], "wrap")
	if err != nil {
		return nil, err
	}
	return aead.Open(nil, nil, row.Wrapped[saltLength:], row.binding())
}
