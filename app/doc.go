// Package app is the standard Latchkey server: the full list of modules, and the command line that runs them.
//
// [Modules] returns that list and [Main] runs it. To build your own binary, add your modules to the list:
//
//	func main() { app.Main(app.Modules(), clinic.Module("clinic")) }
//
// The binary has all of Latchkey's commands, such as serve and doctor, plus any that your modules add. Each
// module reads its settings from the scope that is passed to its Module function.
//
// Importing this package links every feature and both database drivers. For a smaller binary, start from
// [core.Modules] and add only the modules that you need. To test a composed application, use package
// latchkeytest.
package app
