// Package impersonation lets an administrator act as another user, to see what that user sees. It adds POST
// /user/:id/impersonate and a button on the console's user page.
//
// app.Modules includes it and core.Modules does not. It needs only the core modules. To add it to a smaller binary, use
// [Module]:
//
//	core.Main(core.Modules(sqlite.Driver()), impersonation.Module("impersonation"))
//
// Its settings are under impersonation, and it is off until impersonation.enabled is set. The administrator must give a
// reason, which is published in the [Started] event and so reaches the audit log.
//
// The auth module decides what an impersonated session may do and when it ends. Those limits therefore also hold on a
// replica that is built without this module.
package impersonation
