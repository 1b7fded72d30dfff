package tests

import (
	"slices"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// mistakesOf runs a command that must refuse its settings, and returns the key that each line starts with, sorted.
func mistakesOf(t *testing.T, p *process) (keys []string) {
	t.Helper()
	p.start().wait(1)
	for line := range strings.Lines(p.stderr.String()) {
		if mistake, ok := strings.CutPrefix(line, "latchkey: "); ok {
			keys = append(keys, strings.TrimRight(strings.Fields(strings.TrimPrefix(mistake, "unknown setting "))[0], ":;"))
		}
	}
	t.Log(p.stderr.String())
	slices.Sort(keys)
	return keys
}

func TestLookingForMoreMistakesInventsNone(t *testing.T) {
	t.Parallel()
	fromEnv := map[string]string{"http_server.prot": "1", "oauth.providers.github.client_id": "a", "oauth.providers.github.client_secret": "b"}
	Equal(t, "mistakes", mistakesOf(t, command(t, fromEnv, "config", "check")), []string{"LATCHKEY_HTTP_SERVER_PROT"})

	// Every setting that takes entries by name. YAML reads the name 0123 as the number 83.
	file := WriteFile(t, "c.yaml", `
metrics: {address: nowhere}
oauth: {providers: {github: {client_id: a, client_secret: b}, corp: {issuer: "https://id.example.com", client_id: a, trust_email: true}}}
rbac: {roles: {nurse: {permissions: ["patient:read"]}}, catalogue: {0123: {code: "patient:read"}}}
webhook: {endpoints: {crm: {url: "https://crm.example.com", secret: whsec_YSBzZWNyZXQgdGhhdCBvbmx5IHRlc3RzIHVzZQ==}}}
oidc_provider:
  clients: {wiki: {public: true, redirect_uris: ["https://wiki.example.com/in"]}}
  resources: {notes: {url: "https://notes.example.com", scopes: ["notes:read"]}}
`)
	for _, args := range []string{"config check", "serve"} {
		Equal(t, "mistakes of "+args, mistakesOf(t, command(t, nil, append(strings.Fields(args), "--config", file)...)), []string{"metrics.address"})
	}
	doctor := command(t, nil, "doctor", "--config", file).start()
	doctor.wait(1)
	Contains(t, doctor.stderr.String(), "found 1 failure and")
}

func TestAnUnknownKeyInALaterScopeIsAWarning(t *testing.T) {
	t.Parallel()
	settings := map[string]string{"doctor.url": "x", "revocation.url": "x", "oidc_provider.url": "x", "redis2.ca_file": "x"}
	file := WriteFile(t, "c.yaml", "doctor: {name: x}\nrevocation: x\noidc_provider: {enabeld: false, clients: [a]}")
	p := command(t, settings, "config", "check", "--config", file)
	Contains(t, p.succeeds(), "with 8 warnings")
	Contains(t, p.stderr.String(), "LATCHKEY_OIDC_PROVIDER_URL is ignored", "mean oidc_provider.enabled?", "takes entries by name", "mean LATCHKEY_REDIS_CA_FILE?")
	command(t, settings, "config", "check", "--strict").start().wait(1)

	settings["console.url"], settings["redis2.url"] = "x", "x"
	Equal(t, "mistakes", mistakesOf(t, command(t, settings, "config", "check")), []string{"LATCHKEY_CONSOLE_URL", "LATCHKEY_REDIS2_URL"})
}

func TestAModulesMistakesComeTogether(t *testing.T) {
	t.Parallel()
	const sender = "host: mail.invalid, from: a@example.com, "
	for _, c := range []struct{ scope, settings, want string }{
		{"mailer", `host: "mail.invalid:587", username: ada, ca_file: nope, templates_dir: nope`, "ca_file from host templates_dir username"},
		{"mailer", sender + "tls: none, port: 25, hello: a b, password: p, oauth: {token_url: x}", "hello oauth oauth oauth.token_url tls"},
		{"mailer", "templates_dir: mail", "templates_dir templates_dir templates_dir"},
		{"http_server", "host: a/b, tls_key: k, allow_origins: [a, b], trusted_proxies: [a, b]", "allow_origins allow_origins host tls_cert trusted_proxies trusted_proxies"},
		{"oauth", "redirect_urls: [a, b], providers: {google: {auth_url: a, token_url: b}}",
			"providers.google.auth_url providers.google.client_id providers.google.client_secret providers.google.token_url redirect_urls redirect_urls"},
		{"webhook", `endpoints: {a: {events: ["a b", "c d"]}}`, "endpoints.a.events endpoints.a.events endpoints.a.secret endpoints.a.url"},
		{"oidc_provider", `allow_outbound: [a, b], resources: {a: {scopes: ["a b"]}}`, "allow_outbound allow_outbound resources.a.scopes resources.a.url"},
		{"pages", "return_urls: [a, b], color: blue, logo: nope, templates_dir: pages", "color logo return_urls return_urls templates_dir templates_dir templates_dir"},
		{"redis", "url: x, ca_file: nope", "ca_file url"},
		{"rbac", `permissions: ["a b", "c d"], roles: {admin: {name: A}, b: {permissions: ["a b"]}}, catalogue: {a: {name: A}}`, "catalogue.a permissions permissions roles.admin roles.b"},
		{"account", "verify_url: a, reset_url: b", "reset_url verify_url"},
		{"passkey", "rp_id: a/b, origins: [a, b]", "origins origins rp_id"},
		{"rate_limit", "login: a, mail: b", "login mail"},

		// Setting one of these aside leaves another setting alone, or missing.
		{"mailer", sender + "username: ada, oauth: {token_url: x, client_id: a, client_secret: b}", "oauth.token_url"},
		{"mailer", sender + `oauth: {token_url: "https://id.invalid", client_id: a, client_secret_file: nope}`, "oauth.client_secret"},
		{"oauth", "providers: {apple: {client_id: a, private_key: b, team_id: c, key_id: d}}", "providers.apple.private_key"},
		{"oauth", "providers: {work: {type: gogle, client_id: a, client_secret: b}}", "providers.work.type"},
		{"oauth", `providers: {work: {issuer: "https://id.invalid", client_id: a, client_secret_file: nope, token_endpoint_auth_method: client_secret_post}}`, "providers.work.client_secret"},
	} {
		var want []string
		for key := range strings.FieldsSeq(c.want) {
			want = append(want, c.scope+"."+key)
		}
		p := inFolder(t, command(t, nil, "config", "check"), "config.yaml", c.scope+": {"+c.settings+"}",
			"mail/stray.txt", "x", "mail/verify_email.txt", "No subject", "mail/reset_password.txt", "No subject",
			"pages/stray.html", "x", "pages/layout.html", "{{", "pages/login.html", "{{")
		Equal(t, c.settings, mistakesOf(t, p), want)
	}
}

func TestABadCertificateLeavesPublicURLInForce(t *testing.T) {
	t.Parallel()
	settings := map[string]string{
		"http_server.tls_cert": "nope", "http_server.tls_key": "nope", "http_server.public_url": "https://auth.example.com", "pages.cookie_domain": "example.com",
	}
	Equal(t, "mistakes", mistakesOf(t, command(t, settings, "config", "check")), []string{"http_server.tls_cert"})
	settings["pages.cookie_domain"] = "example.org"
	Equal(t, "mistakes", mistakesOf(t, command(t, settings, "config", "check")), []string{"http_server.tls_cert", "pages.cookie_domain"})
}

func TestAFileThatIsNotReadIsWarnedOf(t *testing.T) {
	t.Parallel()
	const asJSON, asYAML = `{"http_server": {"port": 1}, "mailer": {"password": "hunter2"}}`, "oauth: {providers: {github: {client_secret: hunter2}}}"
	for _, c := range []struct{ path, text, want string }{
		{"config.json", asJSON, "config.json is not read; name it with --config"},
		{"configs/config.json", "\uFEFF" + asJSON, "configs/config.json is not read"},
		{"config.toml", "[app]\nsecret_file = 'hunter2'", "config.toml is not read; write its settings as YAML"},
		{"latchkey.toml", "hunter2", "latchkey.toml is not read"},
		{"configs/latchkey.yml", "", "configs/latchkey.yml is not read"},
		{"settings.yaml", asYAML, "settings.yaml is not read"},
		{"Config.yaml", "", "Config.yaml "}, // Where names have no case, it is read.
		{".env", "A=b\r\nexport LATCHKEY_APP_SECRET=hunter2\r\nLATCHKEY_DB_URL = 'hunter2'\r\nLATCHKEY_APP_NAME=x", ".env is not read, and the environment lacks its LATCHKEY_APP_SECRET, LATCHKEY_DB_URL;"},
		{"configs/.env", "LATCHKEY_CONFIG=hunter2", "lacks its LATCHKEY_CONFIG;"},

		{"config.json", `{"app": {"name": "Shop"}, "theme": "dark", "currency": "EUR"}`, ""},
		{"config.json", "{}", ""},
		{"config.toml", "baseURL = 'hunter2'", ""},
		{"settings.yaml", "not: [even YAML", ""},
		{"config.json/inside", asJSON, ""},
		{".env", "APP_SECRET=hunter2\n# LATCHKEY_APP_SECRET=x\nLATCHKEY_MAILER_HOST=\nLATCHKEY_MAILER_FROM=''\nLATCHKEY_APP_NAME=x\nLATCHKEY_VERSION=1\nLATCHKEY_TEST_REDIS=x", ""},
	} {
		p := inFolder(t, command(t, map[string]string{"app.name": "Acme"}, "config", "check"), c.path, c.text)
		said := p.succeeds() + p.stderr.String()
		Contains(t, said, c.want)
		Lacks(t, c.path, said, "hunter2")
		if c.want == "" {
			Equal(t, "what is said of "+c.path, said, "The settings are valid; no file was read\n")
		}
	}
	inFolder(t, command(t, nil, "config", "check", "--strict"), "config.json", asJSON).start().wait(1)
	inFolder(t, command(t, nil, "config", "check", "--strict"), "config.json", asJSON, "config.yaml", "").succeeds()
	inFolder(t, command(t, nil, "config", "check", "--strict", "--config", "config.json"), "config.json", `{"app": {"name": "Acme"}}`).succeeds()
}
