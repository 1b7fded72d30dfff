// Package http_server serves the routes that modules declare.
//
// A route is declared once, from a module's Setup:
//
//	http_server.Handle(server, http_server.Route{
//		Method: http.MethodGet, Path: "/patient/:id", ID: "getPatient",
//		Summary: "Read a patient", Access: http_server.Permission("patient:read"),
//		Errors: []*kit.Error{kit.ErrNotFound},
//	}, m.getPatient)
//
// The handler's request type says what is read. A field tagged path or query
// comes from there, and a struct field named Body from a JSON or form body, by
// its json tags. A binding tag holds validation rules, and a doc tag a line for
// the OpenAPI document. A pointer is nil where the client did not name the field.
// A Body of type url.Values takes a whole HTML form.
//
// A request gets its id and its client address, then passes the size limits,
// the [Guard], the tenant check and binding, in that order. The handler's result
// is sent as JSON, and its error in the one error format.
//
// Another program's server can take the listener's place: see [NoListener] for
// net/http, and [Mount] and [MountLate] for Gin. [HTTPServer.RequireHTTP] and
// [HTTPServer.Require] guard that program's own handlers.
package http_server
