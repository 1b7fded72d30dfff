package tests

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func example(t *testing.T, name string) string {
	t.Helper()
	path, err := build("../examples/" + name)
	Must(t, err)
	return path
}

// serveWith is serve for another binary.
func serveWith(env *Env, path string) *process {
	env.T.Helper()
	return command(env.T, env.With("user.default_admin_password="+Password), "serve").of(path).start().listen()
}

// fetch calls a service that is not Latchkey's API.
func fetch(c *Client, method, path string, body any) *Response {
	c.T.Helper()
	r, err := c.Try(method, "/"+path, body)
	Must(c.T, err)
	return r
}

// cast returns an administrator, a user with no permission, and another tenant's administrator.
func cast(server *Client) (admin, plain, foreign *Session) {
	admin = server.Login("admin")
	admin.Post("/user", J{"email": "ada@example.com", "password": Password, "roles": []string{}}).Want(201)
	admin.Post("/tenant", J{"id": "other", "admin": J{"email": "boss@example.com", "password": Password}}).Want(201)
	return admin, server.Login("ada@example.com"), server.Login("other/boss@example.com")
}

func TestMinimalExample(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		name, otherDriver := "minimal", "jackc/pgx"
		if env.Postgres {
			name, otherDriver = "minimal/postgres", "modernc.org/sqlite"
		}
		path := example(t, name)
		linked := output(t, goCommand("go", "version", "-m", path))
		Contains(t, linked, "gin-gonic/gin")
		Lacks(t, "the binary", linked, "webauthn", "oauth2", "go-oidc", "go-redis", "riverqueue", "go-mail", "prometheus", otherDriver)

		server := serveWith(env, path)
		admin := server.SessionOf(server.Refresh(server.Login("admin").RefreshToken).OK())
		admin.Get("/auth/me").OK()
		admin.Get("/users").Want(404)
		admin.Post("/auth/logout", nil).OK()
		admin.Get("/auth/me").Want(401)
	})
}

func TestExistingGinExample(t *testing.T) {
	path := example(t, "existing-gin")
	Each(t, func(t *testing.T, env *Env) {
		p := command(t, env.With("user.default_admin_password="+Password, "database.url=")).of(path)
		p.cmd.Env = append(p.cmd.Env, "ADDRESS=127.0.0.1:0", "DATABASE_URL="+env.Settings["database.url"])
		admin, plain, foreign := cast(p.start().listen().Client)

		fetch(p.Client, "GET", "/notes", nil).Want(401, "UNAUTHORIZED")
		fetch(plain.Client, "POST", "/notes", J{"text": "Hello"}).Want(403, "INSUFFICIENT_PERMISSIONS")
		fetch(foreign.Client, "POST", "/notes", J{"text": "Hello"}).Want(403, "TENANT_MISMATCH")
		fetch(admin.Client, "POST", "/notes", J{"text": "Hello"}).Want(201).Has("author_id", admin.UserID)
		fetch(admin.Client, "GET", "/notes", nil).OK().Has("#.text", `["Hello"]`)
		fetch(plain.Client, "GET", "/notes", nil).OK().Has("#", "0")
		p.terminate()

		// The stock binary finds the same users in the application's database.
		if !env.Postgres {
			env.Settings["database.url"] = "sqlite:" + filepath.Join(p.cmd.Dir, "notes.db")
		}
		serve(env).Login("ada@example.com")
	})
}

func TestResourceServerExample(t *testing.T) {
	t.Parallel()
	server := serve(SQLite(t).Shipped())
	admin, plain, foreign := cast(server.Client)
	service := command(t, nil, "-address", "127.0.0.1:0", "-latchkey", server.URL).of(example(t, "resource-server")).start().listen()
	reports := func(token string) *Response { return fetch(service.As(token), "GET", "/reports", nil) }

	reports(admin.AccessToken).OK().Has("reports_for", admin.UserID)
	reports(plain.AccessToken).Want(403)
	reports(foreign.AccessToken).Want(403)
	reports("").Want(401)
	own, stolen := strings.Split(plain.AccessToken, "."), strings.Split(admin.AccessToken, ".")
	reports(own[0] + "." + stolen[1] + "." + own[2]).Want(401)
}

// behindNginx runs the example's configuration before an application that echoes what it is sent.
func behindNginx(t *testing.T, address string, server *Client) *Client {
	t.Helper()
	application := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(J{"headers": r.Header, "body": string(body), "uri": r.RequestURI})
	}))
	t.Cleanup(application.Close)
	site, err := os.ReadFile("../examples/nginx/latchkey.conf")
	Must(t, err)
	local := strings.NewReplacer("127.0.0.1:8000", address, "127.0.0.1:8080", strings.TrimPrefix(server.URL, "http://"),
		"http://127.0.0.1:3000", application.URL).Replace(string(site))
	file := WriteFile(t, "nginx.conf", "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\nhttp { access_log off; "+
		"client_body_temp_path a; proxy_temp_path b; fastcgi_temp_path c; uwsgi_temp_path d; scgi_temp_path e;\n"+local+"}")
	nginx := command(t, nil, "-p", filepath.Dir(file), "-c", file, "-e", "stderr").of(tool(t, "nginx")).start()
	proxy := NewClient(t, "http://"+address)
	Eventually(t, "nginx listens", func() bool {
		if nginx.exited() {
			t.Fatal(&nginx.stderr)
		}
		_, err := proxy.Try("GET", "//", nil)
		return err == nil
	})
	return proxy
}

func TestNginxExample(t *testing.T) {
	t.Parallel()
	server := serve(SQLite(t))
	admin, plain, foreign := cast(server.Client)
	proxy := behindNginx(t, closedPort(t), server.Client).With("X-User-Roles", "forged").With("X-User-Id", "forged")
	page := func(c *Client) *Response { return fetch(c, "GET", "/page?tenant_id=other", nil) }

	page(proxy).Want(401)
	page(proxy.As(plain.AccessToken)).Want(403)
	page(proxy.As(foreign.AccessToken)).Want(403)
	page(proxy.As(foreign.AccessToken).In("other")).Want(403)
	fetch(proxy.As(admin.AccessToken), "POST", "/page", "some text").OK().Has("body", "some text",
		"headers.X-User-Id", `["`+admin.UserID+`"]`, "headers.X-User-Roles", `["admin"]`, "headers.Authorization", "")
	admin.Post("/auth/logout", nil).OK()
	page(proxy.As(admin.AccessToken)).Want(401)
}

func TestTypeScriptExample(t *testing.T) {
	t.Parallel()
	server, folder := serve(SQLite(t)), t.TempDir()
	for _, name := range []string{"package.json", "tsconfig.json", "whoami.ts"} {
		copyFile(t, "../examples/typescript/"+name, filepath.Join(folder, name))
	}
	Must(t, os.WriteFile(filepath.Join(folder, "openapi.json"), []byte(server.Get("//openapi.json").OK().Body), 0o600))
	in := func(name string, args ...string) *exec.Cmd {
		cmd := exec.Command(tool(t, name), args...)
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "SERVER="+server.URL, "PASSWORD="+Password)
		return cmd
	}
	if out, err := in("npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline").CombinedOutput(); err != nil {
		Missing(t, "npm cannot install the example's packages:\n"+string(out))
	}
	output(t, in("npm", "run", "build"))
	Equal(t, "what it prints", output(t, in("node", "whoami.js")), "admin@localhost holds *\n")
}
