// Package sqlite is the database module's driver for embedded SQLite. It is pure Go, so it needs no cgo.
//
// app.Modules includes it. With core.Modules, pass [Driver]:
//
//	core.Main(core.Modules(sqlite.Driver()))
//
// The driver is used when database.url is empty, in which case the database is the file latchkey.db in
// app.data_dir. To use another file, set database.url to "sqlite:" followed by its path.
package sqlite
