package http_server

import (
	"net/http"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/ident"
)

// doubtPublicURL warns if other settings show that users do not use the URL that links and cookies
// assume. It also warns if other machines reach that URL without TLS.
func (m *HTTPServer) doubtPublicURL() {
	warn, key := m.Params().Config.Warn, m.GetConfigPath("public_url")
	ownTLS, proxied := m.settings.TLSCert != "", len(m.proxies) > 0
	switch {
	case m.public == nil && ownTLS:
		warn("%s is not set although %s is, so mailed links lead to localhost; set it to the https URL that people use", key, m.GetConfigPath("tls_cert"))
	case m.public == nil && proxied:
		warn("%s is not set although %s is, so mailed links lead to localhost and cookies lack Secure; set it to the https URL that people use",
			key, m.GetConfigPath("trusted_proxies"))
	case m.public == nil || m.public.Scheme == "https":
	case ownTLS:
		warn("%s is http although %s is set, so links use http and cookies lack Secure; change it to https", key, m.GetConfigPath("tls_cert"))
	case proxied && !ident.IsLoopback(m.public.Hostname()):
		warn("%s is http, so links use http and cookies lack Secure; if your proxy serves TLS, change it to https", key)
	case !ident.IsLoopback(m.public.Hostname()):
		warn("%s is http, so passwords and cookies travel unencrypted; serve TLS through a proxy or with %s, and change it to https", key, m.GetConfigPath("tls_cert"))
	}
}

var proxyHeaders = []string{forwardedFor, "X-Forwarded-Proto", "X-Forwarded-Host", "X-Real-Ip", "Forwarded"}

// noticeUntrustedProxy warns only once, because anybody can send these headers.
func (m *HTTPServer) noticeUntrustedProxy(r *http.Request) {
	if m.warnedOfProxy.Load() || !slices.ContainsFunc(proxyHeaders, func(name string) bool { return r.Header[name] != nil }) {
		return
	}
	peer := parseHop(r.RemoteAddr)
	if !peer.IsValid() || m.proxies.trust(peer) || m.warnedOfProxy.Swap(true) {
		return
	}
	message := "A forwarded request came from a peer that is not trusted, so all its visitors share one IP address in rate limits and the audit log. " +
		"If the peer is your proxy, add it to " + m.GetConfigPath("trusted_proxies")
	overTLS := strings.Contains(strings.ToLower(r.Header.Get("X-Forwarded-Proto")+r.Header.Get("Forwarded")), "https")
	if m.public == nil || overTLS && m.public.Scheme != "https" {
		message += ", and set " + m.GetConfigPath("public_url") + " to the URL that people use, since links and cookies now assume " + m.PublicURL()
	}
	m.Logger().Warn(message, zap.Stringer("peer", peer))
}
