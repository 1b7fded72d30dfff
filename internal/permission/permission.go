// Package permission holds the grammar of permission codes and the one rule
// that matches them.
package permission

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/catalogue"
)

const maxLength = 128

var pattern = regexp.MustCompile(`^([A-Za-z0-9_-]+[.:])*([A-Za-z0-9_-]+|\*)$`)

// Check reports why code is not a permission, in words that follow a field's name.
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

// CheckAll is Check for a set of at most 1,000 codes.
func CheckAll(codes []string) error {
	if len(codes) > 1000 {
		return catalogue.Fault("must be at most 1000; a wildcard can stand for many", "problem.too_many_permissions")
	}
	for _, code := range codes {
		if err := Check(code); err != nil {
			return catalogue.Fault(fmt.Sprintf("cannot hold %.130q: each %v", code, err), "problem.permission", "Permission", fmt.Sprintf("%.130q", code))
		}
	}
	return nil
}
