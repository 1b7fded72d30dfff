package portable

import "github.com/latchkey/latchkey/modules/database"

// Policy holds the fields that a tenant has set, by name, as text. A logo is a data URL.
type Policy map[string]string

// ImportedPolicy is what became of a policy's fields.
type ImportedPolicy struct {
	// Taken names the fields that were set. Relaxed names those of them that may be less
	// strict than the settings. Left names the fields that keep a different value here.
	Taken, Relaxed, Left []string
	// RequiredOf has the keys that were added to a require_mfa which was not taken whole.
	RequiredOf []string
}

// Policies moves tenants' policies. The policy module provides it.
//
// Unless dryRun is true, Import and RequireMFA need a transaction of WriteAlone, since they may end sessions.
type Policies interface {
	// Export returns nil for a tenant that has set nothing.
	Export(*database.Tx) (Policy, error)
	// Check says why this binary could not store or enforce a policy.
	Check(Policy) error
	// Import gives a tenant the fields that weaken nothing, or every field if the tenant is unused. A tenant
	// that has rules of its own keeps them. In every case, whoever needed a second factor still does.
	Import(tx *database.Tx, p Policy, unused, dryRun bool) (ImportedPolicy, error)
	// CanRequireMFA reports whether users can set up a second factor.
	CanRequireMFA() bool
	// RequireMFA adds roles' keys to those whose holders need a second factor, and returns the ones that were not yet covered.
	RequireMFA(tx *database.Tx, keys []string, dryRun bool) (added []string, err error)
}
