package oidc_provider_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func (a *app) poll(device *Response, pairs ...string) *Response {
	a.T.Helper()
	return a.post("/oidc/token", append(list("grant_type", byDevice, "device_code", device.Text("device_code")), pairs...)...)
}

func (s *site) addDevice() *app {
	return s.add("name", "Terminal", "public", true, "first_party", true, "grant_types", list("device_code", "refresh_token"), "redirect_uris", []string{})
}

func TestTheDeviceFlow(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "http_server.public_url=https://example.com/id").inAcme()
		a := s.addDevice()
		refused(t, s.add().post("/oidc/device"), 400, "unauthorized_client")
		refused(t, a.post("/oidc/device", "resource", "https://unknown.example"), 400, "invalid_target")
		device := a.post("/oidc/device", "scope", "openid offline_access notes:read", "resource", notesURL).OK().
			Has("verification_uri", s.issuer()+"/oidc/device", "expires_in", "600", "interval", "5")
		userCode := device.Text("user_code")
		Equal(t, userCode, regexp.MustCompile(`^[B-Z]{4}-[B-Z]{4}$`).MatchString(userCode), true)
		Lacks(t, "the database", s.Rows("acme"), device.Text("device_code"), strings.ReplaceAll(userCode, "-", ""))

		refused(t, a.poll(device), 400, "authorization_pending")
		refused(t, a.poll(device), 400, "slow_down")
		env.Advance(5 * time.Second)
		// Go's oauth2 package sends each poll by Basic, and again without.
		refused(t, s.call(basic(s.Client, a.id, ""), http.MethodPost, "/oidc/token", form("grant_type", byDevice, "device_code", device.Text("device_code"))), 400, "authorization_pending")
		refused(t, a.poll(device), 400, "authorization_pending")
		refused(t, a.poll(device), 400, "slow_down")

		v := s.Visitor().Open(device.Text("verification_uri")).Press("Sign in", "identifier", "ada", "password", Password)
		v.Press("Continue", "user_code", "BCD").Sees(400, "8-letter code")
		v.Press("Continue", "user_code", " "+strings.ToLower(strings.ReplaceAll(userCode, "-", " "))).Sees(200, "Terminal wants", userCode, notesURL, "after you sign out")
		v.Press("Allow").Reload().Sees(200, "Your device is connected")
		v.Open("/account/device?outcome=denied").Misses("not connected")
		v.Open(device.Text("verification_uri_complete")).Press("Continue").Sees(400, "incorrect or has expired")

		refused(t, s.addDevice().poll(device), 400, "invalid_grant")
		refused(t, a.poll(device, "resource", "https://unknown.example"), 400, "invalid_target")
		answers := Race(20, func(int) *Response { return a.poll(device) })
		Equal(t, "a race", outcomes(answers), map[string]int{"": 1, "invalid_grant": 19})
		for _, r := range answers {
			if r.Status == http.StatusOK {
				held := tokensOf(r)
				hasClaims(t, held.access, "aud", notesURL, "sub", s.adaID, "scope", "openid offline_access notes:read")
				Equal(t, "the winner's tokens", a.works(&held), true)
			}
		}

		// It is asked about every time, and of two answers at once one counts.
		denied, raced, late := a.post("/oidc/device"), a.post("/oidc/device"), a.post("/oidc/device")
		v.Open(denied.Text("verification_uri_complete")).Press("Continue").Press("Deny").Reload().Sees(200, "not connected")
		refused(t, a.poll(denied), 400, "access_denied")
		tabs := []*Visitor{s.ada(), s.Browse("acme/boss")}
		for _, tab := range tabs {
			tab.Open(raced.Text("verification_uri_complete")).Press("Continue")
		}
		statuses := Race(2, func(i int) int { return tabs[i].Press("Allow").Status })
		Equal(t, "statuses", statuses[0]+statuses[1], 200+400)

		env.Advance(10 * time.Minute)
		refused(t, a.poll(late), 400, "expired_token")
		v.Open(late.Text("verification_uri_complete")).Press("Continue").Sees(400, "incorrect or has expired")
	})
}

func TestUserCodesCannotBeGuessed(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "rate_limit.login=14/15m")
		a := s.addDevice()
		device := a.post("/oidc/device").OK()
		guess := func(v *Visitor, code string) int {
			tab := *v
			return tab.Press("Continue", "user_code", code).Status
		}
		ada, admin := s.ada().Open("/oidc/device"), s.Browse("admin").Open("/oidc/device")
		counts := map[int]int{}
		for _, status := range Race(25, func(int) int { return guess(ada, "AAAA-AAAA") }) {
			counts[status]++
		}
		Equal(t, "one user's guesses", counts, map[int]int{400: 10, 429: 15})
		Equal(t, "the right code, past her limit", guess(ada, device.Text("user_code")), 429)

		// More accounts do not buy an address more guesses.
		for range 4 {
			Equal(t, "another user's guess", guess(admin, "AAAA-AAAA"), 400)
		}
		Equal(t, "the right code, past the address's limit", guess(admin, device.Text("user_code")), 429)
		env.Advance(15 * time.Minute)
		Equal(t, "later", guess(ada, a.post("/oidc/device").Text("user_code")), 200)
	})
}
