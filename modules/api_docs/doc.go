// Package api_docs serves an interactive API reference at /docs. It shows the OpenAPI document that http_server
// generates, so it includes the routes of your own modules.
//
// app.Modules includes it. It needs only http_server, and has no settings:
//
//	core.Main(core.Modules(sqlite.Driver()), api_docs.Module("api_docs"))
//
// The page is Swagger UI (Apache-2.0), embedded by github.com/swaggest/swgui. It loads nothing from other sites.
package api_docs
