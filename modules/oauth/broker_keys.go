package oauth

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
)

// Checking a signature cannot be canceled, takes minutes with a key of 100 KB, and may try every key in a set. So keys and sets are limited.
const (
	maxKeys = 50
	// maxModulus is the length in base64 of 8192 bits and a leading zero.
	maxModulus = 1368
	maxKeyText = 2048
)

// publicKey is the part of a JSON Web Key that is needed to check a signature.
type publicKey struct {
	Type      string `json:"kty"`
	ID        string `json:"kid,omitempty"`
	Use       string `json:"use,omitempty"`
	Algorithm string `json:"alg,omitempty"`
	Modulus   string `json:"n,omitempty"`
	Exponent  string `json:"e,omitempty"`
	Curve     string `json:"crv,omitempty"`
	X         string `json:"x,omitempty"`
	Y         string `json:"y,omitempty"`
}

// withBoundedKeys returns a client for a key set that a tenant controls.
func withBoundedKeys(client http.Client) *http.Client {
	client.Transport = boundedKeys{client.Transport}
	return &client
}

// boundedKeys re-encodes a key set, so that the library reads nothing that was not checked here.
type boundedKeys struct{ next http.RoundTripper }

func (b boundedKeys) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := b.next.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := json.NewDecoder(response.Body).Decode(&set); err != nil {
		return nil, err
	}
	given := set.Keys
	set.Keys = nil
	for _, text := range given[:min(len(given), maxKeys)] {
		var key publicKey
		if json.Unmarshal(text, &key) != nil || len(key.Modulus) > maxModulus {
			continue
		}
		if text, err = json.Marshal(key); err == nil && len(text) <= maxKeyText {
			set.Keys = append(set.Keys, text)
		}
	}
	body, err := json.Marshal(set)
	bounded := *response
	bounded.Body, bounded.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
	return &bounded, err
}
