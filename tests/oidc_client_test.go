package tests

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	. "github.com/latchkey/latchkey/internal/apptest"
)

var oidcScripts = sync.OnceValues(func() (string, error) { return installed("oidc") })

// installed copies a folder of testdata, and installs its packages there.
func installed(name string) (string, error) {
	folder := filepath.Join(binaries, name+"-scripts")
	if err := os.CopyFS(folder, os.DirFS("testdata/"+name)); err != nil {
		return "", err
	}
	npm := exec.Command("npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline", "--engine-strict")
	npm.Dir = folder
	if out, err := npm.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, out)
	}
	return folder, nil
}

// oidcScript returns the path of a script in testdata/oidc, ready to run.
func oidcScript(t *testing.T, name string) string {
	t.Helper()
	folder, err := oidcScripts()
	if err != nil {
		Missing(t, "npm cannot install the packages of testdata/oidc: "+err.Error())
	}
	return filepath.Join(folder, name)
}

// passNodeTests runs a script of node:test cases, which reads input from the variable INPUT.
func passNodeTests(t *testing.T, script string, input J, cases int) {
	t.Helper()
	data, err := json.Marshal(input)
	Must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	node := exec.CommandContext(ctx, tool(t, "node"), "--test-reporter=tap", script)
	node.Env = append(os.Environ(), "INPUT="+string(data))
	Contains(t, output(t, node), fmt.Sprintf("\n# pass %d\n# fail 0\n", cases))
}

// addNotesReader makes a user who holds notes:read, and describes them for a script.
func addNotesReader(admin *Session) J {
	admin.T.Helper()
	const email, name = "grace@example.com", "Grace Hopper"
	admin.Post("/role", J{"key": "reader", "permissions": []string{"notes:read"}}).Want(201)
	made := admin.Post("/user", J{"email": email, "display_name": name, "password": Password, "roles": []string{"reader"}}).Want(201)
	return J{"id": made.Text("user.id"), "email": email, "name": name, "password": Password}
}

func TestOpenIDClient(t *testing.T) {
	Full(t)
	// Nothing connects to these.
	const resource, callback, signedOut = "https://api.example/notes", "https://app.example/callback", "https://app.example/signed-out"
	Each(t, func(t *testing.T, env *Env) {
		script := oidcScript(t, "client.js")
		private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		Must(t, err)
		key := jose.JSONWebKey{Key: private, KeyID: "first", Algorithm: "ES256", Use: "sig"}
		jwks, err := json.Marshal(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{key.Public()}})
		Must(t, err)

		type list = []string
		grants := list{"authorization_code", "refresh_token", "client_credentials"}
		clients := map[string]J{
			"web": {"name": "Notes on the web", "redirect_uris": list{callback}, "scopes": list{"notes:read", "notes:write"}},
			"cli": {"name": "Notes in a terminal", "public": true, "redirect_uris": list{"http://127.0.0.1/callback"},
				"grant_types": list{"authorization_code", "refresh_token", "urn:ietf:params:oauth:grant-type:device_code"}},
			"own": {"name": "Our own", "first_party": true, "redirect_uris": list{callback}, "post_logout_redirect_uris": list{signedOut},
				"grant_types": grants, "scopes": list{"notes:read"}},
			"keyed": {"name": "With a key", "first_party": true, "redirect_uris": list{callback}, "jwks": json.RawMessage(jwks),
				"grant_types": grants, "scopes": list{"notes:read"}},
			"api": {"name": "The API of notes", "grant_types": list{"client_credentials"}, "resources": list{resource}},
		}

		// The default tenant's clients come from settings, with secrets that Basic must encode.
		settings := list{"oidc_provider.resources.notes.url=" + resource, "oidc_provider.resources.notes.scopes=notes:read,notes:write"}
		declared := J{}
		for _, id := range (list{"web", "own", "api"}) {
			secret := "a+b %c:" + rand.Text()
			declared[id], settings = secret, append(settings, "oidc_provider.clients."+id+".secret="+secret)
		}
		for id, fields := range clients {
			for name, value := range fields {
				switch typed := value.(type) {
				case list:
					value = strings.Join(typed, ",")
				case json.RawMessage:
					value = string(typed)
				}
				settings = append(settings, fmt.Sprintf("oidc_provider.clients.%s.%s=%v", id, name, value))
			}
		}
		site := underSubPath(env)
		if !env.Postgres {
			site = strings.TrimSuffix(site, "/id")
		}
		server := serve(env, append(settings, "http_server.public_url="+site)...)
		admin, _, foreign := cast(NewClient(t, site))
		defer server.terminate()

		// The other tenant's come by REST.
		issued := J{}
		for id, fields := range clients {
			fields["client_id"] = id
			issued[id] = foreign.Post("/oidc/client", fields).Want(201).Text("client_secret")
		}

		passNodeTests(t, script, J{"privateKey": key, "resource": resource, "callback": callback, "signedOut": signedOut, "tenants": []J{
			{"id": "default", "issuer": site, "secrets": declared, "user": addNotesReader(admin)},
			{"id": "other", "issuer": site + "/t/other", "secrets": issued, "user": addNotesReader(foreign)},
		}}, 30)
	})
}
