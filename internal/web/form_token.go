package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"strings"
)

// formToken has a part that is derived from the cookie, a dot, and a part that identifies the session.
func (v *Visit) formToken() string { return v.cookieToken() + "." + digestOf(v.Principal.SessionID) }

// cookieToken can be derived only from the cookie that signed the visitor in, and does not reveal
// it. Another cookie with that name may have been planted by someone, who then knows its value.
func (v *Visit) cookieToken() string {
	values := v.sessionCookies()
	if len(values) > 1 {
		if value := v.cookieOf(v.Principal); value != "" {
			values = []string{value}
		}
	}
	sum := sha256.Sum256([]byte("form " + strings.Join(values, " ")))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// hasFormToken checks the token of a request whose origin has not been refused.
//
// A re-authentication changes the cookie, while other tabs still have forms with the earlier token. Anyone who had
// a copy of the earlier cookie knows that token too, so it is accepted only if the browser has named the origin.
func (v *Visit) hasFormToken() bool {
	ofCookie, ofSession, _ := strings.Cut(v.form.Get("csrf"), ".")
	header := v.Request().Header
	return subtle.ConstantTimeCompare([]byte(ofCookie), []byte(v.cookieToken())) == 1 ||
		ofSession == digestOf(v.Principal.SessionID) && (header.Get("Sec-Fetch-Site") != "" || header.Get("Origin") != "")
}
