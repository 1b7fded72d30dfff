// Package http_server serves the routes that modules declare, and generates their OpenAPI document.
//
// core.Modules and app.Modules include it, and its settings are under "http_server". Routes that need a
// signed-in user also need the auth module. The module provides [HTTPServer].
//
// Declare a [Route] with [Handle], from a module's Setup:
//
//	type patientRequest struct {
//		ID string `path:"id" doc:"The patient's id." example:"42"`
//	}
//
//	http_server.Handle(server, http_server.Route{
//		Method: http.MethodGet, Path: "/patient/:id", ID: "getPatient",
//		Summary: "Get a patient", Access: http_server.Permission("patient:read"),
//		Errors: []*kit.Error{kit.ErrNotFound},
//	}, m.getPatient)
//
// The handler's request type says what is read from the request. A field tagged path or query comes from that
// part of the URL. A struct field named Body is filled from a JSON or form body, by its json tags, and a Body of
// type url.Values receives a whole HTML form. A pointer field is nil if the client left it out. A binding tag
// holds validation rules.
//
// The doc and example tags go into the OpenAPI document. A doc tag describes the field. An example tag holds the
// text itself for a string, and JSON for any other type. The example request is made of the fields that have
// one.
//
// Each request is given an id and a client IP address, and then passes the size limits, the [Guard], the tenant
// check and binding, in that order. The handler's result is sent as JSON, and its error as an [ErrorResponse].
//
// To serve the routes from your own server, see [NoListener] for net/http, or [Mount] and [MountLate] for Gin.
// [HTTPServer.RequireHTTP] and [HTTPServer.Require] protect that server's own handlers.
package http_server
