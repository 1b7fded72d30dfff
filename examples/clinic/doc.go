// Clinic is an example of the stock Latchkey server with one more module, which stores a clinic's patients.
// It shows how a module adds its own settings, tables, roles, routes, pages and hooks.
//
// Run it with:
//
//	go run ./examples/clinic serve
//
// Start reading at [Module], in module.go. The routes are in routes.go, the queries in store.go, the hosted pages in
// pages.go and the console area in console.go.
package main
