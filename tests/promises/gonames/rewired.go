package main

// rewired lists internal types, written as internal/web.Site, that have changed
// since a release although a public name leads to them. Only wiring between
// Latchkey's own modules belongs here, which docs/reference/compatibility.md leaves out of the promise.
var rewired = []string{
	"internal/portable.Tenant",
	"internal/portable.Users",
	"internal/traffic.Hooks",
	"internal/web.Action",
	"internal/web.Link",
	"internal/web.Page",
	"internal/web.Question",
	"internal/web.Section",
	"internal/web.Site",
	"internal/web.Visit",
}
