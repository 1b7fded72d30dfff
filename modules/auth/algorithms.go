package auth

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"fmt"
	"math/big"

	"github.com/golang-jwt/jwt/v5"
)

type algorithm struct {
	method         jwt.SigningMethod
	signatureBytes int
	generate       func() (crypto.Signer, error)
}

var algorithms = map[string]algorithm{
	"RS256": {jwt.SigningMethodRS256, 256, func() (crypto.Signer, error) { return rsa.GenerateKey(rand.Reader, 2048) }},
	"ES256": {jwt.SigningMethodES256, 64, func() (crypto.Signer, error) { return ecdsa.GenerateKey(elliptic.P256(), rand.Reader) }},
	"EdDSA": {jwt.SigningMethodEdDSA, 64, func() (crypto.Signer, error) {
		_, private, err := ed25519.GenerateKey(rand.Reader)
		return private, err
	}},
}

// JWK is a public key in the form of RFC 7517.
type JWK struct {
	KeyType   string `json:"kty"`
	Use       string `json:"use"`
	Algorithm string `json:"alg"`
	KeyID     string `json:"kid"`
	N         string `json:"n,omitempty"`
	E         string `json:"e,omitempty"`
	Curve     string `json:"crv,omitempty"`
	X         string `json:"x,omitempty"`
	Y         string `json:"y,omitempty"`
}

func (k signingKey) jwk() (JWK, error) {
	encode := base64.RawURLEncoding.EncodeToString
	jwk := JWK{Use: "sig", Algorithm: k.algorithm.method.Alg(), KeyID: k.id}
	switch public := k.private.Public().(type) {
	case *rsa.PublicKey:
		jwk.KeyType, jwk.N, jwk.E = "RSA", encode(public.N.Bytes()), encode(big.NewInt(int64(public.E)).Bytes())
	case *ecdsa.PublicKey:
		point, err := public.Bytes() // 0x04, then x and y at full width
		if err != nil {
			return JWK{}, err
		}
		jwk.KeyType, jwk.Curve, jwk.X, jwk.Y = "EC", "P-256", encode(point[1:33]), encode(point[33:])
	case ed25519.PublicKey:
		jwk.KeyType, jwk.Curve, jwk.X = "OKP", "Ed25519", encode(public)
	default:
		return JWK{}, fmt.Errorf("the signing key %s is a %T", k.id, public)
	}
	return jwk, nil
}
