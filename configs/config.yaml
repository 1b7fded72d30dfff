# Every setting, at its default. docs/run/configuration.md explains how settings are found.
# Each key is also an environment variable: http_server.port is LATCHKEY_HTTP_SERVER_PORT.
# A setting marked "Secret" can be read from a file instead: add _file to its key, and give the path.

app:
  # The name shown in emails, on pages and in authenticator apps.
  name: Latchkey
  # The folder that holds the SQLite database and the generated secret.
  data_dir: ./data
  # Secret. Encrypts the keys in the database, and must have at least 32 random characters. With SQLite, one is
  # generated at the first start. With PostgreSQL, you must set it.
  secret:
  # Secret. The old value of app.secret, needed only while you rotate it.
  previous_secret:
  # A folder of message files, such as en.yaml or it.yaml, that change the wording of pages and emails or add a
  # language.
  messages_dir:
  # The languages offered on pages and in emails, such as [de, en]. The first is the default. An empty list offers them
  # all, with English first.
  languages: []

logger:
  # The least severe level that is logged: debug, info, warn or error.
  level: info
  # The format of the log: console, json or auto. With auto, it is console on a terminal and json elsewhere.
  format: auto

http_server:
  # The IP address to listen on. Use 0.0.0.0 to accept connections from other machines.
  host: 127.0.0.1
  # The port to listen on. 0 picks a free port.
  port: 8080
  # The URL at which people reach the server. Links, cookies and passkeys depend on it. The default is
  # http://localhost:<port>.
  public_url:
  # The IP addresses or CIDR ranges of your proxies. X-Forwarded-For is ignored unless it comes from one of them.
  trusted_proxies: []
  # The origins whose pages may call the API from a browser (CORS), such as https://app.example.com, or "*" for any.
  allow_origins: []
  # The path of a PEM certificate. Set it and tls_key to serve HTTPS.
  tls_cert:
  # The path of that certificate's private key, as a PEM file.
  tls_key:
  # How long browsers must use only HTTPS for this host, when public_url is https. 0s sends no Strict-Transport-Security
  # header.
  hsts_max_age: 365d
  # Apply Strict-Transport-Security to every subdomain of this host too.
  hsts_include_subdomains: false
  # Write an entry to the log for each request.
  access_log: true
  # How long a whole request may take to arrive. Its headers get at most 5s of this.
  read_timeout: 15s
  # How long the server may take to handle a request and send the response.
  write_timeout: 1m
  # How long requests in flight may take to finish after SIGTERM.
  shutdown_timeout: 25s

database:
  # Secret. The database to use: postgres://user:password@host:5432/name, or sqlite:path. The default is SQLite in the
  # data folder.
  url:
  # Secret. A URL for the same PostgreSQL database that bypasses any pooler. Migrations and the change feed use it. The
  # default is database.url.
  direct_url:
  # The size of the connection pool. The change feed uses one more connection. SQLite uses at most 8, or 2 for each core
  # if that is more.
  max_open_conns: 20
  # How long a PostgreSQL connection is used before it is replaced, so that connections follow a host name that has
  # moved to another server.
  max_conn_lifetime: 5m

tenant:
  # Reject API requests that have no X-Tenant-ID header, unless a refresh token or tenant_id names the tenant.
  require_header: false

rbac:
  # Your application's permission codes.
  permissions: []
  # Permissions with a name and a description, which the permission catalogue and the console show. Each entry's key is
  # any label without a dot.
  catalogue:
    # read_patients:
    #   code: "patient:read"
    #   name: Read patients
    #   description: See a patient's record and history
  # The roles that every tenant has, in addition to admin and user.
  roles:
    # nurse:
    #   name: Nurse
    #   description: Looks after patients
    #   permissions: ["patient:read", "chart.*"]
    #   is_default: false       # whether new users get this role
    #   self_assignable: false  # whether people may choose it at registration
    #   max_users: 0            # the most users who may hold it; 0 means no limit

user:
  # Create the administrator admin (admin@localhost) the first time that the server starts.
  create_default_admin: true
  # Secret. That administrator's first password, which the password rules do not check. If it is not set, a random one
  # is printed once.
  default_admin_password:
  # The algorithm for password hashes: argon2id or bcrypt. An existing hash is converted at its user's next sign-in.
  password_hash: argon2id
  # The cost of a bcrypt hash, from 4 to 16. Each step doubles the work.
  bcrypt_cost: 12
  # The fewest characters that a new password may have. Common passwords are refused whatever their length.
  min_password_length: 8
  # Require an upper-case letter, a lower-case letter, a digit and a symbol in each new password. Common passwords are
  # refused either way.
  require_password_classes: false
  # Also refuse common words with digits or symbols added, the user's own names and app.name. The hosted pages and the
  # console always apply these rules.
  strict_passwords: false
  # More words for the strict password rules to refuse, such as the names of your company and its products.
  forbidden_words: []
  # The URL of a range service that lists breached passwords, such as https://api.pwnedpasswords.com. A new password
  # that it lists is refused.
  breach_check_url:
  # How long the breach check may take. After that, the password is accepted without it.
  breach_check_timeout: 3s
  # How many passwords are hashed at once. Each takes 19 MiB with argon2id. 0 means one for each core.
  hash_workers: 0
  # How many passwords may wait to be hashed. When the queue is full, requests get 503.
  hash_queue: 256

auth:
  # The iss claim of access tokens.
  issuer: latchkey
  # The aud claim of access tokens.
  audience: latchkey
  # The algorithm that signs access tokens: RS256, ES256 or EdDSA.
  algorithm: RS256
  # How long clients may cache the key set. A new signing key is published for this long before it is used.
  key_set_max_age: 5m
  # How long an access token lasts.
  access_token_expiry: 15m
  # How long a session lasts after its last refresh.
  refresh_token_expiry: 168h
  # How long a session lasts after its last refresh, if the user signed in with "remember".
  remember_expiry: 720h
  # How long after a refresh the used token may be sent again, as by a second tab, without ending the session. Later
  # reuse is treated as theft.
  refresh_race_window: 10s
  # Within refresh_race_window, return the same new refresh token again instead of 401.
  refresh_retry: false
  # What people can sign in with: username, email or both.
  identifiers: [username, email]
  # Refuse sign-in until the user's email address is verified.
  require_verified_email: true
  # Require re-authentication for more changes, and require X-Reauth-Token with a Bearer token even just after sign-in.
  strict_reauth: false
  # Require a recent sign-in or re-authentication before users change their password, email address, username or second
  # factor, or end their other sessions.
  reauth_for_account_changes: false
  # Let GET and HEAD requests send the access token as ?access_token=. This is risky, because proxies and browsers
  # record URLs.
  allow_query_token: false
  # How many wrong passwords in a row lock an account.
  lockout_attempts: 5
  # How long an account stays locked.
  lockout_duration: 15m

policy:
  # Who can create an account: open (anybody), invite (invited people) or closed (nobody). A tenant can override every
  # setting under policy.
  registration: open
  # If this is not empty, only email addresses at these domains can register. *.example.com matches the subdomains of
  # example.com.
  allowed_domains: []
  # The fields that people must fill in to register: username, display_name, first_name, last_name, avatar_url or
  # metadata.KEY.
  required_fields: []
  # The roles whose holders must have a second factor, or "*" for everybody.
  require_mfa: []
  # How long a browser may skip the second factor after passing it once. 0s means never.
  trust_device_for: 0s
  # How long a session lasts from sign-in, however often it is refreshed. 0s means no limit.
  session_max_age: 0s
  # How long a session may go unused before it ends. 0s means no limit.
  session_idle: 0s
  # The most sessions that one user may have. A further sign-in ends their oldest. 0 means no limit.
  max_sessions: 0
  # Send users an email when they sign in from a new IP address.
  sign_in_alerts: false
  # The path of a PNG, JPEG or WebP logo for pages and emails. It overrides pages.logo.
  logo:
  # The path of a PNG, JPEG or WebP logo for pages in dark mode.
  dark_logo:
  # A colour for pages and emails, in quotes, such as "#0f766e". It overrides pages.color.
  color:
  # The language of pages and emails for people whose own is unknown or not offered, as a BCP 47 tag such as pt-BR.
  locale:
  # The https URL of your terms of service. It is linked at registration, and at the foot of pages and emails.
  terms_url:
  # The https URL of your privacy policy. It is linked in the same places as terms_url.
  privacy_url:

mfa:
  # Accept an authenticator app's code only during its own 30 seconds, with no allowance for clock drift.
  strict_totp: false
  # Make new backup codes 24 characters long instead of 10, and never let one be used twice.
  strict_backup_codes: false

impersonation:
  # Let users who have the permission user.impersonate act as other users.
  enabled: false

audit:
  # How long audit log entries are kept. 0s keeps them for ever.
  retention: 0s

account:
  # Let people create their own accounts. If this is false, registration is closed in every tenant.
  registration: true
  # Return the same response to a registration whether or not its email address is taken. The owner of a taken one is
  # told by email.
  conceal_existing_email: false
  # Create the user only when the link in the registration email is used.
  create_after_verification: false
  # Erase a self-registered account that has been neither verified nor signed in to within this time, such as 168h. 0s
  # means never.
  unverified_expiry: 0s
  # Let people sign in with an emailed link.
  magic_link: false
  # Let people sign in with an emailed six-digit code.
  email_code: false
  # The URL of your own page for email verification links, with {token} in it. The default is a hosted page.
  verify_url:
  # The URL of your own page for password reset links, with {token} in it. The default is a hosted page.
  reset_url:
  # The URL of your own page for magic links, with {token} in it. The default is a hosted page.
  magic_link_url:
  # The shortest time between two requested emails of the same kind to one email address.
  mail_cooldown: 1m

invitation:
  # The URL of your own page for invitation links, with {token} in it. The default is a hosted page.
  url:

captcha:
  # The CAPTCHA service: turnstile, hcaptcha or recaptcha. Once it is set, registration and public requests for an email
  # need a CAPTCHA.
  provider:
  # The public site key from the CAPTCHA provider.
  site_key:
  # Secret. The secret key from the CAPTCHA provider.
  secret:
  # The URL at which CAPTCHA tokens are checked. The default is the provider's own.
  verify_url:
  # How long the provider may take to check a token. After that, the request gets 503.
  timeout: 5s
  # The kind of reCAPTCHA key: 2 for the checkbox, or 3 for scores.
  recaptcha_version: 2
  # The lowest reCAPTCHA score that passes, from 0 to 1.
  min_score: 0.5

mailer:
  # The host name of your SMTP server. If it is not set, emails are printed to standard output and not sent.
  host:
  # The SMTP server's port.
  port: 587
  # How the connection is encrypted: starttls, implicit or none.
  tls: starttls
  # The path of a PEM certificate to trust instead of the system's, for a private relay.
  ca_file:
  # The username for a PLAIN or LOGIN login, if the server needs one. With mailer.oauth it is the mailbox, and defaults
  # to the sender's email address.
  username:
  # Secret. The password for mailer.username.
  password:
  # Log in with XOAUTH2 instead of a password. Its keys are token_url, client_id, client_secret and scopes.
  oauth:
    # The token endpoint. For Microsoft 365, it is https://login.microsoftonline.com/TENANT_ID/oauth2/v2.0/token
    token_url:
    # The OAuth application's id.
    client_id:
    # Secret. The OAuth application's secret.
    client_secret:
    # The scopes to request. For Microsoft 365, the default is https://outlook.office365.com/.default.
    scopes: []
  # The host name that Latchkey sends in its SMTP greeting. The default is the host of http_server.public_url.
  hello:
  # The sender of emails, such as "Acme <no-reply@example.com>". It is required when mailer.host is set.
  from:
  # How long one attempt to send an email may take.
  timeout: 20s
  # A folder of email templates that replace the built-in ones of the same name.
  templates_dir:

webhook:
  # How long one attempt to deliver a webhook may take.
  timeout: 15s
  # The endpoints that receive events, by name. Each has a url, a secret and a list of events.
  endpoints:
    # crm:
    #   url: https://crm.example.com/hooks/latchkey  # secret
    #   secret: whsec_...                            # secret
    #   previous_secret: whsec_...                   # secret; signs too while you rotate the secret
    #   events: [user.registered, "role.*"]          # the default is every event

events:
  # The memory for cached tokens, sessions and users, in MiB, rounded up to a multiple of 32. Each 64 MiB holds about
  # 100,000 sessions.
  cache_mib: 64

jobs:
  # How long the delivery logs of emails and webhooks are kept.
  retention: 720h
  # How often each server looks for queued emails and webhooks.
  poll_interval: 250ms

oauth:
  # The full URLs of the pages in your applications to which a social login may return.
  redirect_urls: []
  # Trust social login providers less. A new identity never joins an account that is in use, a sign-in counts as recent
  # only with auth_time, and the issuer and audience must match exactly.
  strict_providers: false
  # The social login providers, by name. Each needs at least a client_id or native_client_ids.
  providers:
    # google:
    #   type: google          # google, github, microsoft, apple or oidc; the default is the entry's name if it is one of these, or else oidc
    #   label:                # its name on buttons and in emails; the default comes from the entry's name
    #   icon:                 # google, github, microsoft, apple, or the path of an image; the default follows the type
    #   issuer:               # required for oidc; for GitHub Enterprise, the server's URL
    #   client_id:
    #   client_secret:        # secret
    #   native_client_ids: []  # the audiences of native apps' ID tokens; a provider with no client_id gets no button
    #   token_endpoint_auth_method:  # client_secret_basic or client_secret_post; the default follows discovery
    #   scopes: []
    #   trust_email: true     # whether an email address that it has verified can match an existing account; true for google, github and apple
    #   team_id:              # Apple takes these three instead of client_secret
    #   key_id:
    #   private_key:          # secret
    #   auth_url:             # these five replace the provider's own endpoints
    #   token_url:
    #   jwks_url:
    #   userinfo_url:
    #   emails_url:

sso:
  # The private IP addresses and ranges that any tenant's single sign-on connection may use for its identity provider or
  # directory.
  allow_outbound: []

oidc_provider:
  # Act as an OpenID Connect provider. If this is false, its routes and pages are removed and its tokens are rejected,
  # but its data is kept.
  enabled: true
  # Require PKCE and the user's consent for every client, let users allow only part of a request, and let only a
  # client's own origins read its tokens.
  strict_clients: false
  # Let any client register itself at /oidc/register, as MCP clients do.
  dynamic_registration: false
  # Let a client's id be the https URL of a metadata document that describes the client.
  metadata_documents: false
  # The private IP addresses and ranges allowed in the jwks_uri and backchannel_logout_uri of a client that an
  # administrator created.
  allow_outbound: []
  # The private IP addresses and ranges allowed for clients that register themselves, and for their metadata documents.
  # Anybody can then make the server call those IP addresses.
  allow_outbound_self_registered: []
  # The clients that are declared in the settings, by client id. Each has its redirect_uris, and either a secret or
  # public: true.
  clients:
    # wiki:
    #   name: Wiki
    #   client_id:            # the default is the key, which is read in lower case
    #   tenant_id: default
    #   secret:               # secret
    #   public: false
    #   first_party: false
    #   redirect_uris: [https://wiki.example.com/callback]
    #   grant_types: [authorization_code, refresh_token]  # also client_credentials and device_code
    #   scopes: []
    #   resources: []
    #   roles: []
    #   post_logout_redirect_uris: []
    #   backchannel_logout_uri:
    #   jwks:                 # JSON, in quotes
    #   jwks_uri:
  # The APIs and MCP servers for which any client may request a token, by name. Each has a url and scopes.
  resources:
    # notes:
    #   url: https://notes.example.com/mcp
    #   scopes: ["notes:read", "notes:write"]

passkey:
  # The domain that passkeys belong to. The default is the host of http_server.public_url. If it changes, every existing
  # passkey stops working.
  rp_id:
  # The origins of your own pages and apps that use passkeys, in addition to that of http_server.public_url.
  origins: []

pages:
  # Where return_to may lead, in addition to the server's own origin. Each entry is the URL of one page, or an origin to
  # allow all of its pages.
  return_urls: []
  # Your application's URL, to which the account pages link back.
  app_url:
  # The path of a PNG, JPEG, WebP or SVG logo for pages and emails. A logo at least twice as wide as it is high is shown
  # instead of app.name. Emails leave out an SVG logo.
  logo:
  # The path of a logo that replaces pages.logo on pages in dark mode.
  dark_logo:
  # The colour of buttons and links on pages and in emails. Write it in quotes.
  color: "#4f46e5"
  # A folder of page templates and stylesheets that replace the built-in ones of the same name.
  templates_dir:
  # A parent domain for the session cookie, so that applications on other hosts receive it. The default is this host
  # alone.
  cookie_domain:
  # The path of the session cookie, so that applications under other paths receive it. The default is the path of
  # http_server.public_url.
  cookie_path:

rate_limit:
  # Apply rate limits. If this is false, all four limits are off.
  enabled: true
  # The limit on wrong passwords, codes and keys from one IP address, as a count and a window of time.
  login: 30/15m
  # The limit on registrations from one IP address.
  register: 20/1h
  # The limit on requests that send an email, from one IP address.
  mail: 20/1h
  # The limit on all other requests from one user, or from one IP address if nobody is signed in.
  default: 600/1m

redis:
  # Secret. The Redis through which replicas share their rate limits: redis://:password@host:6379/0, or rediss:// for
  # TLS. It can name a cluster's node, or Sentinel with ?master_name=NAME.
  url:
  # The path of a PEM certificate to trust instead of the system's, with rediss://.
  ca_file:
  # The text put before every Redis key, so that several installations can share one Redis.
  prefix: "latchkey:"

metrics:
  # The host and port at which /metrics is served, such as 127.0.0.1:9464. It has no access control. If it is not set,
  # metrics are off.
  address:
