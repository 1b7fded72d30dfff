package portable

import (
	"context"
	"slices"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/database"
)

// Batch is users of one tenant.
type Batch []*User

// ByID returns the users by their ids, and the ids.
func (b Batch) ByID() (map[string]*User, []string) {
	byID, ids := make(map[string]*User, len(b)), make([]string, len(b))
	for i, u := range b {
		byID[u.ID], ids[i] = u, u.ID
	}
	return byID, ids
}

// Accepted returns the users that have no Refusal.
func (b Batch) Accepted() Batch {
	return slices.DeleteFunc(slices.Clone(b), func(u *User) bool { return u.Refusal != nil })
}

// Part moves what one module keeps about users.
type Part struct {
	// Module is its package's name.
	Module string
	// Export adds the module's data to each user.
	Export func(*database.Tx, Batch) error
	// Sift sets the Refusal of users whose data Import could not store. It only reads.
	Sift func(*database.Tx, Batch) error
	// Import stores the data, once the users themselves are stored.
	Import func(*database.Tx, Batch) error
	// Clients is set only by the OpenID Connect provider.
	Clients *Clients
	// Records are set by the modules of company sign-in.
	Records []Records
}

// Provide offers the part of the module M.
func Provide[M any](part func(M) Part) fx.Option {
	return fx.Provide(fx.Annotated{Group: "portable.parts", Target: part})
}

// Users moves the users themselves. The user module provides it.
type Users interface {
	// Page returns up to limit users whose ids come after the given one.
	Page(tx *database.Tx, after string, limit int) (Batch, error)
	// Clean puts a user's fields into their stored form, or says what is wrong with them.
	Clean(*User) error
	// Sift refuses users whose id, email address or username is taken. It assigns an id to a user who has none.
	Sift(*database.Tx, Batch) error
	Import(*database.Tx, Batch) error
	// Holders counts those who hold a role.
	Holders(tx *database.Tx, role string) (int64, error)
	// SettleFirstAdmin keeps the server from making a first administrator.
	SettleFirstAdmin(*database.Tx) error
	// Administrator reports whether the default tenant has an active administrator, and whether the server has yet to create the first one.
	Administrator(*database.Tx) (exists, coming bool, err error)
	// CheckPlain says why Hash cannot take a password. The rules for new passwords do not apply.
	CheckPlain(password string) error
	Hash(ctx context.Context, password string) (string, error)
}

// The server makes no first administrator if a user has one of these.
const (
	FirstAdminName  = "admin"
	FirstAdminEmail = "admin@localhost"
)

// RestoreTenant adds a tenant as it was. The tenant module provides it.
type RestoreTenant func(context.Context, Tenant) error

// Keys moves the keys of hashes that outlive a database. The keyring module provides it.
type Keys interface {
	// Declare is called from a module's Setup.
	Declare(purpose string) HashKey
	Export(context.Context) ([]Key, error)
	// Import adds the keys of declared purposes that are not there yet, for every process.
	Import(context.Context, []Key) error
}

// HashKey is this database's key for a purpose, and those that imports have brought.
type HashKey interface {
	// Hash uses this database's own key.
	Hash(parts ...string) []byte
	// Hashes returns the hash under each key.
	Hashes(ctx context.Context, parts ...string) ([][]byte, error)
}

// InUTC returns t as it is stored, since SQLite compares times as text.
func InUTC(t *time.Time) *time.Time {
	if t == nil {
		return nil
	}
	return new(t.UTC().Truncate(time.Microsecond))
}
