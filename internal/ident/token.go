package ident

import (
	"crypto/rand"
	"encoding/base64"

	"github.com/latchkey/latchkey/modules/kit"
)

const randomBytes = 32

var tokenEncoding = base64.RawURLEncoding.Strict()

// NewToken returns a random token that carries its tenant, so that the row which holds
// the token's keyed hash can be looked for under row-level security. It is, in
// unpadded base64url, 32 random bytes and then the tenant's id.
func NewToken(tenantID string) string {
	raw := make([]byte, randomBytes)
	_, _ = rand.Read(raw) // It never fails.
	return tokenEncoding.EncodeToString(append(raw, tenantID...))
}

// TenantOfToken returns the tenant that a token names, unchecked. Where the text is no
// token it returns invalid, and where the client named another tenant, a mismatch.
func TenantOfToken(token, named string, invalid error) (string, error) {
	raw, err := tokenEncoding.DecodeString(token)
	if err != nil || len(raw) <= randomBytes || CheckTenantID(string(raw[randomBytes:])) != nil {
		return "", invalid
	}
	tenantID := string(raw[randomBytes:])
	if named != "" && named != tenantID {
		return "", kit.ErrTenantMismatch
	}
	return tenantID, nil
}
