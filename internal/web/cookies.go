package web

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"
)

// Cookie is the name of a cookie that carries a flow from page to page.
type Cookie string

// Browsers accept a cookie with the first prefix only from this exact host, and a cookie with either prefix only over https.
const (
	hostPrefix   = "__Host-"
	securePrefix = "__Secure-"
)

func (c Cookie) bare() string { return "latchkey_" + string(c) }

func (s *Site) cookie(name Cookie, value string, seconds int) *http.Cookie {
	c := &http.Cookie{ //nolint:gosec // It is Secure wherever the server is reached by https.
		Name: name.bare(), Value: value, MaxAge: seconds, Path: cmp.Or(s.base(), "/"),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: s.public().Scheme == "https",
	}
	if name == sessionCookie {
		c.Domain, c.Path = s.CookieDomain, cmp.Or(s.CookiePath, c.Path)
	}
	if c.Secure && c.Domain == "" && c.Path == "/" {
		c.Name = hostPrefix + c.Name
	} else if c.Secure {
		c.Name = securePrefix + c.Name
	}
	return c
}

// names lists the names under which a cookie is read, starting with the one that is written. The others are what it had before
// an upgrade or a change of scope. If it is written with __Host- no other is read, or a sibling host could still plant one.
func (s *Site) names(name Cookie) []string {
	written := s.cookie(name, "", 0).Name
	if written == securePrefix+name.bare() {
		return []string{written, hostPrefix + name.bare(), name.bare()}
	}
	return []string{written}
}

// Keep sets a cookie that lasts for life, or until the browser closes if life is zero.
func (v *Visit) Keep(name Cookie, value string, life time.Duration) {
	v.Header().Add("Set-Cookie", v.section.cookie(name, value, int(life/time.Second)).String())
	v.expire(name, v.section.names(name)[1:])
}

// Drop removes a cookie, if the browser has it.
func (v *Visit) Drop(name Cookie) { v.expire(name, v.section.names(name)) }

// expire removes a cookie under each of its names that the browser has sent. A browser does not say which domain and path a cookie
// has, so this tries the current ones, and the narrower ones that it had before pages.cookie_domain or pages.cookie_path was set.
func (v *Visit) expire(name Cookie, names []string) {
	c := v.section.cookie(name, "", -1) //nolint:gosec // It has the attributes of the cookie that it removes.
	domains, paths := slices.Compact([]string{c.Domain, ""}), slices.Compact([]string{c.Path, cmp.Or(v.section.base(), "/")})
	for _, c.Name = range names {
		if _, err := v.Request().Cookie(c.Name); err != nil {
			continue
		}
		if c.Name == hostPrefix+name.bare() {
			c.Domain, c.Path = "", "/"
			v.Header().Add("Set-Cookie", c.String())
			continue
		}
		for _, c.Domain = range domains {
			for _, c.Path = range paths {
				v.Header().Add("Set-Cookie", c.String())
			}
		}
	}
}

// Kept returns a cookie's value, or "".
func (v *Visit) Kept(name Cookie) string {
	for _, written := range v.section.names(name) {
		if c, err := v.Request().Cookie(written); err == nil {
			return c.Value
		}
	}
	return ""
}

const listSeparator = "."

// keptList returns the entries of a cookie that keepInList has written, the newest first.
func (v *Visit) keptList(name Cookie) []string {
	return strings.Fields(strings.ReplaceAll(v.Kept(name), listSeparator, " "))
}

// keepInList adds an entry to a cookie that holds at most limit of them. The oldest gives way.
func (v *Visit) keepInList(name Cookie, entry string, limit int, life time.Duration) {
	entries := append([]string{entry}, v.keptList(name)...)
	v.Keep(name, strings.Join(entries[:min(len(entries), limit)], listSeparator), life)
}
