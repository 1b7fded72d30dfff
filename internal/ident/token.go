package ident

import (
	"crypto/rand"
	"encoding/base64"

	"github.com/latchkey/latchkey/modules/kit"
)

const randomBytes = 32

var tokenEncoding = base64.RawURLEncoding.Strict()

// NewToken returns a random token that carries its tenant, so that the row with the token's keyed hash can be
// found under row-level security. The token is 32 random bytes followed by the tenant's id, in unpadded base64url.
func NewToken(tenantID string) string {
	raw := make([]byte, randomBytes)
	_, _ = rand.Read(raw) // It never fails.
	return tokenEncoding.EncodeToString(append(raw, tenantID...))
}

// TenantOfToken returns the tenant that a token names, unchecked. It returns invalid if
// the text is not a token, and kit.ErrTenantMismatch if the client named another tenant.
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
