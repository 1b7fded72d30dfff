// Package audit records every event in an audit log. It serves the log at GET /audit-logs and in the console, to
// users with the permission audit.read.
//
// app.Modules includes it. It needs only the core modules:
//
//	core.Main(core.Modules(sqlite.Driver()), audit.Module("audit"))
//
// Its settings are under "audit". Entries are kept forever unless audit.retention is set.
//
// The module provides [Audit]. [Audit.List] returns the [Entry] values that match a [Query]. Events that your
// own modules publish are recorded too.
//
// An entry is written in the same transaction as the change that it describes, so neither exists without the
// other. Entries are never edited, with one exception: deleting a user blanks the personal data in their
// entries. The user's id stays.
package audit
