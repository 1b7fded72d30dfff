package integration_test

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/verify"
)

func TestInAnOutageNothingIsAccepted(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	ada, bob, v := s.reader("ada"), s.reader("bob"), s.service()
	v.remembers(ada.AccessToken, bob.AccessToken)
	v.lose("", Status(http.StatusServiceUnavailable))
	bob.Post("/auth/logout", nil).OK()
	promised()
	v.cannotTell(ada.AccessToken)
	v.refuses("junk", "not valid")
	answer := get(v.Middleware(http.NotFoundHandler()), "GET", "/", "Bearer "+ada.AccessToken)
	Equal(t, "the answer", []any{answer.Code, answer.Header().Get("Retry-After"), answer.Header().Get("WWW-Authenticate")}, []any{503, "1", ""})
	Equal(t, "its body", answer.Body.String(), `{"error":"The access token cannot be checked at the moment","code":"UNAVAILABLE"}`+"\n")

	s.link.Divert("", nil)
	v.remembers(ada.AccessToken)
	v.accepts(ada.AccessToken)
	v.refuses(bob.AccessToken, "revoked")
	Eventually(t, "the return is logged", func() bool { return strings.Contains(v.log.String(), "changes again") })
	Equal(t, "complaints about questions", strings.Count(v.log.String(), "Cannot ask"), 1)
	Lacks(t, "the log", v.log.String(), s.key, "eyJ")
}

func TestGraceAcceptsSignaturesButNotWhatIsKnownToBeOver(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	foreign := siteAt(s.Server, "acme").admin
	known, demoted, unseen, refused, signedOut, unseenSignedOut := s.reader("ada"), s.reader("bob"), s.reader("cy"), s.reader("di"), s.reader("ed"), s.reader("flo")
	var many []string
	for i := range 400 {
		many = append(many, fmt.Sprint("notes:page", i))
	}
	s.admin.Post("/role", J{"key": "many", "permissions": many}).Want(201)
	s.AddUser("gil", "many")
	omitting, robot := s.Login("gil"), s.addClient("robot", false).ownToken()
	s.admin.Delete("/user/" + demoted.UserID + "/role/reader").OK()
	refused.Post("/auth/logout", nil).OK()
	v := s.service(verify.WithOutageGrace(time.Hour), verify.WithAudience("latchkey", notesURL))
	v.remembers(known.AccessToken, demoted.AccessToken, refused.AccessToken, signedOut.AccessToken)

	// These reach the service together with a reset.
	v.lose(changesPath, Status(http.StatusBadGateway))
	signedOut.Post("/auth/logout", nil).OK()
	s.admin.Post("/role", J{"key": "spare"}).Want(201)
	unseenSignedOut.Post("/auth/logout", nil).OK()
	promised()
	s.link.Divert(changesPath, nil)
	v.catchUp()

	v.lose("", Status(http.StatusBadGateway))
	promised()
	for token, can := range map[string]bool{known.AccessToken: true, unseen.AccessToken: true, robot: true, demoted.AccessToken: false} {
		c := v.accepts(token)
		Equal(t, c.Subject, []bool{c.Unconfirmed, c.Can("notes:read")}, []bool{true, can})
	}
	began := time.Now()
	if asked := v.asked(slices.Repeat([]string{known.AccessToken, unseen.AccessToken}, 50)...); asked > int(time.Since(began).Seconds())+2 {
		t.Errorf("%d further questions", asked)
	}
	v.cannotTell(omitting.AccessToken)
	v.refuses(refused.AccessToken, "revoked")
	v.refuses(foreign.AccessToken, "another tenant")
	v.cannotTell(signedOut.AccessToken)
	v.cannotTell(unseenSignedOut.AccessToken)

	unseen.Post("/auth/logout", nil).OK()
	s.link.Divert("", nil)
	v.catchUp()
	v.refuses(unseen.AccessToken, "revoked")
	Equal(t, "unconfirmed afterwards", v.accepts(known.AccessToken).Unconfirmed, false)
}

func TestGraceEnds(t *testing.T) {
	t.Parallel()
	const grace = 2 * time.Second
	s := start(SQLite(t))
	ada, v := s.reader("ada"), s.service(verify.WithOutageGrace(grace))
	v.remembers(ada.AccessToken)
	v.lose("", Status(http.StatusBadGateway))
	time.Sleep(grace)
	v.cannotTell(ada.AccessToken)
}

func TestGraceCoversWhateverAProxyAnswers(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	robot := s.addClient("robot", false).ownToken()
	promised() // The provider has made its first key, and the service must not hear of that.
	v := s.service(verify.WithOutageGrace(time.Hour), verify.WithResource(notesURL))
	v.lose("", Status(http.StatusNotFound))
	for _, detour := range []Detour{Status(http.StatusNotFound), page("<h1>Back soon</h1>"), page("{}"), Status(http.StatusBadGateway)} {
		s.link.Divert("", detour)
		promised()
		v.cannotTell(withUnknownKey(robot))
		Equal(t, "unconfirmed", v.accepts(robot).Unconfirmed, true)
	}
	s.link.Divert("", nil)
	Eventually(t, "the end is logged", func() bool { return strings.Contains(v.log.String(), "no longer accepted by their signatures") })
	Equal(t, "lines about the start", strings.Count(v.log.String(), "so access tokens are accepted by their signatures"), 1)
}

func TestGraceStopsWhenQuestionsAreAnsweredAgain(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	ada, v := s.reader("ada"), s.service(verify.WithOutageGrace(time.Hour))
	v.lose(changesPath, Status(http.StatusGatewayTimeout))
	s.link.Divert(introspectPath, Status(http.StatusBadGateway))
	Equal(t, "unconfirmed", v.accepts(ada.AccessToken).Unconfirmed, true)
	ada.Post("/auth/logout", nil).OK()
	s.link.Divert(introspectPath, nil)
	Eventually(t, "the token is refused with no feed", func() bool {
		_, err := v.Verify(t.Context(), ada.AccessToken)
		return errors.Is(err, verify.ErrInvalidToken)
	})
}

func TestAKeySetThatCannotBeHadIsLogged(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	robot := s.addClient("robot", false).ownToken()
	for _, status := range []int{http.StatusNotFound, http.StatusForbidden} {
		s.link.Divert("/.well-known/openid-configuration", Status(status))
		v := s.service(verify.WithAudience(notesURL))
		_, err := v.Verify(t.Context(), robot)
		Equal(t, "refused", err != nil, true)
		Contains(t, v.log.String(), "openid-configuration", fmt.Sprint(" ", status))
	}
}

func TestGraceIsNotForAServerThatSaysNo(t *testing.T) {
	t.Parallel()
	for why, refuse := range map[string]func(*site){
		"TENANT_DISABLED":          func(s *site) { s.Login("admin").Put("/tenant/acme", J{"status": "disabled"}).OK() },
		"INSUFFICIENT_PERMISSIONS": func(s *site) { s.admin.Put("/role/service", J{"permissions": []string{}}).OK() },
		"INVALID_CREDENTIALS":      func(s *site) { s.Login("admin").Delete("/tenant/acme").OK() },
	} {
		t.Run(why, func(t *testing.T) {
			t.Parallel()
			s := siteAt(start(SQLite(t)).Server, "acme")
			ada, v := s.reader("ada"), s.service(verify.WithOutageGrace(time.Hour))
			v.remembers(ada.AccessToken)
			refuse(s)
			Eventually(t, "the reason is logged", func() bool { return strings.Contains(v.log.String(), why) })
			for range 20 {
				_, err := v.Verify(t.Context(), ada.AccessToken)
				Equal(t, "an error of the token's own", []bool{err != nil, errors.Is(err, verify.ErrInvalidToken)}, []bool{true, why == "TENANT_DISABLED"})
			}
			if tries := s.link.Count("/apis/v1/auth/access-key"); tries > 2 {
				t.Errorf("the access key was tried %d times", tries)
			}
			s.link.Divert("", Status(http.StatusBadGateway))
			v.cannotTell(ada.AccessToken)
		})
	}
}
