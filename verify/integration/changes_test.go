package integration_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/verify"
)

// tests/verify_test.go has the changes to users, roles, tenants and keys, with real processes.
func TestChangesToGrantsAndClientsReachTheService(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := siteAt(start(env).Server, "acme")
		ada, agent, narrowed := s.reader("ada"), s.addClient("agent", false), s.addClient("narrowed", false)
		s.reader("bob")
		grant := func(c *client, name string) string {
			return c.tokensOf(name, "notes:read", notesURL).Text("access_token")
		}
		withdrawn, revoked, ownRevoked, cut, untouched := grant(agent, "ada"), grant(agent, "bob"), agent.ownToken(), narrowed.ownToken(), agent.ownToken()
		v := s.service(verify.WithResource(notesURL))
		v.remembers(withdrawn, revoked, ownRevoked, cut, untouched)

		ada.Delete("/me/application/agent").OK()
		agent.post("/oidc/revoke", url.Values{"token": {revoked}})
		agent.post("/oidc/revoke", url.Values{"token": {ownRevoked}})
		s.admin.Put("/oidc/client/narrowed", J{"scopes": []string{"notes:read"}}).OK()
		v.catchUp()
		for _, token := range []string{withdrawn, revoked, ownRevoked} {
			v.refuses(token, "revoked")
		}
		Equal(t, "the narrowed client's permissions", v.accepts(cut).Permissions, []string{"notes:read"})
		v.accepts(untouched)
	})
}

func TestAChangeCostsOnlyTheTokensThatItTouches(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	ada, v := s.reader("ada"), s.service()
	s.AddUser("bob")
	Eventually(t, "another user's sign-out costs no question", func() bool {
		v.remembers(ada.AccessToken)
		s.Login("bob").Post("/auth/logout", nil).OK()
		v.catchUp()
		return v.asked(ada.AccessToken) == 0
	})
}

func TestASlowAnswerNeverOverwritesANewerChange(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		ada, v := s.reader("ada"), s.service()
		v.catchUp()
		answered, release := make(chan struct{}), make(chan struct{})
		s.link.Divert(introspectPath, HoldAnswer(sync.OnceFunc(func() {
			close(answered)
			<-release
		})))
		var requests sync.WaitGroup
		requests.Go(func() { v.refuses(ada.AccessToken, "revoked") })
		<-answered
		ada.Post("/auth/logout", nil).OK()
		v.catchUp()
		requests.Go(func() { v.refuses(ada.AccessToken, "revoked") })
		close(release)
		requests.Wait()
		v.remembers(ada.AccessToken)
		v.refuses(ada.AccessToken, "revoked")
	})
}

func TestAnAnswerFromAReplicaThatIsBehindIsNotKept(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	ada, v := s.reader("ada"), s.service()
	before := s.admin.Post("/auth/introspect", J{"token": ada.AccessToken}).OK().Has("active", "true").Body
	ada.Post("/auth/logout", nil).OK()
	v.catchUp()

	// The question leaves after the change has arrived, so only the answer's age can show that it is older.
	s.link.Divert(introspectPath, page(strings.Replace(before, `"age_ms":`, `"age_ms":9999`, 1)))
	v.accepts(ada.AccessToken)
	s.link.Divert(introspectPath, nil)
	v.refuses(ada.AccessToken, "revoked")
}

func TestAFeedThatIsSlowOrBehindIsNotTrusted(t *testing.T) {
	t.Parallel()
	for name, detour := range map[string]Detour{
		"slow": HoldAnswer(promised),
		"behind": func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			answer := httptest.NewRecorder()
			next.ServeHTTP(answer, r)
			_, _ = io.WriteString(w, strings.Replace(answer.Body.String(), `"age_ms":`, `"age_ms":9999`, 1))
		},
		"another server's": page("{}"),
		"failing":          Status(http.StatusBadGateway),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := start(SQLite(t))
			ada, v := s.reader("ada"), s.service()
			v.remembers(ada.AccessToken)
			s.link.Divert(changesPath, detour)
			polls := s.link.Count(changesPath)
			Eventually(t, "such answers have come", func() bool { return s.link.Count(changesPath) > polls+1 })
			promised()
			for range 3 {
				Equal(t, "it asks", v.asked(ada.AccessToken) > 0, true)
				v.accepts(ada.AccessToken)
			}
			ada.Post("/auth/logout", nil).OK()
			v.refuses(ada.AccessToken, "revoked")
		})
	}
}

func TestALostCursorEmptiesTheCache(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	ada, v := s.reader("ada"), s.service()
	v.remembers(ada.AccessToken)
	v.lose(changesPath, Status(http.StatusBadGateway))
	ada.Post("/auth/logout", nil).OK()
	promised()
	s.link.Divert(changesPath, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		s.link.Divert(changesPath, nil)
		r.URL.RawQuery = "cursor=lost"
		next.ServeHTTP(w, r)
	})
	v.catchUp()
	v.refuses(ada.AccessToken, "revoked")
}

func TestTheAnswersOfAServerWithOtherSettingsDoNotOutliveIt(t *testing.T) {
	t.Parallel()
	const robot = "oidc_provider.clients.robot."
	env := SQLite(t)
	env.Settings["http_server.public_url"] = "https://id.example"
	s := start(env, robot+"secret="+Secret, robot+"grant_types=client_credentials", robot+"scopes=notes:read")
	token, v := (&client{s, "robot", Secret}).ownToken(), s.service(verify.WithResource(notesURL))
	successor := env.Start("oidc_provider.resources.notes.url="+notesURL, "oidc_provider.resources.notes.scopes=notes:read,notes:write")
	v.remembers(token)
	v.accepts(token)
	s.link.LeadTo(successor.URL)
	promised()
	v.refuses(token, "revoked")
}

func TestKeysRotateUnderARunningService(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env)
		ada, agent := s.reader("ada"), s.addClient("agent", false)
		v := s.service(verify.WithAudience("latchkey", notesURL))
		old := []string{ada.AccessToken, agent.ownToken()}
		v.remembers(old...)
		rotate := func(withdraw bool) []string {
			rotated, err := s.Auth.RotateKey(t.Context(), withdraw)
			Must(t, err)
			env.Advance(rotated.SignsFrom.Sub(env.Now()))
			ada = s.SessionOf(s.Refresh(ada.RefreshToken).OK())
			return []string{ada.AccessToken, agent.ownToken()}
		}
		for _, token := range append(rotate(false), old...) {
			v.catchUp()
			v.accepts(token)
		}
		newest := rotate(true)
		promised()
		for i, token := range old {
			v.refuses(token, "")
			v.remembers(newest[i])
			v.accepts(newest[i])
		}
		Equal(t, "sign-ins with the access key", s.link.Count("/apis/v1/auth/access-key"), 1)
	})
}

func TestANewKeyIsFetchedBeforeTheFeedNamesIt(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	v := s.service()
	v.lose(changesPath, Status(http.StatusBadGateway))
	_, err := s.Auth.RotateKey(t.Context(), true)
	Must(t, err)
	v.accepts(s.Login("admin").AccessToken)
}
