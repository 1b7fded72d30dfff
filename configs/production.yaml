# A starting point for replicas behind a proxy that terminates TLS. Change every example.com,
# and the proxy's IP range. The server does not start until the five secret files exist.

app:
  name: Example
  secret_file: /run/secrets/latchkey_secret

logger:
  format: json

http_server:
  host: 0.0.0.0
  public_url: https://auth.example.com
  # List only your proxy. Any IP address in this list can claim to be any client.
  trusted_proxies: [192.0.2.0/24]
  allow_origins: [https://app.example.com]

database:
  url_file: /run/secrets/latchkey_database_url

redis:
  url_file: /run/secrets/latchkey_redis_url

user:
  # Without this, the first administrator's password is printed, and may end up in your collected logs.
  default_admin_password_file: /run/secrets/latchkey_admin_password

auth:
  issuer: https://auth.example.com

mailer:
  host: smtp.example.com
  username: latchkey
  password_file: /run/secrets/latchkey_smtp_password
  from: Example <no-reply@example.com>

metrics:
  # This port has no access control, so keep it off the internet.
  address: 0.0.0.0:9464

audit:
  retention: 730d
