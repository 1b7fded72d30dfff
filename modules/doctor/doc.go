// Package doctor checks an installation before it goes live. It adds the doctor command, and the console's pages
// for the same report and for the settings.
//
// app.Modules includes it. It works with any other modules, and has no settings:
//
//	core.Main(core.Modules(sqlite.Driver()), doctor.Module("doctor"))
//
// The module itself checks only the settings. All other checks come from the modules that implement
// [kit.Diagnoser], which yours can do too.
//
// The command builds the application but does not start it, because starting would create or migrate the
// database.
package doctor
