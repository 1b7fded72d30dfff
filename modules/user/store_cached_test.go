package user

import (
	"reflect"
	"testing"

	"github.com/latchkey/latchkey/internal/apptest/fill"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/modules/database"
)

func TestACachedUserKeepsEveryField(t *testing.T) {
	for seed := range uint64(500) {
		u := fill.New[User](seed, true)
		u.Lock = nil // It is never cached.
		if got := userCodec.Unpack(u.TenantID, u.ID, packed.Read(userCodec.Pack(nil, u))); !reflect.DeepEqual(got, u) {
			t.Fatalf("seed %d:\n got %+v\nwant %+v", seed, got, u)
		}
	}
}

// StoreAndLoad inserts a user with random fields, and returns them with what is then read.
func StoreAndLoad(tx *database.Tx, seed uint64, id string) (stored, loaded User, err error) {
	u := fill.New[User](seed, false)
	u.TenantID, u.ID, u.Email, u.Username = tx.TenantID(), id, id+"@example.com", id
	u.Lock, u.Roles, u.EmailVerified, u.OAuthProviders = nil, []string{}, u.EmailVerifiedAt != nil, append([]string{}, u.OAuthProviders...)
	if err := insertUser(tx, u, "", seed%2 == 0); err != nil {
		return u, loaded, err
	}
	loaded, err = loadUser(tx, id)
	return u, loaded, err
}
