package keyring

import (
	"bytes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"
)

var errUnreadable = errors.New("keyring: the value is damaged, or belongs to another key or context")

// Key encrypts and hashes for one purpose. It is safe for concurrent use.
type Key struct {
	versions []version // the last one is in use
}

type version struct {
	id      []byte
	cipher  cipher.AEAD
	hashKey []byte
}

func (k *Key) add(id, raw []byte) error {
	aead, err := deriveCipher(raw, nil, "encrypt")
	if err != nil {
		return err
	}
	hashKey, err := derive(raw, nil, "hash")
	k.versions = append(k.versions, version{id: id, cipher: aead, hashKey: hashKey})
	return err
}

func (k *Key) newest() version { return k.versions[len(k.versions)-1] }

func (k *Key) namedBy(value []byte) (version, bool) {
	for _, v := range k.versions {
		if bytes.HasPrefix(value, v.id) {
			return v, true
		}
	}
	return version{}, false
}

// Encrypt encrypts and authenticates plaintext. context identifies where the result is stored, such as a
// row's id, so that it cannot be moved elsewhere and decrypted there.
func (k *Key) Encrypt(plaintext []byte, context string) []byte {
	v := k.newest()
	return v.cipher.Seal(slices.Clone(v.id), nil, plaintext, []byte(context)) //nolint:gosec // This AEAD draws its own nonce.
}

// Decrypt decrypts what Encrypt returned for the same context.
func (k *Key) Decrypt(ciphertext []byte, context string) ([]byte, error) {
	v, ok := k.namedBy(ciphertext)
	if !ok {
		return nil, errUnreadable
	}
	plaintext, err := v.cipher.Open(nil, nil, ciphertext[idLength:], []byte(context))
	if err != nil {
		return nil, errUnreadable
	}
	return plaintext, nil
}

// Hash returns a keyed hash of parts. The boundaries between the parts affect the hash.
func (k *Key) Hash(parts ...string) []byte { return k.newest().hash(parts) }

// Matches reports, in constant time, whether hash is that of parts.
func (k *Key) Matches(hash []byte, parts ...string) bool {
	v, ok := k.namedBy(hash)
	return ok && hmac.Equal(hash, v.hash(parts))
}

func (v version) hash(parts []string) []byte {
	mac := hmac.New(sha256.New, v.hashKey)
	for _, part := range parts {
		mac.Write(append(binary.BigEndian.AppendUint64(nil, uint64(len(part))), part...))
	}
	return mac.Sum(slices.Clone(v.id))
}
