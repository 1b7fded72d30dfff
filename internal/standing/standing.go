// Package standing holds what the revocation module tells other services about tokens.
// Package verify links it, so it imports only the standard library.
package standing

import "context"

// Permission is the permission that both routes need.
const Permission = "revocation.read"

// The routes, under /apis/v1.
const (
	IntrospectPath = "/auth/introspect"
	ChangesPath    = "/auth/changes"
)

// TokenIntrospection is the current state of an access token. For an inactive token it holds only Active and the last two fields.
type TokenIntrospection struct {
	Active         bool     `json:"active" doc:"True if the token is valid now. If it is false, the only other fields are settings_id and age_ms."`
	Subject        string   `json:"sub,omitempty" doc:"The user's id. For a client's own token, it is client: followed by the client's id."`
	TenantID       string   `json:"tenant_id,omitempty"`
	SessionID      string   `json:"sid,omitempty" doc:"The id of the token's session or grant."`
	ClientID       string   `json:"client_id,omitempty" doc:"The OpenID Connect client that the token was issued to, if any."`
	AccessKeyID    string   `json:"access_key_id,omitempty" doc:"The access key that opened the session, if any."`
	ImpersonatorID string   `json:"impersonator_id,omitempty" doc:"The id of the administrator who is impersonating the user, if any."`
	Audience       []string `json:"aud,omitempty" doc:"The token's audience."`
	ExpiresAt      int64    `json:"exp,omitempty" doc:"When the token expires, in Unix seconds."`
	Email          string   `json:"email,omitempty" doc:"The user's email address. A token that was issued to a client has it only with the email scope."`
	EmailVerified  *bool    `json:"email_verified,omitempty"`
	Scope          string   `json:"scope,omitempty" doc:"The scopes of a token that was issued to a client, separated by spaces."`
	Roles          []string `json:"roles,omitzero"`
	Permissions    []string `json:"permissions,omitzero" doc:"The permissions that the token has now, which may differ from those in its claims."`
	SettingsID     string   `json:"settings_id" doc:"Identifies the server's token settings. Cache this response only while GET /auth/changes returns the same value."`
	AgeMillis      int64    `json:"age_ms" doc:"The response reflects every change made at least this many milliseconds before the request arrived."`
}

// TokenChanges names what has changed in a tenant since a cursor. It may name something twice, or something whose change concerns no token.
type TokenChanges struct {
	Cursor       string   `json:"cursor" doc:"Send this with the next request, to any replica."`
	Reset        bool     `json:"reset" doc:"If true, drop every cached token. The lists may then be incomplete."`
	Keys         bool     `json:"keys" doc:"If true, fetch the key sets again."`
	Sessions     []string `json:"sessions" doc:"Drop the cached tokens whose sid is in this list."`
	Users        []string `json:"users" doc:"Drop the cached tokens whose sub is in this list."`
	Clients      []string `json:"clients" doc:"Drop the cached tokens whose client_id is in this list."`
	Tokens       []string `json:"tokens" doc:"Drop the cached tokens whose jti is in this list."`
	SettingsID   string   `json:"settings_id" doc:"Identifies the server's token settings. It can differ between servers, for example during a rolling deployment."`
	WaitedMillis int64    `json:"waited_ms" doc:"How many milliseconds the server held the request open."`
	AgeMillis    int64    `json:"age_ms" doc:"The response covers every change made at least this many milliseconds before the wait ended."`
}

// Inspector is provided by the auth module.
type Inspector interface {
	// Inspect returns the current state of one of a tenant's access tokens, whether Latchkey's own or
	// a client's. For any other text, and for a token that is no longer valid, the error is a refusal.
	Inspect(ctx context.Context, tenantID, token string) (TokenIntrospection, error)
	// Settings returns, as text, the settings that Inspect depends on, for comparison with another server's.
	Settings() []string
}
