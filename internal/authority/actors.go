package authority

import (
	"cmp"
	"sync"
	"time"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Lock is the name of the lock that changes to a tenant's users and roles take.
const Lock = "rbac"

// Actors checks a change's caller again once no other change can overtake it. The guard's
// check is older, and a demotion or a sign-out may have committed while the request waited.
type Actors struct {
	// FreshForOwn is auth.reauth_for_account_changes.
	FreshForOwn bool

	checks []func(*database.Tx, *kit.Principal) error
	db     *database.Database
	caches *cache.Set
	// confirmed holds the transactions that have passed the checks. One that demotes or signs out its own caller must still be able to finish.
	confirmed sync.Map
}

// NewActors returns Actors with no checks.
func NewActors(db *database.Database, caches *cache.Set) *Actors {
	return &Actors{db: db, caches: caches}
}

// Add is called from a module's Setup. check runs in the caller's own tenant, under [Lock].
// The tenant, its roles, and the caller's user and session have then just been read ahead.
func (a *Actors) Add(check func(*database.Tx, *kit.Principal) error) {
	a.checks = append(a.checks, check)
}

// Confirm runs the checks on the caller of tx, if a session made the request.
func (a *Actors) Confirm(tx *database.Tx) error {
	p := kit.CallerFrom(tx.Context()).Principal
	if _, done := a.confirmed.Load(tx.DB()); done || p == nil || p.SessionID == "" {
		return nil
	}
	return a.db.Write(tx.Context(), p.TenantID, func(own *database.Tx) error {
		if err := own.Lock(Lock); err != nil {
			return err
		}
		return a.confirmThen(own, p, func(*database.Tx) error {
			a.confirmed.Store(tx.DB(), true)
			tx.OnFinish(func() { a.confirmed.Delete(tx.DB()) })
			return nil
		})
	})
}

// Beside runs work in its caller's tenant, if there is a caller, holding [Lock] in shared mode. Only other such work
// can run at the same time, so use it for a change that no rule counts and that alters nobody's permissions. work
// must not take the exclusive lock. A caller with a session is confirmed first, and more is then read ahead too.
func (a *Actors) Beside(tx *database.Tx, work func(*database.Tx) error, more ...cache.Entry) error {
	if err := pipeline.In(tx).Share(Lock); err != nil {
		return err
	}
	if p := kit.CallerFrom(tx.Context()).Principal; p != nil && p.SessionID != "" {
		return a.confirmThen(tx, p, work, more...)
	}
	return work(tx)
}

func (a *Actors) confirmThen(own *database.Tx, p *kit.Principal, work func(*database.Tx) error, more ...cache.Entry) error {
	entries := []cache.Entry{cache.Tenant, cache.Roles, {Cache: cache.Users, Key: p.UserID}, {Cache: cache.Sessions, Key: p.SessionID}}
	return a.caches.ReadAhead(own, append(entries, more...), func(own *database.Tx) error {
		for _, check := range a.checks {
			if err := check(own, p); err != nil {
				return err
			}
		}
		return work(own)
	})
}

// OwnChange requires a recent authentication, if FreshForOwn is set, when users change how they
// sign in or end their other sessions. Those changes would otherwise need less than a full sign-in.
func (a *Actors) OwnChange(p *kit.Principal, userID string, now time.Time) error {
	if !a.FreshForOwn || p == nil || p.SessionID == "" || p.UserID != userID {
		return nil
	}
	return cmp.Or(InPerson(p), FreshOrKey(p, now)) // A key is refused for what it is.
}
