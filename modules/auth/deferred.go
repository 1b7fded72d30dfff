package auth

import (
	"encoding/json"

	"github.com/latchkey/latchkey/modules/database"
)

// Deferred is a change that is applied only if its sign-in succeeds. It is stored while the sign-in waits for a second factor.
type Deferred struct {
	// Name is one that was given to [AuthManager.HandleDeferred].
	Name string
	Data json.RawMessage
	// Roles lists the keys of the roles that the change may assign. Hooks see them as already belonging to the user.
	Roles []string `json:",omitempty"`
}

// HandleDeferred registers the function that applies a [Deferred] with this name. Call it from a module's Setup.
// apply runs before the user's row is locked, and its error fails the sign-in.
func (m *AuthManager) HandleDeferred(name string, apply func(tx *database.Tx, userID string, data json.RawMessage) error) {
	m.deferred[name] = apply
}

// applyDeferred runs before the sign-in locks the user's row, so that locks are taken in the usual order.
func (m *AuthManager) applyDeferred(tx *database.Tx, a attempt) error {
	u, err := m.Params().Users.Get(tx.Context(), a.TenantID, a.UserID)
	if _, err := m.admissible(tx, a, u, err); err != nil {
		return err
	}
	apply, known := m.deferred[a.Deferred.Name]
	if !known {
		return ErrInvalidCredentials
	}
	return apply(tx, a.UserID, a.Deferred.Data)
}
