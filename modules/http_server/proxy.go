package http_server

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

const forwardedFor = "X-Forwarded-For"

// proxies are the peers whose X-Forwarded-For is believed.
type proxies []netip.Prefix

func (p proxies) trust(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(prefix netip.Prefix) bool { return prefix.Contains(address) })
}

// client returns the rightmost hop that is not a trusted proxy. Whatever stands
// to the left of it, that hop may have made up.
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

// parseHop takes an address with or without a port, as proxies differ.
func parseHop(text string) netip.Addr {
	withPort, err := netip.ParseAddrPort(text)
	address := withPort.Addr()
	if err != nil {
		address, _ = netip.ParseAddr(strings.Trim(text, "[]"))
	}
	return address.Unmap().WithZone("")
}

// underPublicPath answers whether or not a proxy takes the path of public_url off its requests.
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
		// Under the path /account, /account/login has already lost it and /account/account/login has not.
		if rest, under := strings.CutPrefix(r.URL.Path, public.Path+"/"); under && ours[firstSegment(rest)] {
			stripped.ServeHTTP(w, r)
		} else {
			m.router.ServeHTTP(w, r)
		}
	})
}
