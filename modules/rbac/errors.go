package rbac

import "github.com/latchkey/latchkey/modules/kit"

// The module's errors.
var (
	ErrNotFound   = kit.ErrNotFound.WithMessage("There is no such role")
	ErrExists     = kit.NewError(409, "ALREADY_EXISTS", "A role with this key exists").Beside("key")
	ErrSystemRole = kit.NewError(409, "SYSTEM_ROLE", "This role is built in or declared in settings, and cannot be changed here")
)
