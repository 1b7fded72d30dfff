package tenant

import "github.com/latchkey/latchkey/modules/kit"

// The module's errors.
var (
	ErrNotFound = kit.NewError(404, "TENANT_NOT_FOUND", "There is no such tenant").Saying("tenant.error.not_found")
	ErrDisabled = kit.NewError(403, "TENANT_DISABLED", "This tenant is disabled").Saying("tenant.error.disabled")
	ErrExists   = kit.NewError(409, "ALREADY_EXISTS", "A tenant with this id exists").Beside("new_id")
)
