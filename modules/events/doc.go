// Package events tells the rest of the application what changed, in two ways.
//
// Events are for modules. A service publishes a typed event inside the
// transaction of its change, and subscribers run there and then: what they
// write commits with the change, and an error from one undoes it.
//
// The change feed is for caches. [Cache.Invalidate] writes a row in the
// transaction of the change. The process that made it drops the entry before it
// answers, and every other process finds the row at its next poll. A process
// trusts its caches only while its last good poll began under 750 ms ago, so a
// change holds everywhere within a second or the database is asked.
package events
