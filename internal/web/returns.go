package web

import (
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"
)

// AllowedReturn returns text as an address that people may be sent to, or "".
func (s *Site) AllowedReturn(text string) string {
	public := s.public()
	return allowedReturn(text, append([]*url.URL{{Scheme: public.Scheme, Host: public.Host}}, s.ReturnURLs...))
}

func allowedReturn(text string, allowed []*url.URL) string {
	u, err := url.Parse(text)
	// Browsers read a backslash as a slash, and two slashes as the start of a host.
	if err != nil || len(text) > 2048 || !utf8.ValidString(text) || u.User != nil || strings.Contains(text, `\`) || strings.HasPrefix(u.Path, "//") {
		return ""
	}
	if u.Scheme == "" && u.Host == "" && strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//") {
		return u.String()
	}
	if slices.ContainsFunc(allowed, func(listed *url.URL) bool {
		return originOf(u) == originOf(listed) && (strings.Trim(listed.Path, "/") == "" || listed.EscapedPath() == u.EscapedPath())
	}) {
		return u.String()
	}
	return ""
}

func originOf(u *url.URL) string {
	usual := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	// Only ASCII is folded: Unicode would make a Kelvin sign of another host into our k.
	host := []byte(strings.TrimSuffix(u.Host, usual))
	for i, b := range host {
		if b >= 'A' && b <= 'Z' {
			host[i] += 'a' - 'A'
		}
	}
	return u.Scheme + "://" + string(host)
}
