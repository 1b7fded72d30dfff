// Package events tells the rest of the application what has changed. It delivers events to modules, and keeps
// in-memory caches current across processes.
//
// core.Modules and app.Modules include it. It needs database, and its settings are under "events". The module
// provides [Bus].
//
// # Events
//
// A service calls [Bus.Publish] with a typed [Event], inside the transaction of its change. Subscribers run
// immediately in that transaction, so what they write commits with the change, and an error from one of them
// rolls it back. Call [Subscribe] from a module's Setup:
//
//	events.Subscribe(bus, func(tx *database.Tx, e user.Deleted) error {
//		return tx.Table("patients").Where("user_id = ?", e.UserID).Delete(nil).Error
//	})
//
// # Caches
//
// [NewCache] creates a cache that the change feed keeps current. [Cache.Invalidate] writes a row to the feed in
// the transaction of the change. The process that made the change drops the entry before it responds, and every
// other process finds the row on its next poll.
//
// A process trusts its caches only while its last successful poll began less than 750 ms ago, and queries the
// database otherwise. A change therefore takes effect everywhere within a second.
package events
