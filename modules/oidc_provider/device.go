package oidc_provider

import (
	"cmp"
	"crypto/rand"
	"errors"
	"math/big"
	"net/url"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
)

const (
	deviceLife   = 10 * time.Minute
	pollInterval = 5 * time.Second
	// pollSlack allows for a poll that arrives early because the previous one was delayed.
	pollSlack = time.Second

	// With no vowels a code spells no word. Eight of these are 34 bits.
	userCodeLetters = "BCDFGHJKLMNPQRSTVWXZ"
	userCodeLength  = 8
)

type deviceResponse struct {
	DeviceCode  string `json:"device_code"`
	UserCode    string `json:"user_code"`
	URI         string `json:"verification_uri"`
	CompleteURI string `json:"verification_uri_complete"`
	ExpiresIn   int64  `json:"expires_in"`
	Interval    int64  `json:"interval"`
}

func newUserCode() string {
	letters := make([]byte, userCodeLength)
	for i := range letters {
		n, _ := rand.Int(rand.Reader, big.NewInt(int64(len(userCodeLetters)))) // It never fails.
		letters[i] = userCodeLetters[n.Int64()]
	}
	return string(letters)
}

// normalUserCode takes a code in any case or width, with or without its dash.
func normalUserCode(typed string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, norm.NFKC.String(typed))
}

func showUserCode(code string) string { return code[:userCodeLength/2] + "-" + code[userCodeLength/2:] }

// beginDevice is the device authorization endpoint of RFC 8628.
func (m *provider) beginDevice(x *exchange) (http_server.Raw, error) {
	c, err := m.authenticate(x, devicePath)
	if err != nil {
		return http_server.Raw{}, err
	}
	scopes, resources, err := m.readAccess(x, c)
	if err := cmp.Or(c.checkGrantType(byDevice), x.once("scope"), err); err != nil {
		return http_server.Raw{}, err
	}
	secret, userCode := ident.NewToken(x.tenantID), ""
	row := deviceRow{
		TenantID: x.tenantID, Hash: m.seal.Hash("device", secret), ClientID: c.ID, Scopes: scopes, Resources: resources,
		Status: devicePending, ExpiresAt: m.Now().Add(deviceLife),
	}
	err = m.Params().Database.Write(x.Context(), x.tenantID, func(tx *database.Tx) (err error) {
		for stored := false; !stored && err == nil; { // Another device may have the code.
			userCode = newUserCode()
			row.UserHash = m.seal.Hash("user", userCode)
			stored, err = insertDevice(tx, row)
		}
		return err
	})
	if err != nil {
		return http_server.Raw{}, err
	}
	page, shown := m.issuer(x.tenantID)+devicePath, showUserCode(userCode)
	return answerJSON(deviceResponse{
		DeviceCode: secret, UserCode: shown, URI: page, CompleteURI: withQuery(page, url.Values{"user_code": {shown}}),
		ExpiresIn: int64(deviceLife / time.Second), Interval: int64(pollInterval / time.Second),
	})
}

func (m *provider) pollDevice(x *exchange, c *client) (tokenResponse, error) {
	secret, err := x.required("device_code")
	if err != nil {
		return tokenResponse{}, err
	}
	ctx, db := x.Context(), m.Params().Database
	if err := countAgainst(ctx, c); err != nil {
		return tokenResponse{}, err
	}
	var row deviceRow
	var verdict error
	_, _, byBasic := x.Request().BasicAuth()
	err = db.Write(ctx, x.tenantID, func(tx *database.Tx) (err error) {
		if row, err = findDevice(tx, m.seal.Hash("device", secret)); err == nil {
			verdict, err = m.judgePoll(tx, c, row, byBasic)
		}
		return err
	})
	if err = cmp.Or(err, verdict); err != nil {
		return tokenResponse{}, err
	}
	response, err := m.renew(x, c, renewal{what: "device code"}, func(check delegation.Check) (delegation.Renewal, error) {
		return m.Params().Grants.Redeem(ctx, x.tenantID, row.GrantID, check)
	})
	if err != nil { // The device may try again, and is then told the same or succeeds.
		err = errors.Join(err, db.Write(ctx, x.tenantID, func(tx *database.Tx) error {
			_, err := moveDevice(tx, row.Hash, deviceTaken, deviceAllowed, row.GrantID)
			return err
		}))
	}
	return response, err
}

// judgePoll returns a nil verdict to the one poll that takes an allowed code. Other polls
// fail, but do not revoke the grant, since a device that repeats a request has stolen nothing.
func (m *provider) judgePoll(tx *database.Tx, c *client, row deviceRow, byBasic bool) (verdict, err error) {
	now, used := m.Now(), because(errInvalidGrant, "The device code has been used")
	switch {
	case row.ClientID != c.ID:
		return because(errInvalidGrant, "The device code is not one that this issuer gave to this client"), nil
	case row.Status == deviceTaken:
		return used, nil
	case !now.Before(row.ExpiresAt):
		return errExpired, nil
	case row.Status == deviceDenied:
		return errAccessDenied, nil
	case row.Status == deviceAllowed:
		if won, err := moveDevice(tx, row.Hash, deviceAllowed, deviceTaken, row.GrantID); err != nil || !won {
			return used, err
		}
		return nil, nil
	}
	if patient, err := notePoll(tx, row.Hash, byBasic, now, now.Add(pollSlack-pollInterval)); err != nil || !patient {
		return errSlowDown, err
	}
	return errPending, nil
}
