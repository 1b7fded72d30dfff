// Package authority holds the rules on a signed-in caller that tenants, roles and users share:
// what a strict caller may do, and the second look that every change takes at its caller.
//
// A nil principal is the application itself, and passes every rule.
package authority
