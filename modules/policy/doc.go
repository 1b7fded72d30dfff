// Package policy stores each tenant's own rules: who can register, who needs a second factor, how long sessions last,
// and how its pages and emails look. It adds the /policy routes, the console's Policy and Branding areas, and the
// "policy" commands.
//
// app.Modules includes it and core.Modules does not. It needs only the core modules. Sign-in alerts also need the
// mailer module, and requiring a second factor needs mfa or passkey. To add it to a smaller binary, use [Module]:
//
//	core.Main(core.Modules(sqlite.Driver()), policy.Module("policy"))
//
// Its settings are under policy, and apply to every field that a tenant has not set itself. A change publishes the
// [Updated] event.
//
// This package stores and edits the rules, but does not enforce them. The user and auth modules do, so that each rule
// applies to every way of registering or signing in.
//
// Each field is stored as text, in the form that the command line takes. The API, the console, the settings and imports
// all validate their values with the one table in fields.go.
package policy
