# Latchkey's settings. To change one, remove the "# " before it, and then run "config check".
# "config print" lists every setting. Each can also come from the environment:
# http_server.port is LATCHKEY_HTTP_SERVER_PORT. Put passwords and colours in quotes.

app:
  # Shown in emails, on pages and in authenticator apps.
  # name: My application
  # Holds the SQLite database and the generated secret.
  # data_dir: ./data
  # PostgreSQL needs a secret. Make one with: openssl rand -base64 32
  # secret_file: /run/secrets/latchkey_secret

http_server:
  # The default, 127.0.0.1, takes requests from this machine only.
  # host: 0.0.0.0
  # port: 8080
  # The URL at which people reach the server. Cookies and the links in emails depend on it.
  # public_url: https://auth.example.com
  # The IP addresses of your reverse proxy, if you have one.
  # trusted_proxies: [127.0.0.1]
  # The origins whose pages may call the API.
  # allow_origins: [https://app.example.com]

database:
  # The default is SQLite in the data folder.
  # url: "postgres://latchkey:password@localhost:5432/latchkey"

mailer:
  # With no host, emails are printed and not sent.
  # host: smtp.example.com
  # port: 587
  # username: latchkey
  # password: "password"
  # from: My application <no-reply@example.com>
