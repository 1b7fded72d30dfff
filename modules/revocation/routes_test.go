package revocation_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/tidwall/gjson"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/revocation"
)

// service is the session of an access key with revocation.read.
type service struct {
	*Session
	cursor string
}

func serviceOf(admin *Session, tenantID string) *service {
	s := &service{Session: admin.SessionOf(admin.Post("/auth/access-key", J{"access_key": admin.ServiceKey(tenantID)}).OK())}
	s.poll(s.Client).Has("reset", "true", "keys", "true")
	return s
}

func (s *service) introspect(token string) *Response {
	s.T.Helper()
	return s.Post("/auth/introspect", J{"token": token}).OK()
}

func (s *service) poll(server *Client) *Response {
	s.T.Helper()
	r := server.As(s.AccessToken).Get("/auth/changes?cursor=" + url.QueryEscape(s.cursor)).OK()
	s.cursor = r.Text("cursor")
	return r
}

// gather polls servers in turn until the answers cover all that has happened, and returns them.
func (s *service) gather(servers ...*Server) (answers string) {
	s.T.Helper()
	began := time.Now()
	for i, covered := 0, 0; covered < len(servers); i++ {
		sent, r := time.Now(), s.poll(servers[i%len(servers)].Client)
		answers += r.Body
		if sent.Add(time.Duration(gjson.Get(r.Body, "waited_ms").Int()-gjson.Get(r.Body, "age_ms").Int()) * time.Millisecond).After(began) {
			covered++
		}
	}
	return answers
}

// settle leaves nothing to be named again, as a change may be when its cursor moves to another replica.
func (s *service) settle(servers ...*Server) {
	s.T.Helper()
	for _, server := range servers {
		Eventually(s.T, "each replica knows the service's role", func() bool { return server.As(s.AccessToken).Get("/auth/changes").Status == http.StatusOK })
	}
	s.gather(servers...)
	s.gather(servers...)
}

func sessionID(s *Session) string { return s.Get("/auth/session").OK().Text("session.id") }

func TestIntrospectionGivesWhatIsHeldNow(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		admin.Post("/role", J{"key": "reader", "permissions": []string{"report:read"}}).Want(201)
		s.AddUser("ada", "reader")
		ada, asker := s.Login("ada"), serviceOf(admin, "default")

		asker.introspect(ada.AccessToken+"\n").Has("active", "true", "sub", ada.UserID, "sid", sessionID(ada), "tenant_id", "default", "aud", `["latchkey"]`,
			"email", "ada@example.com", "email_verified", "true", "roles", `["reader"]`, "permissions", `["report:read"]`)
		narrowed := ada.Post("/me/access-key", J{"name": "Nothing", "permissions": []string{}}).Want(201)
		asker.introspect(s.Post("/auth/access-key", J{"access_key": narrowed.Text("key")}).Text("token.access_token")).
			Has("active", "true", "roles", "[]", "permissions", "[]", "access_key_id", narrowed.Text("access_key.id"))
		admin.Put("/role/reader", J{"permissions": []string{"report:list"}}).OK()
		asker.introspect(ada.AccessToken).Has("permissions", `["report:list"]`)
		asker.Post("/auth/introspect", J{}).Want(400, "VALIDATION_ERROR")
	})
}

func TestIntrospectionSaysNothingOfATokenThatIsNotActive(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		s.AddTenant("acme")
		s.AddUser("acme/boss", "admin")
		s.AddUser("ada")
		expired := s.Login("admin")
		env.Advance(15 * time.Minute)
		admin = s.SessionOf(s.Refresh(admin.RefreshToken).OK())
		asker, left, disabled, boss := serviceOf(admin, "default"), s.Login("admin"), s.Login("ada"), s.Login("acme/boss")
		left.Post("/auth/logout", nil).OK()
		admin.Put("/user/"+disabled.UserID, J{"status": "suspended"}).OK()
		secret := boss.Post("/oidc/client", J{"client_id": "robot", "name": "Robot", "grant_types": []string{"client_credentials"}}).Want(201).Text("client_secret")
		robot, err := s.Try(http.MethodPost, "//t/acme/oidc/token", url.Values{"grant_type": {"client_credentials"}, "client_id": {"robot"}, "client_secret": {secret}})
		Must(t, err)

		for _, token := range []string{"junk", "a.b.c", admin.RefreshToken, expired.AccessToken, left.AccessToken, disabled.AccessToken, boss.AccessToken, robot.Text("access_token")} {
			asker.introspect(token).Has("@keys", `["active","settings_id","age_ms"]`, "active", "false")
		}
		serviceOf(boss, "acme").introspect(robot.Text("access_token")).Has("active", "true", "sub", "client:robot", "client_id", "robot", "sid", "", "email", "")
	})
}

func TestChangesNameOnlyTheTenantsOwnAtAnyReplica(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		here, there := env.Start(), env.Start()
		here.AddTenant("acme")
		here.AddUser("acme/boss", "admin")
		admin, boss, ada := here.Login("admin"), here.Login("acme/boss"), here.AddUser("ada")
		admin.Post("/oidc/client", J{"client_id": "robot", "name": "Robot", "grant_types": []string{"client_credentials"}}).Want(201)
		asker, leaver := serviceOf(admin, "default"), there.Login("admin")
		ours, theirs := sessionID(leaver), sessionID(boss)
		asker.settle(here, there)

		leaver.Post("/auth/logout", nil).OK()
		boss.Post("/role", J{"key": "spare"}).Want(201)
		boss.Post("/auth/logout", nil).OK()
		admin.Put("/user/"+ada.ID, J{"status": "suspended"}).OK()
		admin.Delete("/oidc/client/robot").OK()
		answers := asker.gather(here, there)
		Contains(t, answers, `"sessions":["`+ours, `"users":["`+ada.ID, `"clients":["robot"]`)
		Lacks(t, "the answers", answers, theirs, boss.UserID, "acme", `"reset":true`)
		asker.gather(here, there)
		Lacks(t, "later answers", asker.gather(there, here), ours, ada.ID, `"reset":true`)

		admin.Post("/role", J{"key": "spare"}).Want(201)
		Contains(t, asker.gather(there), `"reset":true,"keys":false`)
		_, err := there.Auth.RotateKey(t.Context(), false)
		Must(t, err)
		Contains(t, asker.gather(here), `"reset":true,"keys":true`)
	})
}

func TestChangeThatCommitsOutOfOrderReachesAnotherReplicasCursor(t *testing.T) {
	t.Parallel()
	env := Postgres(t)
	here, there := env.Start(), env.Start()
	admin, fast := here.Login("admin"), here.Login("admin")
	asker, fastID := serviceOf(admin, "default"), sessionID(fast)
	asker.settle(here, there)
	Must(t, here.Database.Write(t.Context(), "default", func(tx *database.Tx) error {
		err := tx.DB().Exec("INSERT INTO lk_changes (cache, tenant, entry) VALUES ('auth.sessions', 'default', 'slow')").Error
		fast.Post("/auth/logout", nil).OK()
		answers := asker.gather(here, there)
		Contains(t, answers, fastID)
		Lacks(t, "the answers", answers, "slow")
		return err
	}))
	Contains(t, asker.gather(here), `"sessions":["slow"]`)
}

func TestALostCursorIsAReset(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		asker := serviceOf(s.Login("admin"), "default")
		asker.gather(s)
		good := asker.cursor
		for _, cursor := range []string{"", "junk", "%%%", good[:len(good)-4], strings.Repeat("A", 4000)} {
			asker.cursor = cursor
			asker.poll(s.Client).Has("reset", "true", "keys", "true", "sessions", "[]")
		}
		asker.cursor = good
		asker.poll(s.Client).Has("reset", "false")

		// Whatever was committed while the feed could not be read is unknown.
		s.Exec("ALTER TABLE lk_changes RENAME TO lk_mislaid")
		Eventually(t, "the answers say that they are old", func() bool { return gjson.Get(asker.poll(s.Client).Body, "age_ms").Int() > 1000 })
		s.Exec("ALTER TABLE lk_mislaid RENAME TO lk_changes")
		Contains(t, asker.gather(s), `"reset":true,"keys":true`)
	})
}

func TestOnlySettingsThatJudgeTokensChangeTheSettingsID(t *testing.T) {
	t.Parallel()
	const robot = "oidc_provider.clients.robot."
	env := SQLite(t)
	asker := serviceOf(env.Start().Login("admin"), "default")
	idWith := func(settings ...string) string {
		c := env.Start(append([]string{robot + "secret=" + Secret, robot + "grant_types=client_credentials"}, settings...)...).As(asker.AccessToken)
		id := c.Get("/auth/changes").OK().Text("settings_id")
		c.Post("/auth/introspect", J{"token": "junk"}).OK().Has("settings_id", id)
		return id
	}
	usual := idWith()
	Equal(t, "with another URL and secret", idWith("http_server.public_url=https://id.example", robot+"secret=another"+Secret), usual)
	for _, setting := range []string{robot + "scopes=report:read", "oidc_provider.resources.notes.url=https://notes.example", "oidc_provider.enabled=false", "oidc_provider.metadata_documents=true"} {
		Equal(t, "the same with "+setting, idWith(setting) == usual, false)
	}
}

func TestBothRoutesAreUnlimitedAndPollsAreNotLogged(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	asker := serviceOf(env.Start().Login("admin"), "default")
	s := env.Start("rate_limit.default=2/1h", "tenant.require_header=true", "logger.level=info")
	c := s.As(asker.AccessToken)
	for range 5 {
		c.Get("/auth/changes").OK()
		c.Post("/auth/introspect", J{"token": "junk"}).OK()
	}
	Equal(t, "another route", Tally(Race(4, func(int) *Response { return c.In("default").Get("/auth/me") })), map[string]int{"OK": 2, "RATE_LIMITED": 2})
	Contains(t, s.Log.String(), "/auth/introspect")
	Lacks(t, "the log", s.Log.String(), "/auth/changes")
}

func TestAComposersOwnRoutesWin(t *testing.T) {
	t.Parallel()
	s := SQLite(t).StartWith(fx.Invoke(func(server *http_server.HTTPServer) {
		server.GetRouter().GET("/apis/v1/auth/changes", func(c *gin.Context) { c.String(http.StatusOK, "the application's") })
	}), "logger.level=info")
	r, err := s.Try(http.MethodGet, "/auth/changes", nil)
	Must(t, err)
	Equal(t, "the answer", r.Body, "the application's")
	Eventually(t, "it is in the access log", func() bool { return strings.Contains(s.Log.String(), `"route":"/apis/v1/auth/changes"`) })
}

// A cache that decides who gets in, and that services never hear of, would keep a revoked token alive in them.
func TestEveryCacheIsFollowedOrHasNoBearingOnTokens(t *testing.T) {
	t.Parallel()
	noBearing, followed := []string{"keyring.imported", "sso.connections"}, 0
	for _, figure := range SQLite(t).Start().Bus.Figures(t.Context()) {
		switch name := figure.Labels["cache"]; {
		case figure.Name != "latchkey_cache_hits_total", slices.Contains(noBearing, name):
		case revocation.Follows(name):
			followed++
		default:
			t.Errorf("add the cache %s to kinds, or to this test if no token depends on it", name)
		}
	}
	Equal(t, "caches that are followed", followed, 10)
}
