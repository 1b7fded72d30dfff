package oidc_provider

import (
	"cmp"
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// A user may enter this many wrong codes in a window, from any number of IP addresses. rate_limit.login also limits each IP address.
const (
	maxGuesses  = 10
	guessWindow = 15 * time.Minute
)

var errWrongUserCode = traffic.Means(traffic.WrongGuess, kit.NewError(400, "INVALID_USER_CODE", "The code is wrong or has expired")).
	Saying("oidc_provider.error.wrong_code").Beside("user_code")

// toDevicePage handles verification_uri, which is short enough to type and names its tenant.
func (m *provider) toDevicePage(x *exchange) (web.Response, error) {
	typed := x.form.Get("user_code")
	return redirect(m.site.VisitIn(x.Call, x.tenantID).URL(devicePage, "tenant_id", x.tenantID, "user_code", typed[:min(len(typed), 32)])), nil
}

// showDevicePage looks nothing up, so a link that holds a code neither counts as a guess nor reveals anything.
func (m *provider) showDevicePage(v *web.Visit) (web.Response, error) {
	// After an answer the browser goes no further, so the page has the menu and its way to sign out.
	switch name := m.answered.Get(v, answerHolder(v, v.Outcome())); {
	case name != "" && v.Outcome() == "allowed":
		return v.Tell(v.Text("oidc_provider.device.allowed.title"), web.Notice{Text: v.Text("oidc_provider.device.allowed.text", "Name", name)})
	case name != "":
		return v.Tell(v.Text("oidc_provider.device.denied.title"), web.Notice{Failed: true, Text: v.Text("oidc_provider.device.denied.text", "Name", name)})
	}
	v.Passing = true
	return v.Render("oidc-device.html", v.Text("oidc_provider.device.title"), nil)
}

// findUserCode counts a wrong code under the user's lock, so that parallel guesses learn no more than sequential ones.
func (m *provider) findUserCode(v *web.Visit, userCode string) (row deviceRow, err error) {
	var verdict error
	err = m.Params().Database.Write(v.Context(), v.Tenant, func(tx *database.Tx) error {
		userID, now := v.Principal.UserID, m.Now()
		if err := m.Params().Custody.Pin(tx, userID); err != nil {
			return err
		}
		guesses, err := findGuesses(tx, userID)
		if err != nil {
			return err
		}
		if !now.Before(guesses.ExpiresAt) {
			guesses = guessRow{TenantID: v.Tenant, UserID: userID, ExpiresAt: now.Add(guessWindow)}
		}
		if guesses.Failures >= maxGuesses {
			return kit.ErrRateLimited.WithRetryAfter(guesses.ExpiresAt.Sub(now))
		}
		if row, err = findPendingDevice(tx, m.seal.Hash("user", userCode), now); err != nil || row.ClientID != "" {
			return err
		}
		guesses.Failures, verdict = guesses.Failures+1, errWrongUserCode
		return saveGuesses(tx, guesses)
	})
	if err = cmp.Or(err, verdict); err != nil {
		return row, err
	}
	return row, traffic.Throttled(v.Context())
}

// answerDevice handles the user code, and then the consent for it. The user is asked
// every time, since whoever has the device may have sent the code to someone else.
func (m *provider) answerDevice(v *web.Visit) (web.Response, error) {
	p, err := browserOf(v)
	if err != nil || p == nil {
		return web.Response{}, cmp.Or(err, error(kit.ErrUnauthorized))
	}
	if err := authority.InPerson(p); err != nil {
		return web.Response{}, err
	}
	userCode := normalUserCode(v.Get("user_code"))
	if len(userCode) != userCodeLength {
		return web.Response{}, kit.ErrValidation.WithMessage("The code has eight letters").Saying("oidc_provider.error.short_code").Beside("user_code")
	}
	row, err := m.findUserCode(v, userCode)
	if err != nil {
		return web.Response{}, err
	}
	c, err := m.activeClient(v.Context(), v.Tenant, row.ClientID)
	if err != nil {
		return web.Response{}, err
	}
	noteClient(v.Context(), c)
	if needsFreshness(p, c, row.Scopes) && !p.Fresh(m.Now()) {
		return redirect(v.URL(web.LoginPath, "again", "1", "return_to", v.URL(devicePage, "user_code", showUserCode(userCode)))), nil
	}
	decide := func(tx *database.Tx, status deviceStatus, grantID string) error {
		won, err := moveDevice(tx, row.Hash, devicePending, status, grantID)
		if err == nil && !won {
			return errStaleRequest
		}
		return err
	}
	terms, err := m.offer(v, c, row.Scopes, row.Resources)
	switch {
	case err != nil && !errors.Is(err, errAccessDenied):
		return web.Response{}, err
	case err == nil && v.Given("answer") == nil:
		return m.askConsent(v, c, terms, consentForm{Path: devicePage, UserCode: showUserCode(userCode)})
	case err == nil && answerOf(v) == allowed:
		offered := proposal{Terms: terms, client: c, said: allowed, until: row.ExpiresAt, also: func(tx *database.Tx, grantID string) error {
			return decide(tx, deviceAllowed, grantID)
		}}
		if _, err := m.allow(v.Context(), p, offered.asChosen(v)); err != nil {
			return web.Response{}, err
		}
		return m.concludeDevice(v, "allowed", c)
	}
	stored := m.Params().Database.Write(v.Context(), v.Tenant, func(tx *database.Tx) error { return decide(tx, deviceDenied, "") })
	if err = cmp.Or(stored, err); err != nil {
		return web.Response{}, err
	}
	traffic.Note(v.Context(), traffic.Attempt{Code: errAccessDenied.Code})
	return m.concludeDevice(v, "denied", c)
}

func (m *provider) concludeDevice(v *web.Visit, outcome string, c *client) (web.Response, error) {
	return v.Conclude(outcome), m.answered.Put(v, answerHolder(v, outcome), c.Name)
}

// answerHolder includes the outcome, so that a link cannot tell a user who allowed a device that they denied it.
func answerHolder(v *web.Visit, outcome string) string { return v.Principal.SessionID + " " + outcome }
