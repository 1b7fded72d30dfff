// Package transfer imports users from other systems, and exports them again. It adds the commands "user import" and
// "user export".
//
// app.Modules includes it and core.Modules does not. It needs only the core modules, and has no settings. To add it to
// a smaller binary, use [Module]:
//
//	core.Main(core.Modules(sqlite.Driver()), transfer.Module("transfer"))
//
// The commands publish the events [Imported] and [Exported].
//
// An import reads its file twice. The first pass changes nothing. It works out what only the whole file can show, such
// as the order of days and months in dates, and stops if the operator has to decide something. The second pass stores
// the users in batches, each in one transaction with everything that belongs to them. Existing users are left alone, so
// an interrupted import can be run again.
//
// Every other system's format is mapped to the same fields, using common column names and a dialect for what is
// specific to that format. The first pass stops at a column that maps to no field and looks as if it restricts an
// account, since ignoring it could let a blocked user in.
//
// Each module imports and exports its own part of an account. A user who needs a module that the binary lacks is
// refused.
package transfer
