package config

// These tables hold what other products call our settings. They are used only for suggestions: none of these
// names is ever read, and a setting is suggested only if the program has it.

// otherSectionNames is keyed by a scope or a map.
var otherSectionNames = map[string]string{
	"app":                   "application general site",
	"logger":                "log logs logging",
	"http_server":           "server http https web serve listen listener tls ssl cors proxy",
	"database":              "db postgres postgresql pg sqlite sql mysql datasource storage",
	"redis":                 "cache valkey",
	"mailer":                "smtp mail email mailer_smtp mail_smtp email_smtp courier_smtp notifier_smtp",
	"auth":                  "jwt token tokens session sessions authentication login",
	"user":                  "admin password passwords",
	"account":               "registration signup",
	"rate_limit":            "rate_limiting rate_limiter limits throttle",
	"pages":                 "ui theme branding cookie",
	"passkey":               "webauthn",
	"metrics":               "prometheus",
	"oidc_provider":         "oidc openid idp",
	"oidc_provider.clients": "clients static_clients",
	"oauth.providers":       "providers social sso oauth2 external connectors google github apple microsoft",
	"rbac.roles":            "roles",
	"webhook.endpoints":     "webhooks hooks",
}

// otherKeyNames holds the names that a setting has below any name of its section.
var otherKeyNames = map[string]string{ //nolint:gosec // These are names of settings, not their values.
	"app.secret":                  "key secret_key",
	"http_server.host":            "address addr bind listen interface",
	"http_server.public_url":      "url base_url external_url root_url site_url domain hostname",
	"http_server.trusted_proxies": "proxies trusted trust_proxy",
	"http_server.allow_origins":   "origin origins allowed_origins cors cors_origins",
	"http_server.tls_cert":        "cert certificate cert_file certificate_file cert_path tls_cert_file tls_certificate ssl_cert",
	"http_server.tls_key":         "key key_file key_path private_key tls_key_file ssl_key",
	"database.url":                "dsn uri connection_string host hostname port name database user username password path",
	"database.max_open_conns":     "pool pool_size max_connections",
	"redis.url":                   "uri dsn address addr host port password",
	"mailer.host":                 "server hostname address smtp_host",
	"mailer.port":                 "smtp_port",
	"mailer.username":             "user login smtp_user smtp_username",
	"mailer.password":             "pass smtp_pass smtp_password",
	"mailer.from":                 "sender from_address from_email admin_email",
	"mailer.tls":                  "ssl secure security encryption starttls use_tls",
	"auth.access_token_expiry":    "exp expiry expiration expires_in ttl access_token_ttl",
	"auth.audience":               "aud",
	"auth.issuer":                 "iss",
	"pages.color":                 "colour primary_color",
	"pages.cookie_domain":         "domain",
	"metrics.address":             "addr listen host port",
}

// otherSettingNames holds whole names.
var otherSettingNames = map[string]string{
	"app.name":                    "name site_name",
	"app.secret":                  "secret secret_key jwt_secret session_secret cookie_secret auth_secret encryption_key master_key",
	"app.data_dir":                "data data_path",
	"http_server.host":            "host bind listen address addr",
	"http_server.port":            "port",
	"http_server.public_url":      "url base_url site_url external_url api_external_url root_url app_url app_base_url app_public_url frontend_url domain hostname",
	"http_server.trusted_proxies": "proxies trust_proxy",
	"http_server.allow_origins":   "cors allowed_origins",
	"database.url":                "dsn db",
	"logger.level":                "debug verbose",
	"mailer.from":                 "from default_from_email",
	"user.default_admin_password": "admin_password bootstrap_admin_password initial_admin_password",
	"account.registration":        "disable_signup allow_signup enable_signup allow_registration",
}
