package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// behindNginx runs the example's configuration before an application that echoes what it is sent.
func behindNginx(t *testing.T, address string, server *Client) *Client {
	t.Helper()
	application := echoApplication(t)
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
	Full(t)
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
