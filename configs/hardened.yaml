# The settings that we advise for a new installation. They are off by default, because a client written for an earlier release may not expect them.
# docs/run/hardening.md says what each is for. Use the file as it is with --config, or copy its lines into your own.
#
# Also set an https http_server.public_url with no path, mailer.host and, behind a proxy, http_server.trusted_proxies.
# Make the first administrator with: latchkey user create --email you@example.com --role admin
logger:
  format: json

http_server:
  # Every host below that of public_url must serve https.
  hsts_include_subdomains: true

user:
  # There is no account with a known name.
  create_default_admin: false
  # The API and the commands refuse the same passwords as the pages.
  strict_passwords: true
  # Add the names of your company and its products.
  forbidden_words: []
  # Five characters of each new password's hash go to this service.
  breach_check_url: https://api.pwnedpasswords.com

auth:
  # A Bearer token is fresh only with X-Reauth-Token, and more changes need to be fresh.
  strict_reauth: true
  # So do users' changes to their own credentials and other sessions.
  reauth_for_account_changes: true
  # A spent refresh token ends its session at once, so a client's tabs must take turns to refresh.
  refresh_race_window: 0s

mfa:
  # The server's clock must be right.
  strict_totp: true
  strict_backup_codes: true

oauth:
  # Users link a second provider themselves, and a provider's sign-in is fresh only if it says when it happened.
  strict_providers: true

oidc_provider:
  # Every client needs PKCE, and users are asked once about first-party clients too.
  strict_clients: true

policy:
  require_mfa: ["*"]
  # These also end grants with offline_access.
  session_idle: 30m
  session_max_age: 12h
  max_sessions: 20
  sign_in_alerts: true
