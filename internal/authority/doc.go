// Package authority holds the rules about a signed-in caller that tenants, roles and users share: what
// a caller may do under auth.strict_reauth, and the second check that every change makes of its caller.
//
// A nil principal is the application itself, and passes every rule.
package authority
