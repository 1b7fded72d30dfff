package http_server

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	publicURLCheck kit.Check = "public_url"
	reachableCheck kit.Check = "public_url.reachable"
	identityCheck  kit.Check = "public_url.identity"

	// keySetPath tells installations apart: each has its own signing keys, and its replicas share them.
	keySetPath = "/.well-known/jwks.json"
)

var _ kit.Diagnoser = (*HTTPServer)(nil)

// Diagnose checks that public_url is suitable for production and leads to this server. It also checks the certificates.
func (m *HTTPServer) Diagnose(ctx context.Context) []kit.Finding {
	findings := []kit.Finding{m.checkPublicURL()}
	if m.public != nil {
		findings = append(findings, m.visitPublicURL(ctx)...)
	}
	if m.certificate != nil {
		findings = append(findings, m.checkCertificateFiles())
	}
	return findings
}

func (m *HTTPServer) checkPublicURL() kit.Finding {
	var found kit.Finding
	switch key := m.GetConfigPath("public_url"); {
	case m.public == nil && (m.certificate != nil || len(m.proxies) > 0):
		found = publicURLCheck.Fail("%s is not set, so users on other machines get links to %s", key, m.PublicURL())
	case m.public == nil:
		found = publicURLCheck.Warn("%s is not set, so links lead to %s, which works only on this machine", key, m.PublicURL())
	case m.public.Scheme == "https":
		return publicURLCheck.Pass("%s is https", m.PublicURL())
	case ident.IsLoopback(m.public.Hostname()):
		found = publicURLCheck.Warn("%s is not https, and works only on this machine", m.PublicURL())
	default:
		found = publicURLCheck.Fail("%s is not https, so passwords and cookies can travel in the clear", m.PublicURL())
	}
	return found.Fix("Set %s to the https URL that people use, served by a proxy or with %s", m.GetConfigPath("public_url"), m.GetConfigPath("tls_cert"))
}

func (m *HTTPServer) visitPublicURL(ctx context.Context) []kit.Finding {
	path := keySetPath
	if !slices.ContainsFunc(m.Routes(), func(r Route) bool { return r.FullPath() == path }) {
		path = healthPath
	}
	var own reply
	if m.Params().Mount == nil && m.settings.Port != 0 {
		own = visit(ctx, m.LocalURL()+path, nil)
	}
	running := own.keys != nil || own.healthy
	if m.door.enter() {
		m.door.leave()
		running = true
	}

	public := visit(ctx, m.PublicURL()+path, http.ProxyFromEnvironment)
	findings := []kit.Finding{m.checkReachable(public, running)}
	if findings[0].Verdict == kit.CheckPassed {
		findings = append(findings, m.checkIdentity(ctx, public, own))
	}
	switch {
	case public.tls != nil:
		findings = append(findings, m.checkServedCertificate(public.tls.PeerCertificates))
	case m.public.Scheme == "https":
		findings = append(findings, certificateCheck.Skip("The certificate cannot be checked until %s answers", m.PublicURL()))
	}
	return findings
}

func (m *HTTPServer) checkReachable(public reply, running bool) kit.Finding {
	address, key := m.PublicURL(), m.GetConfigPath("public_url")
	lookup, _ := errors.AsType[*net.DNSError](public.err)
	// A proxy returns these statuses when it cannot reach the server behind it.
	absent := public.err != nil || public.status >= http.StatusBadGateway && public.status <= http.StatusGatewayTimeout
	what := "answers " + http.StatusText(public.status)
	if public.err != nil {
		what = "does not answer (" + public.err.Error() + ")"
	}
	switch {
	case lookup != nil && lookup.IsNotFound:
		return reachableCheck.Fail("The name %s is not in DNS", lookup.Name).Fix("Add a record for it, or correct %s", key)
	case errors.Is(public.err, http.ErrSchemeMismatch):
		return reachableCheck.Fail("%s answers in plain HTTP", address).Fix("Serve TLS there, through a proxy or with %s", m.GetConfigPath("tls_cert"))
	case absent && !running:
		return reachableCheck.Warn("%s %s, and no server was found running with these settings", address, what).
			Fix("That is expected before the server has started. Start it, and check again")
	case absent:
		return reachableCheck.Fail("%s %s, although the server is running", address, what).
			Fix("Check DNS, the firewall, and that your proxy passes requests to the server")
	case public.status >= 300 && public.status < 400:
		return reachableCheck.Fail("%s redirects Latchkey's own routes elsewhere", address).
			Fix("Set %s to the final URL, and put no other sign-in in front of Latchkey", key)
	case public.keys == nil && !public.healthy:
		return reachableCheck.Fail("%s answers with status %d, and not as Latchkey does", address, public.status).
			Fix("Check the scheme, host and path of %s, and that your proxy passes every path below it to the server, %s too", key, keySetPath)
	}
	return reachableCheck.Pass("%s answers", address)
}

func (m *HTTPServer) checkIdentity(ctx context.Context, public, own reply) kit.Finding {
	address := m.PublicURL()
	var found kit.Finding
	switch {
	case slices.ContainsFunc(public.keys, func(k publishedKey) bool { return slices.Contains(own.keys, k) }):
		return identityCheck.Pass("%s leads to this installation", address)
	case own.keys != nil:
		found = identityCheck.Fail("%s leads to another server, whose signing keys are not those at %s", address, m.LocalURL())
	case !public.healthy && !visit(ctx, address+healthPath, http.ProxyFromEnvironment).healthy:
		found = identityCheck.Warn("%s has signing keys, but does not answer %s as Latchkey does, so it may be another product", address, healthPath)
	default:
		return identityCheck.Skip("A Latchkey answers at %s. To check that it is this one, run doctor on the machine of a running server that has its own port", address)
	}
	return found.Fix("Check %s, its DNS record, and where your proxy sends requests", m.GetConfigPath("public_url"))
}

type publishedKey struct {
	ID string `json:"kid"`
}

// reply is the result of a visit.
type reply struct {
	err     error
	status  int
	tls     *tls.ConnectionState
	keys    []publishedKey
	healthy bool
}

func visit(ctx context.Context, address string, proxy func(*http.Request) (*url.URL, error)) reply {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return reply{err: err}
	}
	response, err := probeClient(proxy, 4*time.Second).Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return reply{err: failure.Err}
	} else if err != nil {
		return reply{err: err}
	}
	defer response.Body.Close()
	r := reply{status: response.StatusCode, tls: response.TLS}
	var body struct {
		health
		Keys []publishedKey `json:"keys"`
	}
	if r.status == http.StatusOK && json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(&body) == nil {
		r.keys, r.healthy = body.Keys, body.Status == "ok"
	}
	return r
}

// probeClient is for requests that carry no secret. It accepts any certificate, since ours is not issued for the local
// IP address, and the doctor command has to report what is wrong with a bad one.
func probeClient(proxy func(*http.Request) (*url.URL, error), timeout time.Duration) *http.Client {
	return &http.Client{
		Timeout:       timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport:     &http.Transport{Proxy: proxy, DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}, //nolint:gosec // See above.
	}
}
