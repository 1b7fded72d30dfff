package tests

import (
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
	Full(t)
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
		fetch(admin.Client, "GET", "/apis/v1/users", nil).Want(404)
		admin.Post("/auth/logout", nil).OK()
		admin.Get("/auth/me").Want(401)
	})
}

func TestExistingGinExample(t *testing.T) {
	Full(t)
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

func TestHandlerExamples(t *testing.T) {
	Full(t)
	t.Parallel()
	routers := example(t, "routers")
	for name, program := range map[string][]string{"net-http": {example(t, "net-http")}, "chi": {routers, "chi"}, "echo": {routers, "echo"}} {
		t.Run(name, func(t *testing.T) {
			p := command(t, SQLite(t).With("user.default_admin_password="+Password, "http_server.allow_origins=https://app.example"), program[1:]...).of(program[0])
			p.cmd.Env = append(p.cmd.Env, "ADDRESS=127.0.0.1:0")
			latchkey := NewClient(t, p.start().listen().URL+"/id")
			admin, plain, foreign := cast(latchkey)
			get := func(s *Session, path string) *Response { return fetch(p.As(s.AccessToken), "GET", path, nil) }

			fetch(p.Client, "GET", "/hello", nil).Want(401, "UNAUTHORIZED")
			get(foreign, "/hello").Want(403, "TENANT_MISMATCH")
			get(plain, "/hello").OK().Has("hello", "ada@example.com")
			get(plain, "/inbox/"+plain.UserID).OK()
			get(plain, "/inbox/"+admin.UserID).Want(403, "INSUFFICIENT_PERMISSIONS")
			get(admin, "/inbox/"+plain.UserID).OK()

			fetch(admin.Client, "GET", "/apis/v1/user/a%2Fb", nil).Want(404).Has("error", "There is no such user")
			fetch(plain.Client, "PUT", "/apis/v1/auth/verify/wiki/page", nil).OK().HasHeader("X-User-Id", plain.UserID)
			latchkey.With("Origin", "https://app.example").Do("OPTIONS", "/auth/login", nil).Want(204)
			Contains(t, fetch(latchkey, "GET", "/account/login", nil).OK().Body, `action="/id/account/login`)
			p.terminate()
		})
	}
}

func TestWeedboxExample(t *testing.T) {
	Full(t)
	t.Parallel()
	p := command(t, nil).of(example(t, "weedbox"))
	copyFile(t, "../examples/weedbox/config.toml", filepath.Join(p.cmd.Dir, "config.toml"))
	p.cmd.Env = append(p.cmd.Env, "SERVICE_HTTP_SERVER_PORT=0",
		"SERVICE_LATCHKEY_USER_DEFAULT_ADMIN_PASSWORD_FILE="+WriteFile(t, "password", Password))
	p.start().listen()
	Eventually(t, "Latchkey is ready", func() bool { return fetch(p.Client, "GET", "/ready", nil).Status == 200 })
	admin, plain, _ := cast(p.Client)

	Contains(t, fetch(p.Client, "GET", "/healthz", nil).OK().Body, "The application is alive")
	fetch(p.Client, "GET", "/apis/v1/badge", nil).Want(401, "UNAUTHORIZED")
	fetch(plain.Client, "GET", "/apis/v1/badge", nil).Want(403, "INSUFFICIENT_PERMISSIONS")
	admin.Post("/user", J{"email": "grace@example.com", "password": Password}).Want(201)
	fetch(p.Login("grace@example.com").Client, "GET", "/apis/v1/badge", nil).OK().Has("site", "North", "email", "grace@example.com")

	// Run ends the context of start-up, which the workers must outlive.
	p.Post("/auth/register", J{"email": "joan@example.com", "password": Password}).Want(201)
	Eventually(t, "the mail is sent", func() bool { return strings.Contains(p.stdout.String(), "http://localhost:8080/account/verify") })
	p.terminate()
	Contains(t, p.stderr.String(), "INFO\thttp_server\tRequest")
}

func TestTypeScriptExample(t *testing.T) {
	Full(t)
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
