package cache

// Entry names a key in a cache that has a [Query]. It is ignored if the binary has no such cache.
type Entry struct{ Cache, Key string }

// The entries that other modules fetch together with their own. These caches have one entry for each tenant.
var (
	Tenant      = Entry{"tenant", "self"}
	Roles       = Entry{"rbac.roles", "all"}
	Connections = Entry{"sso.lists", "all"}
)

// The names of the caches whose keys are ids.
const (
	Users    = "user"
	Sessions = "auth.sessions"
)

// Invitations is a cache that stores nothing. It exists so that a new user's transaction can read it ahead.
const Invitations = "invitation.open"

// InvitationTo is the entry that says whether a tenant has an open invitation into the target tenant, for the key of an email address.
func InvitationTo(target, emailKey string) Entry { return Entry{Invitations, target + " " + emailKey} }
