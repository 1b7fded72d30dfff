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
