package integration_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"runtime/pprof"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/verify"
)

func TestNewSaysWhatIsWrong(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s, noProvider := start(env), env.Start("oidc_provider.enabled=false")
	weak := s.reader("ada").Post("/me/access-key", J{"name": "Weak"}).Want(201).Text("key")
	elsewhere := NewBalancer(t, s.URL)
	s.link.Divert("/old/apis/v1/auth/access-key", func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		http.Redirect(w, r, elsewhere.URL+"/apis/v1/auth/access-key", http.StatusPermanentRedirect)
	})
	s.link.Divert("/page/apis/v1/auth/access-key", page("<html>"))
	s.link.Divert("/down/apis/v1/auth/access-key", Status(http.StatusBadGateway))
	for _, c := range []struct {
		url, key string
		option   verify.Option
		want     string
	}{
		{url: "id.example", key: s.key, want: "must be like https://"},
		{url: s.key, key: s.URL, want: "must be like https://"},
		{url: "http://me:hunter2@127.0.0.1", key: s.key, want: "no password"},
		{url: s.URL, want: "the access key is missing"},
		{url: s.URL, key: s.admin.AccessToken, want: "does not start with lk_"},
		{url: s.URL, key: s.key + "x", want: "The access key is not valid"},
		{url: s.URL, key: weak, want: "needs the permission revocation.read"},
		{url: s.URL + "/typo", key: s.key, want: "check the URL"},
		{url: s.link.URL + "/old", key: s.key, want: "answered 308"},
		{url: s.link.URL + "/page", key: s.key, want: "is not Latchkey's"},
		{url: s.link.URL + "/down", key: s.key, want: "Latchkey is unavailable"},
		{url: noProvider.URL, key: s.key, option: verify.WithResource(notesURL), want: "needs the OpenID Connect provider"},
		{option: verify.WithResource("/mcp"), want: "WithResource takes a URL"},
		{option: verify.WithResource(notesURL, "a b"), want: `the scope "a b"`},
		{option: verify.WithAudience(""), want: "none of them empty"},
		{option: verify.WithOutageGrace(30), want: "not 30ns"},
		{option: verify.WithCacheSize(0), want: "at least 1"},
	} {
		if c.option == nil {
			c.option = verify.WithLogger(nil)
		}
		_, err := verify.New(t.Context(), c.url, c.key, c.option)
		Contains(t, fmt.Sprint(err), c.want)
		Lacks(t, "the error", fmt.Sprint(err), s.key, weak, "hunter2", "eyJ")
		Equal(t, "worth trying again after "+c.want, errors.Is(err, verify.ErrUnavailable), strings.Contains(c.want, "unavailable"))
	}
	Equal(t, "requests that followed the redirect", elsewhere.Count("/apis/v1/auth/access-key"), 0)
	Equal(t, "sessions that are left open", len(s.Column("SELECT id FROM lk_sessions WHERE access_key_id <> '' AND ended_at IS NULL")), 0)
}

func TestItReachesAServerUnderAPathThatWantsTheTenantNamed(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := siteAt(env.Start(), "acme")
	server := env.Start("http_server.public_url=https://example.com/id", "tenant.require_header=true")
	v, err := verify.New(t.Context(), server.URL+"/id/apis/v1/", s.key+"\n", verify.WithResource("https://notes.example"), verify.WithAudience("latchkey"),
		verify.WithHTTPClient(http.DefaultClient))
	Must(t, err)
	defer v.Close()
	(&service{Verifier: v, t: t}).accepts(s.admin.AccessToken)
	path, metadata := v.ResourceMetadata()
	Equal(t, "the path", path, "/.well-known/oauth-protected-resource")
	Contains(t, get(metadata, "GET", path, "").Body.String(), `"resource":"https://notes.example"`, `"authorization_servers":["https://example.com/id/t/acme"]`)
}

func TestItKeepsItsOwnSessionAlive(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env)
	// This server's clock stands still, so only the service's own timing renews its tokens.
	s.link.LeadTo(env.Start("auth.access_token_expiry=1s").URL)
	v := s.service()
	Eventually(t, "it refreshes before its token expires", func() bool { return s.link.Count("/apis/v1/auth/refresh") >= 2 })
	Equal(t, "sign-ins", s.link.Count("/apis/v1/auth/access-key"), 1)

	s.link.Divert("/apis/v1/auth/refresh", func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		s.link.Divert("/apis/v1/auth/refresh", nil)
		HoldAnswer(func() { panic(http.ErrAbortHandler) })(w, r, next)
	})
	Eventually(t, "it signs in again after losing a refresh's answer", func() bool { return s.link.Count("/apis/v1/auth/access-key") == 2 })
	v.catchUp()
	s.admin.Delete("/user/" + s.Login("service@example.com").UserID + "/sessions").OK()
	Eventually(t, "it signs in again after being signed out", func() bool { return s.link.Count("/apis/v1/auth/access-key") >= 3 })
	v.remembers(s.admin.AccessToken)
	v.accepts(s.admin.AccessToken)
}

func TestAFailedRefreshIsMadeGoodWhereOthersHaveUsedUpTheSignIns(t *testing.T) {
	t.Parallel()
	const refreshPath = "/apis/v1/auth/refresh"
	env := SQLite(t)
	s, strict := start(env), env.Start("auth.access_token_expiry=1s", "rate_limit.login=3/15m")
	s.link.LeadTo(strict.URL)
	v := s.service()
	for range 3 {
		strict.TryLogin("nobody", "a wrong password")
	}
	_, err := verify.New(t.Context(), strict.URL, s.key)
	Equal(t, fmt.Sprint("worth trying again after ", err), errors.Is(err, verify.ErrUnavailable), true)

	before := s.link.Count(refreshPath)
	s.link.Divert(refreshPath, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		s.link.Divert(refreshPath, nil)
		w.WriteHeader(http.StatusServiceUnavailable)
	})
	Eventually(t, "it goes on refreshing", func() bool { return s.link.Count(refreshPath) >= before+4 })
	Equal(t, "sign-ins", s.link.Count("/apis/v1/auth/access-key"), 2)
	v.accepts(s.admin.AccessToken)
}

func TestCloseEndsEverything(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	var v *service
	// Goroutines inherit the label of the one that starts them.
	pprof.Do(t.Context(), pprof.Labels("started by", "this verifier"), func(context.Context) { v = s.service(verify.WithOutageGrace(time.Hour)) })
	running := func() bool {
		var profile strings.Builder
		Must(t, pprof.Lookup("goroutine").WriteTo(&profile, 1))
		return strings.Contains(profile.String(), "this verifier")
	}
	v.remembers(s.admin.AccessToken)
	Equal(t, "running", running(), true)

	waiting, ada := make(chan struct{}), s.reader("ada")
	s.link.Divert(introspectPath, func(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
		_, _ = io.Copy(io.Discard, r.Body)
		close(waiting)
		<-r.Context().Done()
	})
	Race(2, func(i int) error {
		if i == 0 {
			v.cannotTell(ada.AccessToken)
		} else {
			<-waiting
			v.Close()
		}
		return nil
	})
	v.Close()
	v.cannotTell(s.admin.AccessToken)
	Eventually(t, "its goroutines have ended", func() bool { return !running() })
	Equal(t, "its sessions", s.Column("SELECT end_reason FROM lk_sessions WHERE access_key_id <> ''"), []string{"logout"})
}
