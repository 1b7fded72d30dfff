package web

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"time"
)

// Cookie is the name of one that carries a flow from page to page.
type Cookie string

func (s *Site) cookie(name Cookie, value string, seconds int) *http.Cookie {
	c := &http.Cookie{ //nolint:gosec // It is Secure wherever the server is reached by https.
		Name: "latchkey_" + string(name), Value: value, MaxAge: seconds, Path: cmp.Or(s.base(), "/"),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: s.public().Scheme == "https",
	}
	if name == sessionCookie {
		c.Domain, c.Path = s.CookieDomain, cmp.Or(s.CookiePath, c.Path)
	}
	// With this prefix, browsers let no sibling host plant one of the same name.
	if c.Secure && c.Domain == "" && c.Path == "/" {
		c.Name = "__Host-" + c.Name
	}
	return c
}

const sessionCookie Cookie = "session"

// SessionCookie returns the name of the cookie that holds the session.
func (s *Site) SessionCookie() string { return s.cookie(sessionCookie, "", 0).Name }

// Keep sets a cookie for a while, or with no life until the browser closes.
func (v *Visit) Keep(name Cookie, value string, life time.Duration) {
	v.Header().Add("Set-Cookie", v.section.cookie(name, value, int(life/time.Second)).String())
}

// Drop removes a cookie, if the browser has it.
func (v *Visit) Drop(name Cookie) {
	if v.Kept(name) != "" {
		v.Keep(name, "", -time.Second)
	}
}

// Kept returns a cookie's value, or "".
func (v *Visit) Kept(name Cookie) string {
	c, err := v.Request().Cookie(v.section.cookie(name, "", 0).Name)
	if err != nil {
		return ""
	}
	return c.Value
}

// KeepSession is Keep for the session.
func (v *Visit) KeepSession(value string, life time.Duration) { v.Keep(sessionCookie, value, life) }

// DropSession is Drop for the session.
func (v *Visit) DropSession() { v.Drop(sessionCookie) }

// formToken can be made only from the session's cookie, and does not give it away.
func (v *Visit) formToken() string {
	sum := sha256.Sum256([]byte("form " + v.Kept(sessionCookie)))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}
