// Package eventnames lists the events of all Latchkey's modules, whether or not the binary includes them, and has a readable label for each.
package eventnames

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var actions = map[string]string{ //nolint:gosec // These are labels, and no secrets.
	"access_key.create":             "Access key created",
	"access_key.delete":             "Access key deleted",
	"invitation.accept":             "Invitation accepted",
	"invitation.create":             "Invitation sent",
	"invitation.resend":             "Invitation resent",
	"invitation.revoke":             "Invitation revoked",
	"mail.retry":                    "Email retried",
	"mfa.backup_code_used":          "Backup code used",
	"mfa.backup_codes_replaced":     "Backup codes replaced",
	"mfa.disabled":                  "Two-factor authentication disabled",
	"mfa.enabled":                   "Two-factor authentication enabled",
	"mfa.reset":                     "Two-factor authentication reset",
	"oauth.linked":                  "Provider linked",
	"oauth.unlinked":                "Provider unlinked",
	"oidc.authorized":               "Application authorized",
	"oidc.consent_granted":          "Consent granted",
	"oidc.consent_revoked":          "Consent revoked",
	"oidc.revoked":                  "Application access revoked",
	"oidc_client.create":            "Client created",
	"oidc_client.delete":            "Client deleted",
	"oidc_client.update":            "Client updated",
	"passkey.create":                "Passkey added",
	"passkey.delete":                "Passkey deleted",
	"passkey.update":                "Passkey renamed",
	"policy.update":                 "Policy updated",
	"role.assign":                   "Role assigned",
	"role.create":                   "Role created",
	"role.delete":                   "Role deleted",
	"role.permissions.update":       "Role permissions updated",
	"role.remove":                   "Role removed from user",
	"role.update":                   "Role updated",
	"scim.group_changed":            "Group changed by SCIM",
	"scim.user_changed":             "User changed by SCIM",
	"scim_token.create":             "SCIM token created",
	"scim_token.delete":             "SCIM token deleted",
	"session.all_ended":             "All users signed out",
	"session.ended":                 "Session ended",
	"session.reuse_detected":        "Refresh token reuse detected",
	"signing_key.rotate":            "Signing key rotated",
	"sso_connection.create":         "Connection created",
	"sso_connection.delete":         "Connection deleted",
	"sso_connection.test":           "Connection tested",
	"sso_connection.update":         "Connection updated",
	"tenant.create":                 "Tenant created",
	"tenant.delete":                 "Tenant deleted",
	"tenant.update":                 "Tenant updated",
	"user.access_reset":             "Access reset",
	"user.create":                   "User created",
	"user.credentials_removed":      "Credentials removed",
	"user.delete":                   "User deleted",
	"user.email_change_canceled":    "Email change canceled",
	"user.email_change_requested":   "Email change requested",
	"user.email_changed":            "Email address changed",
	"user.email_verified":           "Email address verified",
	"user.export":                   "Users exported",
	"user.impersonated":             "User impersonated",
	"user.import":                   "Users imported",
	"user.locked":                   "User locked",
	"user.logged_in":                "Signed in",
	"user.logged_out":               "Signed out",
	"user.login_failed":             "Sign-in failed",
	"user.password_changed":         "Password changed",
	"user.password_reset_requested": "Password reset link sent",
	"user.reauthenticated":          "Re-authenticated",
	"user.registered":               "User registered",
	"user.unlocked":                 "User unlocked",
	"user.update":                   "User updated",
	"user.verification_sent":        "Verification link sent",
	"webhook.retry":                 "Webhook delivery retried",
}

// resources has the types whose names are not words already.
var resources = map[string]string{
	"mail": "Email", "oidc_client": "Client", "transfer": "Import or export", "user_role": "Role assignment", "webhook": "Webhook delivery",
	"scim_group": "SCIM group", "scim_token": "SCIM token", "sso_connection": "Connection",
}

// Own returns the names of Latchkey's events, in order.
func Own() []string { return slices.Sorted(maps.Keys(actions)) }

// Action returns an event's readable label. For an application's own event, patient.admitted becomes "Patient admitted".
func Action(name string) string { return inWords(actions, name) }

// Resource is [Action] for a resource type.
func Resource(resourceType string) string { return inWords(resources, resourceType) }

var spaces = strings.NewReplacer(".", " ", "_", " ", "-", " ", ":", " ")

func inWords(known map[string]string, name string) string {
	if words, ok := known[name]; ok || name == "" {
		return words
	}
	first, size := utf8.DecodeRuneInString(name)
	return string(unicode.ToUpper(first)) + spaces.Replace(name[size:])
}
