package auth

import (
	"strings"
	"testing"
)

func FuzzParseRefreshToken(f *testing.F) {
	f.Add(refreshToken{tenantID: "default", generation: 3, hash: make([]byte, 40)}.String())
	f.Add("AQ")
	f.Fuzz(func(t *testing.T, text string) {
		token, ok := parseRefreshToken(text)
		// Base64 passes over line breaks; apart from those a token has one spelling.
		if ok && (token.generation < 0 || token.String() != strings.NewReplacer("\r", "", "\n", "").Replace(text)) {
			t.Fatalf("%q reads as %q", text, token)
		}
	})
}
