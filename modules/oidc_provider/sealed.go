package oidc_provider

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
)

// The purposes of values that are encrypted for a browser or a client to send back. A value for one purpose or tenant cannot be decrypted as another.
const (
	forRequest = "request "
	forCode    = "code "
	forSignOut = "sign-out "
)

var sealedEncoding = base64.RawURLEncoding.Strict()

func seal[T any](m *provider, purpose, tenantID string, value T) string {
	var plain bytes.Buffer
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false) // Or a state that holds a query would take twice the room.
	_ = encoder.Encode(value)    // These types always encode.
	return sealedEncoding.EncodeToString(m.seal.Encrypt(plain.Bytes(), purpose+tenantID))
}

func unseal[T any](m *provider, purpose, tenantID, text string) (value T, ok bool) {
	sealed, err := sealedEncoding.DecodeString(text)
	if err != nil {
		return value, false
	}
	plain, err := m.seal.Decrypt(sealed, purpose+tenantID)
	return value, err == nil && json.Unmarshal(plain, &value) == nil
}
