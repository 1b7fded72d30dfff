// Package opaque makes random tokens that carry their tenant, so that the row
// which holds a token's keyed hash can be looked for under row-level security.
//
// A token is, in unpadded base64url, 32 random bytes and then the tenant's id.
package opaque

import (
	"crypto/rand"
	"encoding/base64"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

const randomBytes = 32

var encoding = base64.RawURLEncoding.Strict()

// New returns a token of the tenant.
func New(tenantID string) string {
	raw := make([]byte, randomBytes)
	_, _ = rand.Read(raw) // It never fails.
	return encoding.EncodeToString(append(raw, tenantID...))
}

// Tenant returns the tenant that a token names, unchecked. Where the text is no
// token it returns invalid, and where the client named another tenant, a mismatch.
func Tenant(token, named string, invalid error) (string, error) {
	raw, err := encoding.DecodeString(token)
	if err != nil || len(raw) <= randomBytes || ident.CheckTenantID(string(raw[randomBytes:])) != nil {
		return "", invalid
	}
	tenantID := string(raw[randomBytes:])
	if named != "" && named != tenantID {
		return "", kit.ErrTenantMismatch
	}
	return tenantID, nil
}
