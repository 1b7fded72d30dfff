package custody

import (
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/modules/database"
)

// Locks is how the user module learns which users are locked out by wrong passwords or codes. The auth
// module's Setup fills it in. In a binary without that module it stays zero, and no user shows as locked.
type Locks struct {
	// Until returns when the last lock ends, for those of the users who have one.
	Until func(tx *database.Tx, userIDs []string) (map[string]time.Time, error)
	// Users returns a subquery for the ids of the tenant's locked users.
	Users func(tx *database.Tx) *gorm.DB
}
