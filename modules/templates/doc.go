// Package templates adds the command "templates export", for operators who want to customize pages and emails
// and have only the binary.
//
// The command writes the built-in page templates, email templates and messages of all the binary's modules to a
// folder. It then prints the settings that make the server use the edited copies.
//
// app.Modules includes it. It works with any other modules, and has no settings:
//
//	core.Main(core.Modules(sqlite.Driver()), templates.Module("templates"))
package templates
