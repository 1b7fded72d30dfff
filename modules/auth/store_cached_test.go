package auth

import (
	"reflect"
	"testing"

	"github.com/latchkey/latchkey/internal/apptest/fill"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
)

// asCached drops the fields that are left out of the cache on purpose.
func asCached(r sessionRow) sessionRow {
	r.Generation, r.Rotations, r.LastRefreshedAt, r.LastUsedAt = 0, "", nil, nil
	r.IPAddress, r.UserAgent, r.DeviceInfo, r.DeviceToken = "", "", "", ""
	return r
}

func TestACachedSessionKeepsEveryField(t *testing.T) {
	for seed := range uint64(500) {
		s := asCached(fill.New[sessionRow](seed, true))
		if got := sessionCodec.Unpack(s.TenantID, s.ID, packed.Read(sessionCodec.Pack(nil, s))); !reflect.DeepEqual(got, s) {
			t.Fatalf("seed %d:\n got %+v\nwant %+v", seed, got, s)
		}
	}
}

// StoreAndLoad inserts a session with random fields. It returns that, and what is then read, both whole and as for the cache.
func StoreAndLoad(tx *database.Tx, seed uint64, id, userID string) (want, got [2]any, err error) {
	s := fill.New[sessionRow](seed, false)
	s.TenantID, s.ID, s.UserID, s.used = tx.TenantID(), id, userID, s.lastUse()
	s.AMR, s.NarrowedTo, s.Credentials = append([]string{}, s.AMR...), append([]string{}, s.NarrowedTo...), []string{"passkey:1", rules.CompanyCredential + "corp"}
	if s.Terms != nil {
		s.Terms.Dropped, s.Terms.Resources = append(s.Terms.Dropped, "a"), append(s.Terms.Resources, "b") // JSON does not tell an empty one from none.
	}
	if err := insertSession(tx, s); err != nil {
		return want, got, err
	}
	whole, err := findSession(tx, id)
	if err != nil {
		return want, got, err
	}
	cached, err := cache.Query[sessionRow](querySession).In(tx, id)
	less := asCached(s)
	less.Credentials = less.Credentials[1:]
	return [2]any{s, less}, [2]any{whole, cached}, err
}
