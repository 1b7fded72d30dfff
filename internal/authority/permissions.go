package authority

import (
	"fmt"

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
