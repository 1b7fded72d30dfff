# The recommended settings for a new installation. They are off by default, because an existing client may not expect them.
# docs/run/hardening.md explains each one. Use the file as it is with --config, or copy its lines into your own.
#
# Also set mailer.host, and an https http_server.public_url with no path. Behind a proxy, set http_server.trusted_proxies.
# Create the first administrator with: latchkey user create --email you@example.com --role admin
logger:
  format: json

http_server:
  # Every subdomain of the host in public_url must then serve https.
  hsts_include_subdomains: true

user:
  # Create no administrator with a name that everybody knows.
  create_default_admin: false
  # The API and the commands refuse the same passwords as the hosted pages.
  strict_passwords: true
  # Add the names of your company and its products.
  forbidden_words: []
  # Refuse breached passwords. The first five characters of each new password's SHA-1 hash are sent to this service.
  breach_check_url: https://api.pwnedpasswords.com

auth:
  # More changes need re-authentication, and a Bearer token needs X-Reauth-Token for them even just after sign-in.
  strict_reauth: true
  # Users also re-authenticate before they change their own credentials or end their other sessions.
  reauth_for_account_changes: true
  # Reusing a refresh token ends its session at once, so a client's tabs must take turns to refresh.
  refresh_race_window: 0s

mfa:
  # An authenticator's code works only during its own 30 seconds, so the server's clock must be right.
  strict_totp: true
  # New backup codes are longer, and none can be used twice.
  strict_backup_codes: true

oauth:
  # Users link a second provider themselves, and a provider's sign-in counts as recent only if it says when it happened.
  strict_providers: true

oidc_provider:
  # Every client needs PKCE, and users are asked for consent once even for first-party clients.
  strict_clients: true

policy:
  require_mfa: ["*"]
  # These two limits also end the grants of OpenID Connect clients that have offline_access.
  session_idle: 30m
  session_max_age: 12h
  max_sessions: 20
  sign_in_alerts: true
