// Package console serves a tenant's administration console under /admin. It has the areas for users, roles and tenants,
// and also shows the areas that other modules declare with the pagekit package.
//
// app.Modules includes it and core.Modules does not. It needs the pages module, where administrators sign in, and it
// has no settings of its own. To add it to a smaller binary, use [Module]:
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		pages.Module("pages"), console.Module("console"),
//	)
//
// Each page and action needs the same permission as the matching API route and calls the same service, so the rules
// against privilege escalation apply here too. Administrators see only what they may use. The rules of
// auth.strict_reauth always apply in the console, whether or not that setting is on.
package console
