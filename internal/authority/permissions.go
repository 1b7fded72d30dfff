package authority

import (
	"errors"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/permission"
)

// CheckPermissions reports why codes cannot be granted together: one is not a permission, or there are over 1,000.
func CheckPermissions(codes []string) error {
	if len(codes) > 1000 {
		return catalogue.Fault("must be at most 1000; a wildcard can stand for many", "problem.too_many_permissions")
	}
	for _, code := range codes {
		if err := permission.Check(code); err != nil {
			return catalogue.Fault(fmt.Sprintf("cannot hold %.130q: each %v", code, err), "problem.permission", "Permission", fmt.Sprintf("%.130q", code))
		}
	}
	return nil
}

// CheckPermissionsSetting is CheckPermissions for the setting of this key, with a line for each bad code.
func CheckPermissionsSetting(key string, codes []string) error {
	var mistakes []error
	for code := range slices.Chunk(codes, 1) {
		if err := CheckPermissions(code); err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s %w", key, err))
		}
	}
	if err := CheckPermissions(codes); err != nil && mistakes == nil { // There are too many.
		return fmt.Errorf("%s %w", key, err)
	}
	return errors.Join(mistakes...)
}
