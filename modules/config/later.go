package config

import (
	"path"
	"slices"
)

// later lists the scopes and keys that the standard modules have gained since the first release. That release ignored these
// scopes, and any name that only resembles these keys, so a program may be using such names itself. They get a warning in
// cases where an older name gets an error. A * also matches dots.
var later = []string{
	"captcha", "doctor", "events", "impersonation", "invitation", "mfa", "oidc_provider", "policy", "revocation", "templates",
	"ldap", "saml", "scim", "sso",
	"account.email_code", "auth.reauth_for_account_changes", "oauth.providers.*.native_client_ids", "user.breach_check_url", "user.breach_check_timeout", "user.forbidden_words",
	"http_server.hsts_include_subdomains", "oauth.strict_providers",

	"account.create_after_verification", "account.unverified_expiry", "app.languages", "app.messages_dir", "auth.strict_reauth", "database.max_conn_lifetime",
	"http_server.hsts_max_age", "jobs.poll_interval", "mailer.hello", "mailer.oauth", "oauth.providers.*.token_endpoint_auth_method",
	"oauth.providers.*.icon", "oauth.providers.*.label", "pages.app_url", "pages.dark_logo",
	"rbac.catalogue", "redis.ca_file", "user.strict_passwords", "webhook.endpoints.*.previous_secret",
}

// isLater reports whether a scope or a declared key is in later, or is below something there.
func isLater(key string) bool {
	return slices.ContainsFunc(later, func(pattern string) bool {
		matches, _ := path.Match(pattern+".*", key+".")
		return matches
	})
}
