package custody

import (
	"context"

	"github.com/latchkey/latchkey/modules/database"
)

// Staff is what a company's directory does to users. The user module provides it. The caller holds the tenant's lock.
type Staff interface {
	// GiveRole reports false where the role does not exist, or is full. The user must not hold it.
	GiveRole(tx *database.Tx, userID, key string) (bool, error)
	// TakeRole reports false where it would take the tenant's last administrator. The user must hold it.
	TakeRole(tx *database.Tx, userID, key string) (bool, error)
	// DropProvider removes a provider from every user's list, and fails those users' sign-ins that are in progress.
	DropProvider(tx *database.Tx, name string) error
}

// Work is a connection or a SCIM token that a user has made or changed.
type Work struct {
	ID   string `json:"id" doc:"The connection's key, or the SCIM token's id."`
	Name string `json:"name"`
}

// Handiwork is [EditedClients] for the modules that are built after the one that resets access.
// The user module provides it. The Setup of sso and of scim each set a function.
type Handiwork struct {
	Connections, SCIMTokens func(ctx context.Context, tenantID, userID string) ([]Work, error)
}
