// Package permission holds the grammar of permission codes and the one rule
// that matches them. Package verify links it, so it imports only the standard library.
package permission

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

const maxLength = 128

var pattern = regexp.MustCompile(`^([A-Za-z0-9_-]+[.:])*([A-Za-z0-9_-]+|\*)$`)

// Check reports why code is not a permission. Its error completes a sentence that starts with a field's name.
func Check(code string) error {
	if len(code) > maxLength || !pattern.MatchString(code) {
		return errors.New("must be at most 128 characters: segments of letters, digits, _ and - joined by . or :, of which the last may be *")
	}
	return nil
}

// Granted reports whether any grant covers code. A code that is itself a
// wildcard is covered only by one at least as wide.
//
// The two separators are not interchangeable: an application's own "user:*"
// must not open Latchkey's "user.delete".
func Granted(grants []string, code string) bool {
	for _, grant := range grants {
		prefix, wildcard := strings.CutSuffix(grant, "*")
		if grant == code || wildcard && len(code) > len(prefix) && strings.HasPrefix(code, prefix) {
			return true
		}
	}
	return false
}

// DefaultTenant is the only one from which tenants are managed.
const DefaultTenant = "default"

// GrantedIn is Granted for a caller of a tenant. The codes that manage tenants have an effect only in the default one.
func GrantedIn(tenantID string, grants []string, code string) bool {
	return (tenantID == DefaultTenant || !strings.HasPrefix(code, "tenant.")) && Granted(grants, code)
}

// Common returns the grants that cover exactly what both a and b cover.
func Common(a, b []string) []string {
	both := []string{}
	for _, grant := range slices.Concat(a, b) {
		if Granted(a, grant) && Granted(b, grant) {
			both = append(both, grant)
		}
	}
	slices.Sort(both)
	return slices.Compact(both)
}
