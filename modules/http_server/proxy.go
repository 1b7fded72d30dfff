package http_server

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

const forwardedFor = "X-Forwarded-For"

// proxies are the peers whose X-Forwarded-For header is trusted.
type proxies []netip.Prefix

func (p proxies) trust(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(prefix netip.Prefix) bool { return prefix.Contains(address) })
}

// client returns the rightmost hop that is not a trusted proxy. That hop could have forged everything to its left.
func (p proxies) client(r *http.Request) netip.Addr {
	address := parseHop(r.RemoteAddr)
	if !p.trust(address) {
		return address
	}
	for _, text := range slices.Backward(strings.Split(strings.Join(r.Header.Values(forwardedFor), ","), ",")) {
		hop := parseHop(strings.TrimSpace(text))
		if !hop.IsValid() {
			break
		}
		if address = hop; !p.trust(address) {
			break
		}
	}
	return address
}

// parseHop accepts an IP address with or without a port, since proxies differ.
func parseHop(text string) netip.Addr {
	withPort, err := netip.ParseAddrPort(text)
	address := withPort.Addr()
	if err != nil {
		address, _ = netip.ParseAddr(strings.Trim(text, "[]"))
	}
	return address.Unmap().WithZone("")
}

// underPublicPath serves requests whether or not a proxy strips the path of public_url from them.
func (m *HTTPServer) underPublicPath() http.Handler {
	public := m.ParsedPublicURL()
	if public.Path == "" {
		return m.router
	}
	firstSegment := func(path string) string {
		first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
		return first
	}
	ours := map[string]bool{}
	for _, route := range m.router.Routes() {
		ours[firstSegment(route.Path)] = true
	}
	stripped := http.StripPrefix(public.Path, m.router)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// If the public path is /account, then /account/login has already been stripped and /account/account/login has not.
		if rest, under := strings.CutPrefix(r.URL.Path, public.Path+"/"); under && ours[firstSegment(rest)] {
			stripped.ServeHTTP(w, r)
		} else {
			m.router.ServeHTTP(w, r)
		}
	})
}
