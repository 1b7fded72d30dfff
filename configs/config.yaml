# Every setting, with its default. docs/run/configuration.md says how settings are found.
# http_server.port is LATCHKEY_HTTP_SERVER_PORT in the environment, and so on for every key.
# A setting marked "secret" can come from a file instead: add _file to its key.

app:
  # Shown in mail, on pages and in authenticator apps.
  name: Latchkey
  # Holds the SQLite database and the generated secret.
  data_dir: ./data
  # Secret. At least 32 random characters; it encrypts the keys in the database.
  # With SQLite one is made on first start. With PostgreSQL it is required.
  secret:
  # Secret. The secret before this one, while you rotate it.
  previous_secret:
  # A folder of files such as en.yaml or it.yaml, which change words on the pages and in mail, or add a language.
  messages_dir:
  # The languages of pages and mail, such as [de, en]. The first is the default. Empty offers them all, with English first.
  languages: []

logger:
  # debug, info, warn or error
  level: info
  # console, json, or auto for console on a terminal and json elsewhere
  format: auto

http_server:
  # 0.0.0.0 listens on all addresses.
  host: 127.0.0.1
  # 0 picks a free one.
  port: 8080
  # The URL by which people reach the server. The default is http://localhost:<port>.
  public_url:
  # Addresses or ranges of the proxies whose X-Forwarded-For is believed.
  trusted_proxies: []
  # Origins whose pages may call the API, such as https://app.example.com, or "*".
  allow_origins: []
  # PEM files. Set both to serve HTTPS.
  tls_cert:
  tls_key:
  # How long browsers keep to HTTPS, where public_url is https. 0s sends no Strict-Transport-Security.
  hsts_max_age: 365d
  # Makes that header cover every host below this one too.
  hsts_include_subdomains: false
  # Log each request.
  access_log: true
  # For a whole request to arrive. Its headers get at most 5s of this.
  read_timeout: 15s
  # For the answer to be worked out and sent.
  write_timeout: 1m
  # For requests in flight to finish after SIGTERM.
  shutdown_timeout: 25s

database:
  # Secret. postgres://user:password@host:5432/name, or sqlite:path.
  # The default is SQLite in the data folder.
  url:
  # Secret. The same PostgreSQL without a pooler in between, for migrations and
  # the change feed. The default is url.
  direct_url:
  # The size of the pool. The change feed takes one more. SQLite uses at most 8, or 2 for each core if that is more.
  max_open_conns: 20
  # How long a connection to PostgreSQL is used before it is replaced, so that all follow an address that has moved.
  max_conn_lifetime: 5m

tenant:
  # Refuse API requests without X-Tenant-ID, unless a refresh token or tenant_id names the tenant.
  require_header: false

rbac:
  # Permission codes of your application.
  permissions: []
  # Permissions with a name and a description, for the catalogue and the console. An entry's key is any label without a dot.
  catalogue:
    # read_patients:
    #   code: "patient:read"
    #   name: Read patients
    #   description: See a patient's record and history
  # Roles that every tenant has, beside admin and user.
  roles:
    # nurse:
    #   name: Nurse
    #   description: Looks after patients
    #   permissions: ["patient:read", "chart.*"]
    #   is_default: false       # given to new users
    #   self_assignable: false  # may be chosen at registration
    #   max_users: 0            # 0 for no limit

user:
  # Make admin / admin@localhost the first time that the server starts.
  create_default_admin: true
  # Secret. With none, a random one is printed once. It is not held to the rules below.
  default_admin_password:
  # argon2id or bcrypt. Stored hashes are upgraded at sign-in.
  password_hash: argon2id
  # From 4 to 16. Each step doubles the work.
  bcrypt_cost: 12
  # Common passwords are refused whatever these two say.
  min_password_length: 8
  # Require an upper-case letter, a lower-case letter, a digit and a symbol.
  require_password_classes: false
  # Also refuse common words with digits or symbols added, the user's own names and app.name. The pages and the console always do.
  strict_passwords: false
  # More words for those rules to refuse, such as the names of your company and its products.
  forbidden_words: []
  # A range service that lists breached passwords, such as https://api.pwnedpasswords.com. New passwords that it lists are refused.
  breach_check_url:
  # How long that service may take. After that, the password is let through.
  breach_check_timeout: 3s
  # Passwords hashed at once, each taking 19 MiB under argon2id. 0 is one for each core.
  hash_workers: 0
  # Passwords that may wait for a worker. Past that, requests get 503.
  hash_queue: 256

auth:
  # The iss and aud of access tokens.
  issuer: latchkey
  audience: latchkey
  # RS256, ES256 or EdDSA
  algorithm: RS256
  # How long clients may cache the key set. A new key is published this long before it signs.
  key_set_max_age: 5m
  # How long an access token lasts.
  access_token_expiry: 15m
  # A session ends this long after its last refresh.
  refresh_token_expiry: 168h
  # The same, for a sign-in with "remember".
  remember_expiry: 720h
  # A spent refresh token that comes back within this is a second tab, and later a thief.
  refresh_race_window: 10s
  # Within that window, answer with the same successor instead of 401.
  refresh_retry: false
  # What people may sign in with.
  identifiers: [username, email]
  # Refuse sign-in until the address is verified.
  require_verified_email: true
  # Count a Bearer token as fresh only with X-Reauth-Token, and ask for freshness before more changes.
  strict_reauth: false
  # Ask for a fresh session before users change their password, email address, username or second factor, or end their other sessions.
  reauth_for_account_changes: false
  # Let GET and HEAD carry the token as ?access_token=. Proxies and browsers keep URLs.
  allow_query_token: false
  # Wrong passwords in a row that lock an account, and for how long.
  lockout_attempts: 5
  lockout_duration: 15m

policy:
  # Who may make an account: open, invite or closed. A tenant can override each of the settings under policy.
  registration: open
  # If any are listed, only email addresses at these domains can register. *.example.com stands for those below it.
  allowed_domains: []
  # What people must give when they register: username, display_name, first_name, last_name, avatar_url or metadata.KEY.
  required_fields: []
  # The roles whose holders need a second factor, or "*" for everybody.
  require_mfa: []
  # How long a browser that has passed the second factor may skip it.
  trust_device_for: 0s
  # A session ends this long after it was opened, however often it is refreshed. 0s is no limit.
  session_max_age: 0s
  # A session ends when it has not been used for this long. 0s is no limit.
  session_idle: 0s
  # Past this many sessions, a user's sign-in ends their oldest. 0 is no limit.
  max_sessions: 0
  # Mail users when they sign in from a new IP address.
  sign_in_alerts: false
  # The path of a PNG, JPEG or WebP file, for pages and mail. It takes the place of pages.logo.
  logo:
  # The same, for pages in dark mode.
  dark_logo:
  # A colour in quotes, such as "#0f766e", for pages and mail. It takes the place of pages.color.
  color:
  # A BCP 47 tag, such as pt-BR. It is the language of pages and mail for people whose own is unknown or not offered.
  locale:
  # The https URL of the terms of service, which is linked at registration and below pages and mail.
  terms_url:
  # The same for the privacy policy.
  privacy_url:

mfa:
  # Accept an authenticator's code only in its own 30 seconds, with no allowance for clock drift.
  strict_totp: false
  # Make new backup codes 24 characters long in place of 10, and never let one be used twice.
  strict_backup_codes: false

impersonation:
  # Let holders of user.impersonate act as other users.
  enabled: false

audit:
  # Entries older than this are deleted. 0s keeps them for ever.
  retention: 0s

account:
  # Let people make their own accounts.
  registration: true
  # Answer every registration alike, and tell the owner of a taken address by mail.
  conceal_existing_email: false
  # Make no user until the link in the registration's mail is used.
  create_after_verification: false
  # Erase a self-registered account that is neither verified nor signed in to within this time, such as 168h. 0 is never.
  unverified_expiry: 0s
  # Let people sign in by a mailed link.
  magic_link: false
  # Let people sign in by a mailed six-digit code.
  email_code: false
  # Where mailed links lead, with {token} in each. The defaults are pages under public_url.
  verify_url:
  reset_url:
  magic_link_url:
  # The least time between two requested mails of one kind to one address.
  mail_cooldown: 1m

invitation:
  # Where a mailed invitation leads, with {token} in it. The default is a page under public_url.
  url:

captcha:
  # turnstile, hcaptcha or recaptcha. Registration and public requests for mail then need a CAPTCHA.
  provider:
  # The public key from the provider.
  site_key:
  # The secret key from the provider.
  secret:
  # Where tokens are checked. The default is the provider's own address.
  verify_url:
  # How long the provider may take. After that, the request gets 503.
  timeout: 5s
  # The kind of reCAPTCHA key: 2 for the checkbox, or 3 for scores.
  recaptcha_version: 2
  # The lowest reCAPTCHA score that passes, from 0 to 1.
  min_score: 0.5

mailer:
  # With no host, mail is printed to standard output.
  host:
  # The mail server's port.
  port: 587
  # starttls, implicit or none
  tls: starttls
  # A PEM certificate to trust in place of the system's, for a private relay.
  ca_file:
  # For PLAIN or LOGIN, if the server asks. With oauth it is the mailbox, and the default is the sender's address.
  username:
  # Secret. Goes with username.
  password:
  # Logs in by XOAUTH2 in place of a password, with token_url, client_id, client_secret and scopes.
  oauth:
    # For Microsoft 365: https://login.microsoftonline.com/TENANT_ID/oauth2/v2.0/token
    token_url:
    # The application's id.
    client_id:
    # Secret. Goes with client_id.
    client_secret:
    # The default for Microsoft 365 is https://outlook.office365.com/.default.
    scopes: []
  # The name with which to greet the mail server. The default is the host of http_server.public_url.
  hello:
  # Required with a host, such as "Acme <no-reply@example.com>".
  from:
  # For one whole attempt.
  timeout: 20s
  # A folder of templates that replace the built-in ones.
  templates_dir:

webhook:
  # For one whole attempt.
  timeout: 15s
  # By name, each with url, secret and events.
  endpoints:
    # crm:
    #   url: https://crm.example.com/hooks/latchkey  # secret
    #   secret: whsec_...                            # secret
    #   previous_secret: whsec_...                   # secret; also signs, during a rotation
    #   events: [user.registered, "role.*"]          # the default is all

events:
  # The memory for cached tokens, sessions and users, in MiB, rounded up to a
  # multiple of 32. Each 64 holds about 100,000 sessions.
  cache_mib: 64

jobs:
  # How long the logs of mail and webhooks are kept.
  retention: 720h
  # How often each server looks for queued mail and webhooks.
  poll_interval: 250ms

oauth:
  # The pages of your apps to which a provider's sign-in may return, each in full.
  redirect_urls: []
  # A provider joins no account that is in use, is recent only with auth_time, and must match its issuer and audience exactly.
  strict_providers: false
  # By name, each with at least a client_id or native_client_ids.
  providers:
    # google:
    #   type: google          # google, github, microsoft, apple or oidc; the default is the name, else oidc
    #   label:                # what buttons and mail call it; the default comes from the name
    #   icon:                 # google, github, microsoft, apple, or the path of an image; the default follows the type
    #   issuer:               # required for oidc; the server's address for GitHub Enterprise
    #   client_id:
    #   client_secret:        # secret
    #   native_client_ids: []  # the audiences of native apps' ID tokens; with no client for browsers, the provider gets no button
    #   token_endpoint_auth_method:  # client_secret_basic or client_secret_post; the default follows discovery
    #   scopes: []
    #   trust_email: true     # may its verified addresses find existing accounts? True for google, github and apple
    #   team_id:              # these three are Apple's, in place of client_secret
    #   key_id:
    #   private_key:          # secret
    #   auth_url:             # these five replace the provider's own endpoints
    #   token_url:
    #   jwks_url:
    #   userinfo_url:
    #   emails_url:

sso:
  # Private addresses and ranges at which any tenant's connection may have its identity provider or directory.
  allow_outbound: []

oidc_provider:
  # False removes the provider's routes and pages, and refuses its tokens. Its data stays.
  enabled: true
  # Every client needs PKCE and a consent, users may allow part of a request, and only a client's own origins read its tokens.
  strict_clients: false
  # Lets any client register itself at /oidc/register, as MCP clients do.
  dynamic_registration: false
  # Lets a client use as its id the https URL of a document that describes it.
  metadata_documents: false
  # Private addresses and ranges at which an administrator's client may have its jwks_uri and backchannel_logout_uri.
  allow_outbound: []
  # The same for clients that register themselves, and for their documents. Anybody can then make the server call those addresses.
  allow_outbound_self_registered: []
  # By client id, each with its redirect_uris and either a secret or public: true.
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
  # The APIs and MCP servers that any client may name. By name, each with url and scopes.
  resources:
    # notes:
    #   url: https://notes.example.com/mcp
    #   scopes: ["notes:read", "notes:write"]

passkey:
  # The domain that passkeys belong to. The default is the host of http_server.public_url. Changing it strands every passkey.
  rp_id:
  # The origins of your own pages and apps that use passkeys, beside that of http_server.public_url.
  origins: []

pages:
  # Where return_to may lead, beside the server's own origin: an origin for all of its pages, or the URL of one page.
  return_urls: []
  # Your application's URL, to which the account pages link back.
  app_url:
  # The path of a PNG, JPEG, WebP or SVG file, for pages and mail. A wordmark takes the place of app.name. Mail leaves out an SVG file.
  logo:
  # The same, to take the logo's place on pages in dark mode.
  dark_logo:
  # The colour of buttons and links, on pages and in mail, in quotes.
  color: "#4f46e5"
  # A folder of templates and stylesheets that replace the built-in ones of the same name.
  templates_dir:
  # Widens the session cookie to a parent domain, for applications on other hosts. The default is this host alone.
  cookie_domain:
  # Widens it to other paths. The default is the path of http_server.public_url.
  cookie_path:

rate_limit:
  # Switches every limit.
  enabled: true
  # A count and a window: failed passwords, codes and keys from one address.
  login: 30/15m
  # Registrations from one address.
  register: 20/1h
  # Requests for mail from one address.
  mail: 20/1h
  # Every other request, of one user or else one address.
  default: 600/1m

redis:
  # Secret. redis://:password@host:6379/0, or rediss://. With it, replicas share their rate limits. It may name a cluster's node, or Sentinel with ?master_name=NAME.
  url:
  # A PEM certificate to trust in place of the system's, with rediss://.
  ca_file:
  # Put before every key, so that several installations can share one Redis.
  prefix: "latchkey:"

metrics:
  # Where /metrics listens, such as 127.0.0.1:9464. It has no access control. The default is nowhere.
  address:
