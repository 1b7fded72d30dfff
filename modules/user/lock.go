package user

import (
	"context"
	"encoding/json"
	"reflect"
	"time"

	"github.com/latchkey/latchkey/modules/database"
)

// Lock says whether a user is locked out after wrong passwords or codes, from some IP addresses or from all. In JSON it is a time, or null.
type Lock struct {
	// Until is when the last of the user's lockouts ends, or nil if there is none.
	Until *time.Time
}

// MarshalJSON implements json.Marshaler.
func (l Lock) MarshalJSON() ([]byte, error) { return json.Marshal(l.Until) }

// UnmarshalJSON implements json.Unmarshaler.
func (l *Lock) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &l.Until) }

// StandsFor tells the OpenAPI document what the JSON is.
func (Lock) StandsFor() reflect.Type { return reflect.TypeFor[*time.Time]() }

// WithLock returns the user with [User.Lock] filled in. That takes a query, so Get, which every token check uses, leaves it out.
func (m *UserManager) WithLock(ctx context.Context, u User) (User, error) {
	one := []User{u}
	err := m.Params().Database.Read(ctx, u.TenantID, func(tx *database.Tx) error { return m.fillLocks(tx, one) })
	return one[0], err
}

func (m *UserManager) fillLocks(tx *database.Tx, found []User) error {
	ids := make([]string, len(found))
	for i, u := range found {
		ids[i], found[i].Lock = u.ID, &Lock{}
	}
	if m.locks.Until == nil || len(found) == 0 {
		return nil
	}
	ends, err := m.locks.Until(tx, ids)
	for _, u := range found {
		if end, locked := ends[u.ID]; locked {
			u.Lock.Until = &end
		}
	}
	return err
}
