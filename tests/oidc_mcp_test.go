package tests

import (
	"runtime"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestMCPClientGoesFromA401ToAToolCall(t *testing.T) {
	Full(t)
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		t.Skip("the server would ignore SSL_CERT_FILE")
	}
	Each(t, func(t *testing.T, env *Env) {
		script, resource := oidcScript(t, "mcp.js"), "http://"+closedPort(t)+"/mcp"
		certFile, keyFile := Certificate(t)
		p := command(t, env.With("user.default_admin_password="+Password,
			"oidc_provider.resources.notes.url="+resource, "oidc_provider.resources.notes.scopes=notes:read,notes:write",
			"oidc_provider.dynamic_registration=true", "oidc_provider.metadata_documents=true",
			"oidc_provider.allow_outbound_self_registered=127.0.0.1/32"), "serve")
		p.cmd.Env = append(p.cmd.Env, "SSL_CERT_FILE="+certFile)
		admin, _, foreign := cast(p.start().listen().Client)

		// The SDK looks for the metadata elsewhere when the issuer has a path.
		issuer := "http://localhost:" + p.port()
		if env.Postgres {
			issuer, admin = issuer+"/t/other", foreign
		}
		passNodeTests(t, script, J{"issuer": issuer, "user": addNotesReader(admin), "resource": resource, "certFile": certFile, "keyFile": keyFile}, 2)
	})
}
