package http_server

import (
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

const introduction = "This API signs users in, and manages their accounts, roles and tenants.\n\n" +
	"**Authentication.** Sign in with `POST /apis/v1/auth/login`, and send the response's `token.access_token` in the header " +
	"`Authorization: Bearer <token>`. When it expires, send `token.refresh_token` to `POST /apis/v1/auth/refresh` for a new pair. " +
	"Each route says whether it needs a token or a permission.\n\n" +
	"**Tenants.** The header `X-Tenant-ID` chooses the tenant. Leave it out if you have only one set of users.\n\n" +
	"**Requests.** A body is JSON or form-encoded. Unknown fields are ignored, and an update changes only the fields that it names. " +
	"Times are in RFC 3339 format. In the examples, replace a value in capital letters with one from an earlier response.\n\n" +
	"**Errors.** Every error has a stable `code` for your program, and a message in `error` for people. " +
	"If fields are invalid, `details` lists them. Retry after a 429 or a 503, and do not sign the user out."

// group describes the routes that share a tag.
type group struct{ tag, title, description string }

// groups is in the order in which a reader needs them. A tag never changes, because generated clients name their classes after it.
var groups = []group{
	{"auth", "Authentication", "Register, sign in by any method, refresh and check tokens, recover an account, and sign out."},
	{"me", "Your account", "The signed-in user's own profile, credentials and sessions."},
	{"user", "Users", "Manage a tenant's users, with their roles, credentials and sessions."},
	{"session", "All sessions", "Sign a whole tenant out."},
	{"invitation", "Invitations", "Invite people to a tenant by email."},
	{"role", "Roles", "Manage roles, and the permissions that they grant."},
	{"permission", "Permissions", "List the permissions that a role can grant."},
	{"tenant", "Tenants", "Manage tenants. These routes work only for users of the default tenant."},
	{"policy", "Policy", "A tenant's rules for registration, second factors and sessions."},
	{"oidc", "OpenID Connect clients", "Manage the applications that sign users in through the OpenID Connect provider."},
	{"sso", "Single sign-on", "Manage a tenant's connections to its company's identity provider or directory."},
	{"scim", "SCIM tokens", "Manage the tokens with which a directory provisions users."},
	{"audit-log", "Audit log", "Search the record of sign-ins and changes."},
	{"mail-log", "Email log", "See which emails were sent, and retry one."},
	{"webhook-deliverie", "Webhook log", "See which webhooks were delivered."},
	{"webhook-delivery", "Webhook retries", "Retry a webhook's delivery."},
	{"server", "Server", "Health checks, the public signing keys and this document."},
}

// describeGroups lists the tags that are in use. A composer's own come last.
func describeGroups(used map[string]bool) (tags openapi3.Tags) {
	for _, g := range groups {
		if used[g.tag] {
			tags = append(tags, &openapi3.Tag{Name: g.tag, Description: g.description, Extensions: map[string]any{"x-displayName": g.title}})
		}
	}
	for _, tag := range slices.Sorted(maps.Keys(used)) {
		if tags.Get(tag) == nil {
			tags = append(tags, &openapi3.Tag{Name: tag})
		}
	}
	return tags
}

func describeAccess(access Access) string {
	switch access {
	case Public:
		return "This route is public."
	case SignedIn:
		return "This route needs an access token."
	case Fresh:
		return "This route needs the access token of a user who has just signed in or re-authenticated."
	}
	permission, _ := access.Permission()
	if access == SelfOr(permission) {
		return "This route needs the permission `" + permission + "`, unless `id` is the caller's own."
	}
	return "This route needs the permission `" + permission + "`."
}
