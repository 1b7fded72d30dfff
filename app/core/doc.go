// Package core holds the smallest set of modules that can sign users in, and the functions that run a list of
// modules. Unlike package app, it links no optional feature and no database driver.
//
// [Modules] returns config, logger, database, keyring, events, http_server, tenant, rbac, user, auth, auth_apis
// and rate_limit. Pass it the drivers that you want, and add other modules beside it:
//
//	func main() {
//		core.Main(core.Modules(sqlite.Driver()), user_apis.Module("user_apis"))
//	}
//
// There are three ways to run the modules:
//
//   - [Main] runs Latchkey's command line, with its settings file, environment variables and flags.
//   - [New] builds an fx application that your own main function starts and stops.
//   - [Join] adds the modules to an fx graph that another application builds and runs.
//
// If a module needs another one that is not in the list, Main and New fail with an error that names the call to
// add.
package core
