package apptest

import (
	"crypto/ed25519"
	"crypto/sha256"
)

// PasskeyOf is Passkey for a credential that a later run must make again. seed
// is one from rand.Text. Recorded databases hold the public keys, so the
// derivation never changes.
func (s *Server) PasskeyOf(seed string) *Passkey {
	k, secret := s.Passkey(), sha256.Sum256([]byte(seed))
	k.id, k.key = []byte(seed), ed25519.NewKeyFromSeed(secret[:])
	return k
}
