// Package revocation lets other services cache access tokens and still learn of a sign-out within a second.
// Package verify is its Go client.
//
// app.Modules includes it. It needs only the core modules, and has no settings. Package verify signs in with an
// access key, so add that module too:
//
//	core.Main(core.Modules(sqlite.Driver()), access_key.Module("access_key"), revocation.Module("revocation"))
//
// A service looks each token up once at POST /auth/introspect, and then polls GET /auth/changes to learn which
// results to discard. Both routes need the permission revocation.read.
//
// Each process fills an in-memory journal from the change feed that it already polls. A waiting service
// therefore costs no database query, and a cursor from one replica works at any other.
package revocation
