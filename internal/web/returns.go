package web

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// maxReturn keeps a redirect within the buffers that proxies have for it.
const maxReturn = 4096

// pathMarks matches an escape, or else a character that browsers or servers would misread in a path.
var pathMarks = regexp.MustCompile(`%[0-9A-Fa-f]{2}|[%\\]`)

// The messages that say why a visitor is not sent back.
const (
	returnUnlisted  = "pages.return.unlisted"
	returnMalformed = "pages.return.malformed"
	returnTooLong   = "pages.return.too_long"
)

// checkReturn returns text as a URL that people may be sent to, or else the reason why not.
func (s *Site) checkReturn(text string) (address, refusal string) {
	public := s.public()
	return checkReturn(text, append([]*url.URL{{Scheme: public.Scheme, Host: public.Host}}, s.ReturnURLs...))
}

// checkReturn checks only the parts that decide where a browser goes. The rest belongs to the
// application and stays as it was written, since net/url would refuse some of it and re-encode some.
func checkReturn(text string, allowed []*url.URL) (address, refusal string) {
	if text == "" {
		return "", ""
	}
	// Browsers drop tabs and line breaks, read a backslash as a slash, and take two slashes for the start of a host.
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r == unicode.MaxASCII }) || strings.HasPrefix(text, "//") || strings.HasPrefix(text, `/\`) {
		return "", returnMalformed
	}
	origin, rest := "", text
	if text[0] != '/' {
		scheme, after, _ := strings.Cut(text, "://")
		host, more := cutBeforeAny(after, "/?#")
		origin, rest = scheme+"://"+host, more
	}
	path, query := cutBeforeAny(rest, "?#")
	path = escapeUnsafe(pathMarks.ReplaceAllStringFunc(path, func(mark string) string {
		if len(mark) == 1 {
			return url.PathEscape(mark)
		}
		return mark
	}))
	if origin != "" {
		u, err := url.Parse(origin)
		if err != nil || u.Host == "" || u.User != nil || u.Path != "" || strings.ContainsAny(origin, "?#") {
			return "", returnMalformed
		}
		if !slices.ContainsFunc(allowed, func(listed *url.URL) bool {
			return originOf(u) == originOf(listed) && (strings.Trim(listed.Path, "/") == "" || listed.EscapedPath() == path)
		}) {
			return "", returnUnlisted
		}
		origin = u.String()
	}
	if address = origin + path + escapeUnsafe(query); len(address) > maxReturn {
		return "", returnTooLong
	}
	return address, ""
}

func cutBeforeAny(text, marks string) (before, rest string) {
	if i := strings.IndexAny(text, marks); i >= 0 {
		return text[:i], text[i:]
	}
	return text, ""
}

// escapeUnsafe encodes the bytes that a header cannot carry, as a browser would.
func escapeUnsafe(text string) string {
	var escaped strings.Builder
	for _, b := range []byte(text) {
		if b == ' ' || b > unicode.MaxASCII {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}

func originOf(u *url.URL) string {
	usual := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	// Only ASCII is lower-cased, since Unicode folding would turn a Kelvin sign in another host into our k.
	host := []byte(strings.TrimSuffix(u.Host, usual))
	for i, b := range host {
		if b >= 'A' && b <= 'Z' {
			host[i] += 'a' - 'A'
		}
	}
	return u.Scheme + "://" + string(host)
}
