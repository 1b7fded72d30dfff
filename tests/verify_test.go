package tests

import (
	"bytes"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const introspectPath = "/apis/v1/auth/introspect"

var resourceServer = sync.OnceValues(func() (string, error) { return build("../examples/resource-server") })

// startService runs an example that reaches Latchkey at a URL, with an access key.
func startService(t *testing.T, path, latchkey, key string, args ...string) *process {
	t.Helper()
	p := command(t, nil, append([]string{"-address", "127.0.0.1:0", "-latchkey", latchkey}, args...)...).of(path)
	p.cmd.Env = append(p.cmd.Env, "ACCESS_KEY="+key)
	return p.start().listen()
}

// reports is examples/resource-server. Whatever it asks of Latchkey passes link.
type reports struct {
	*process
	link *Balancer
}

func startReports(t *testing.T, link *Balancer, latchkey, key string, args ...string) *reports {
	t.Helper()
	path, err := resourceServer()
	Must(t, err)
	return &reports{startService(t, path, latchkey, key, args...), link}
}

func (r *reports) get(token string) *Response { return fetch(r.As(token), "GET", "/reports", nil) }

// verdict tries again after a 503, which a busy machine can cause.
func (r *reports) verdict(token string) (status int) {
	r.t.Helper()
	Eventually(r.t, "the service has a verdict", func() bool { status = r.get(token).Status; return status != http.StatusServiceUnavailable })
	return status
}

func (r *reports) remembers(token string) {
	r.t.Helper()
	Eventually(r.t, "the service accepts the token from memory", func() bool {
		before := r.link.Count(introspectPath)
		return r.get(token).Status == http.StatusOK && r.link.Count(introspectPath) == before
	})
}

// addReader signs in a new user, whose own role of the same name holds report:read.
func addReader(admin *Session, tenantID, name string) *Session {
	admin.T.Helper()
	admin.Post("/role", J{"key": name, "permissions": []string{"report:read"}}).Want(201)
	admin.Post("/user", J{"email": name + "@example.com", "password": Password, "roles": []string{name}}).Want(201)
	return admin.Login(tenantID + "/" + name + "@example.com")
}

func TestEachKindOfChangeIsRefusedByAServiceWithinASecond(t *testing.T) {
	Full(t)
	t.Parallel()
	env := Postgres(t)
	replicas := serveTogether(env, 2, "http_server.public_url=http://id.example")
	a, b := replicas[0], replicas[1]
	operator, _, admin := cast(a.Client)
	key, tokens, ids := admin.ServiceKey("other"), map[string]string{}, map[string]string{}
	for _, name := range []string{"leaver", "disabled", "deleted", "demoted", "narrowed", "stayer"} {
		reader := addReader(admin, "other", name)
		tokens[name], ids[name] = reader.AccessToken, reader.UserID
	}
	secret := admin.Post("/oidc/client", J{"client_id": "robot", "name": "Robot", "grant_types": []string{"client_credentials"}, "scopes": []string{"report:read"}}).Want(201).Text("client_secret")
	tokens["robot"] = fetch(a.Client, "POST", "/t/other/oidc/token", url.Values{"grant_type": {"client_credentials"}, "client_id": {"robot"}, "client_secret": {secret}}).OK().Text("access_token")
	promised()

	var services []*reports
	for _, link := range []*Balancer{NewBalancer(t, a.URL), NewBalancer(t, b.URL), NewBalancer(t, a.URL, b.URL)} {
		services = append(services, startReports(t, link, link.URL, key, "-audience", "latchkey,robot"))
	}
	setTenant := func(at *Client, status string) {
		at.As(operator.AccessToken).Put("/tenant/other", J{"status": status}).OK()
	}
	for i, change := range []struct {
		what, whose string
		make        func(at *Client)
		status      int
	}{
		{"a sign-out", "leaver", func(at *Client) { at.As(tokens["leaver"]).Post("/auth/logout", nil).OK() }, 401},
		{"disabling", "disabled", func(at *Client) { at.Put("/user/"+ids["disabled"], J{"status": "suspended"}).OK() }, 401},
		{"deletion", "deleted", func(at *Client) { at.Delete("/user/" + ids["deleted"]).OK() }, 401},
		{"a removed role", "demoted", func(at *Client) { at.Delete("/user/" + ids["demoted"] + "/role/demoted").OK() }, 403},
		{"a removed permission", "narrowed", func(at *Client) { at.Put("/role/narrowed", J{"permissions": []string{}}).OK() }, 403},
		{"a removed client", "robot", func(at *Client) { at.Delete("/oidc/client/robot").OK() }, 401},
		{"a disabled tenant", "stayer", func(at *Client) { setTenant(at, "disabled") }, 401},
		{"a withdrawn key", "stayer", func(*Client) { command(t, env.With(), "keys", "rotate", "--withdraw").succeeds() }, 401},
	} {
		token := tokens[change.whose]
		for _, service := range services {
			service.remembers(token)
		}
		change.make(replicas[i%2].As(admin.AccessToken))
		promised()
		for _, service := range services {
			Equal(t, "the status after "+change.what, service.verdict(token), change.status)
		}
		if change.what == "a disabled tenant" {
			setTenant(b.Client, "active")
		}
	}
	renewed := b.Login("other/stayer@example.com").AccessToken
	for _, service := range services {
		service.remembers(renewed)
		service.terminate()
	}
}

func TestAServiceThatIsCutOffStopsAcceptingWhatItCached(t *testing.T) {
	Full(t)
	t.Parallel()
	for name, cut := range cuts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			replicas := serveTogether(Postgres(t), 2)
			admin := replicas[0].Login("admin")
			key, live, ended := admin.ServiceKey("default"), addReader(admin, "default", "ada"), addReader(admin, "default", "bob")
			promised()
			link := NewBalancer(t, replicas[0].URL, replicas[1].URL)
			line := newCable(t, link.URL, "80")
			service := startReports(t, link, line.url, key)
			service.remembers(live.AccessToken)
			service.remembers(ended.AccessToken)

			line.set(cut)
			ended.Post("/auth/logout", nil).OK()
			promised()
			Equal(t, "outcomes", Tally(Race(2, func(i int) *Response { return service.get([]*Session{live, ended}[i].AccessToken) })), map[string]int{"UNAVAILABLE": 2})

			line.set(whole)
			service.remembers(live.AccessToken)
			Equal(t, "the status of the session that ended meanwhile", service.verdict(ended.AccessToken), 401)
		})
	}
}

func TestAServiceOutlivesARestartAndARestore(t *testing.T) {
	Full(t)
	t.Parallel()
	env, backup := SQLite(t), filepath.Join(t.TempDir(), "backup.db")
	robot := []string{"oidc_provider.clients.robot.secret=" + Secret, "oidc_provider.clients.robot.grant_types=client_credentials", "oidc_provider.clients.robot.scopes=report:read"}
	env.Settings["http_server.public_url"] = "http://id.example"
	server := serve(env, robot...)
	admin := server.Login("admin")
	key, early := admin.ServiceKey("default"), addReader(admin, "default", "ada").AccessToken
	robots := fetch(server.Client, "POST", "/oidc/token", url.Values{"grant_type": {"client_credentials"}, "client_id": {"robot"}, "client_secret": {Secret}}).OK().Text("access_token")
	command(t, env.With(), "backup", backup).succeeds()
	late, link := addReader(admin, "default", "bob").AccessToken, NewBalancer(t, server.URL)
	service := startReports(t, link, link.URL, key, "-audience", "latchkey,robot")

	// The client leaves the settings.
	service.remembers(robots)
	server.kill()
	server = serve(env)
	link.LeadTo(server.URL)
	promised()
	service.remembers(late)
	Equal(t, "the status of a client that is no longer declared", service.verdict(robots), 401)

	server.terminate()
	database := filepath.Join(env.Settings["app.data_dir"], "latchkey.db")
	for _, suffix := range []string{"", "-wal", "-shm"} {
		Must(t, os.RemoveAll(database+suffix))
	}
	copyFile(t, backup, database)
	link.LeadTo(serve(env).URL)
	promised()
	service.remembers(early)
	Equal(t, "the status of a user whom the restore has undone", service.verdict(late), 401)
}

func TestResourceServerExample(t *testing.T) {
	Full(t)
	t.Parallel()
	server := serve(SQLite(t).Shipped())
	admin, plain, foreign := cast(server.Client)
	service := startReports(t, nil, server.URL, admin.ServiceKey("default"))

	service.get(admin.AccessToken).OK().Has("reports_for", admin.UserID)
	service.get(plain.AccessToken).Want(403, "INSUFFICIENT_PERMISSIONS")
	service.get(foreign.AccessToken).Want(401, "TOKEN_INVALID")
	service.get("").Want(401, "UNAUTHORIZED")
	own, stolen := strings.Split(plain.AccessToken, "."), strings.Split(admin.AccessToken, ".")
	service.get(own[0]+"."+stolen[1]+"."+own[2]).Want(401, "TOKEN_INVALID")
}

func TestFrameworksExample(t *testing.T) {
	Full(t)
	t.Parallel()
	path, server := example(t, "frameworks"), serve(SQLite(t).Shipped())
	admin, plain, foreign := cast(server.Client)
	key := admin.ServiceKey("default")
	for _, framework := range []string{"chi", "echo", "gin"} {
		service := &reports{process: startService(t, path, server.URL, key, framework)}
		service.get(admin.AccessToken).OK().Has("reports_for", admin.UserID)
		Lacks(t, "refusals under "+framework, service.get(plain.AccessToken).Want(403, "INSUFFICIENT_PERMISSIONS").Body+
			service.get(foreign.AccessToken).Want(401, "TOKEN_INVALID").Body+service.get("").Want(401, "UNAUTHORIZED").Body, "reports_for")
		Lacks(t, "the log of "+framework, service.stderr.String(), "panic")
	}

	service, transport := startService(t, path, server.URL, key, "grpc"), &http.Transport{Protocols: new(http.Protocols)}
	transport.Protocols.SetUnencryptedHTTP2(true)
	defer transport.CloseIdleConnections()
	// call sends an empty message, and returns the status of an answer that has no message.
	call := func(method, token string) string {
		r, err := http.NewRequestWithContext(t.Context(), "POST", service.URL+"/grpc.health.v1.Health/"+method, bytes.NewReader(make([]byte, 5)))
		Must(t, err)
		r.Header = http.Header{"Content-Type": {"application/grpc"}, "Te": {"trailers"}, "Authorization": {"Bearer " + token}}
		answer, err := transport.RoundTrip(r)
		Must(t, err)
		defer answer.Body.Close()
		if _, err := io.ReadFull(answer.Body, make([]byte, 5)); err == nil {
			return "a message"
		}
		return answer.Header.Get("Grpc-Status") + answer.Trailer.Get("Grpc-Status")
	}
	const permissionDenied, unauthenticated = "7", "16"
	for _, method := range []string{"Check", "Watch"} {
		Equal(t, method, []string{call(method, admin.AccessToken), call(method, plain.AccessToken), call(method, foreign.AccessToken)},
			[]string{"a message", permissionDenied, unauthenticated})
	}
}

func TestMCPServerExample(t *testing.T) {
	Full(t)
	t.Parallel()
	script, address := oidcScript(t, "notes.js"), closedPort(t)
	path, resource := example(t, "mcp-server"), "http://"+address+"/mcp"
	settings, err := filepath.Abs("../examples/mcp-server/latchkey.yaml")
	Must(t, err)
	server := command(t, SQLite(t).With("user.default_admin_password="+Password, "oidc_provider.resources.notes.url="+resource), "serve", "--config", settings).start().listen()
	admin := server.Login("admin")
	service := startService(t, path, server.URL, admin.ServiceKey("default"), "-address", address, "-resource", resource)
	passNodeTests(t, script, J{"issuer": "http://localhost:" + server.port(), "user": addNotesReader(admin), "resource": resource, "adminToken": admin.AccessToken}, 1)
	service.terminate()
}
