// Package bearer holds the rules for reading an access token that the server and package
// verify must share. Package verify links it, so it imports only the standard library.
package bearer

import (
	"cmp"
	"crypto/sha256"
	"net/url"
	"strings"
)

// ProviderType is the typ header of the OpenID Connect provider's access tokens. Its ID tokens have another.
const ProviderType = "at+jwt"

// Token returns the token in an Authorization header, unchecked, and whether the scheme is Bearer.
func Token(authorization string) (token string, ok bool) {
	if scheme, token, _ := strings.Cut(authorization, " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token), true
	}
	return "", false
}

// Digest is the key under which a token is cached.
func Digest(token string) [sha256.Size]byte {
	var buffer [2048]byte // It stays on the stack, where a conversion would not.
	return sha256.Sum256(append(buffer[:0], token...))
}

// Audience returns a resource's URL in the form in which audiences are compared: the host in lower case, and an empty path as /.
func Audience(u url.URL) string {
	if u.Host = strings.ToLower(u.Host); u.Opaque == "" {
		u.Path = cmp.Or(u.Path, "/")
	}
	return u.String()
}
