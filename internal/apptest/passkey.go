package apptest

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"net/url"
	"slices"
	"testing"

	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
	"github.com/tidwall/gjson"
)

// The flags of an authenticator's answer.
const (
	Present        byte = 0x01
	Verified       byte = 0x04
	BackupEligible byte = 0x08
	BackedUp       byte = 0x10
	attested       byte = 0x40
)

// Passkey is an authenticator in software, with one credential.
type Passkey struct {
	Origin, Domain string
	Flags          byte
	// Count goes up by Step with each answer.
	Count, Step uint32
	// Handle is the user's, in base64.
	Handle string

	t   *testing.T
	id  []byte
	key ed25519.PrivateKey
}

var base64URL = base64.RawURLEncoding.EncodeToString

// Passkey returns a synced one that verifies its user, for the server's origin.
func (s *Server) Passkey() *Passkey {
	public, err := url.Parse(s.HTTP.PublicURL())
	Must(s.T, err)
	_, key, err := ed25519.GenerateKey(nil)
	Must(s.T, err)
	return &Passkey{
		Origin: public.Scheme + "://" + public.Host, Domain: public.Hostname(), Flags: Present | Verified | BackupEligible | BackedUp,
		t: s.T, id: []byte(rand.Text()), key: key,
	}
}

func (k *Passkey) begin(kind, options string, flags byte) (clientData, authenticatorData []byte) {
	clientData, err := json.Marshal(J{"type": kind, "challenge": gjson.Get(options, "publicKey.challenge").Str, "origin": k.Origin})
	Must(k.t, err)
	domain := sha256.Sum256([]byte(k.Domain))
	k.Count += k.Step
	return clientData, binary.BigEndian.AppendUint32(append(domain[:], k.Flags|flags), k.Count)
}

func (k *Passkey) credential(response J) J {
	return J{"id": base64URL(k.id), "rawId": base64URL(k.id), "type": "public-key", "response": response}
}

// Create answers the options for a new passkey.
func (k *Passkey) Create(options string) J {
	k.Handle = gjson.Get(options, "publicKey.user.id").Str
	clientData, data := k.begin("webauthn.create", options, attested)
	// In COSE's numbers: an octet key pair, for EdDSA, on Ed25519.
	public, err := webauthncbor.Marshal(map[int]any{1: 1, 3: -8, -1: 6, -2: []byte(k.key[ed25519.SeedSize:])})
	Must(k.t, err)
	const modelSize, credentialSize = 16, 26
	data = slices.Concat(data, make([]byte, modelSize), []byte{0, credentialSize}, k.id, public)
	object, err := webauthncbor.Marshal(J{"fmt": "none", "attStmt": J{}, "authData": data})
	Must(k.t, err)
	return k.credential(J{"clientDataJSON": base64URL(clientData), "attestationObject": base64URL(object), "transports": []string{"internal"}})
}

// Get answers the options for a sign-in.
func (k *Passkey) Get(options string) J {
	clientData, data := k.begin("webauthn.get", options, 0)
	digest := sha256.Sum256(clientData)
	return k.credential(J{
		"clientDataJSON": base64URL(clientData), "authenticatorData": base64URL(data), "userHandle": k.Handle,
		"signature": base64URL(ed25519.Sign(k.key, slices.Concat(data, digest[:]))),
	})
}

// AddTo attempts to add the passkey to a user.
func (k *Passkey) AddTo(s *Session) *Response {
	k.t.Helper()
	return s.Post("/me/passkey/finish", k.Create(s.Post("/me/passkey/begin", nil).OK().Body))
}

// SignIn attempts to sign in with it.
func (k *Passkey) SignIn(c *Client) *Response {
	k.t.Helper()
	return c.Post("/auth/passkey/finish", k.Get(c.Post("/auth/passkey/begin", nil).OK().Body))
}
