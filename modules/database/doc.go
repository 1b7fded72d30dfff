// Package database opens SQLite or PostgreSQL, applies each module's
// migrations, and hands out tenant-scoped transactions.
//
// A store reaches its tables through [Database.Read] and [Database.Write].
// [Tx.Table] adds the tenant to a query, and on PostgreSQL the transaction also
// names its tenant to row-level security, which holds even for a query that
// forgets it.
//
// A transaction travels in [Tx.Context]. Work given that context joins it, so
// one module's change and another's reaction commit together. Inside a
// transaction always pass that context on: SQLite has one writer, and a second
// transaction would wait for the first until it times out.
//
// On PostgreSQL each of these transactions runs at read committed, commits
// durably, and is refused by a standby, whatever the server's defaults are.
//
// An outage comes back as kit.ErrUnavailable, never as a missing row.
package database
