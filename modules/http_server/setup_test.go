package http_server_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const day = 24 * time.Hour

// newPair returns a self-signed certificate for a name or an IP address, and its key.
func newPair(t *testing.T, host string, from, until time.Duration) (cert, key string) {
	t.Helper()
	public, private, err := ed25519.GenerateKey(rand.Reader)
	Must(t, err)
	template := &x509.Certificate{NotBefore: time.Now().Add(from), NotAfter: time.Now().Add(until), DNSNames: []string{host}}
	if ip := net.ParseIP(host); ip != nil {
		template.DNSNames, template.IPAddresses = nil, []net.IP{ip}
	}
	certDER, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	Must(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(private)
	Must(t, err)
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certDER})), string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}))
}

func tlsSettings(t *testing.T, cert, key string) []string {
	return []string{"http_server.tls_cert=" + WriteFile(t, "cert.pem", cert), "http_server.tls_key=" + WriteFile(t, "key.pem", key)}
}

func TestRenewedCertificateIsServed(t *testing.T) {
	t.Parallel()
	oldCert, oldKey := newPair(t, "old.test", -day, day)
	newCert, newKey := newPair(t, "new.test", -day, day)
	certFile, keyFile := WriteFile(t, "cert.pem", oldCert), WriteFile(t, "key.pem", oldKey)
	s := SQLite(t).Start("http_server.tls_cert="+certFile, "http_server.tls_key="+keyFile)
	served := func(int) string {
		dialer := tls.Dialer{Config: &tls.Config{InsecureSkipVerify: true}} //nolint:gosec // The test reads the certificate.
		conn, err := dialer.DialContext(t.Context(), "tcp", strings.TrimPrefix(s.URL, "https://"))
		if err != nil {
			return err.Error()
		}
		defer conn.Close()
		return conn.(*tls.Conn).ConnectionState().PeerCertificates[0].DNSNames[0]
	}
	for _, step := range []struct{ what, path, text, want string }{
		{"a certificate without its key", certFile, newCert, "old.test"},
		{"an empty file", certFile, "", "old.test"},
		{"half a key", keyFile, newKey[:50], "old.test"},
		{"half a certificate", certFile, newCert[:200], "old.test"},
		{"the new key", keyFile, newKey, "old.test"},
		{"half a chain", certFile, newCert + oldCert[:200], "old.test"},
		{"a chain cut in its first line", certFile, newCert + oldCert[:4], "old.test"},
		{"the new pair", certFile, newCert, "new.test"},
	} {
		Must(t, os.WriteFile(step.path, []byte(step.text), 0o600))
		Equal(t, "after "+step.what, served(0), step.want)
		Equal(t, "at once, after "+step.what, Race(3, served), []string{step.want, step.want, step.want})
	}
	Equal(t, "warnings, one for each bad state", strings.Count(s.Log.String(), "previous certificate is still served"), 7)
	Must(t, os.Remove(keyFile))
	Equal(t, "without a key file", served(0), "new.test")
	Lacks(t, "the log", s.Log.String(), newKey[30:50])

	found := s.HTTP.Diagnose(t.Context())
	Contains(t, string(found[len(found)-1].Verdict)+" "+found[len(found)-1].Message, "failed http_server.tls_cert and http_server.tls_key cannot be used")
}

func TestPublicURLBehindTLSIsDoubted(t *testing.T) {
	t.Parallel()
	cert, key := newPair(t, "auth.test", -day, day)
	ownTLS, proxied := tlsSettings(t, cert, key), []string{"http_server.trusted_proxies=10.0.0.1"}
	env := SQLite(t)
	for _, c := range []struct {
		settings     []string
		public, want string
	}{
		{ownTLS, "", "is not set although http_server.tls_cert is"},
		{proxied, "", "cookies lack Secure"},
		{ownTLS, "http://auth.test", "is http although"},
		{proxied, "http://auth.test", "is http, so"},
		{proxied, "https://auth.test", ""},
		{proxied, "http://localhost:8000", ""},
		{nil, "http://auth.test", "passwords and cookies travel unencrypted"},
		{nil, "http://192.0.2.1:8080", "passwords and cookies travel unencrypted"},
		{nil, "http://localhost:8000", ""},
		{nil, "", ""},
	} {
		s := env.Start(append([]string{"http_server.public_url=" + c.public}, c.settings...)...)
		got := strings.Join(s.HTTP.Params().Config.Warnings(), "\n")
		Equal(t, "whether "+c.public+" is doubted: "+got, got != "", c.want != "")
		Contains(t, got, c.want)
		Contains(t, s.Log.String(), got)
		s.Stop()
	}
}

func TestFirstRequestOfAnUntrustedProxyWarns(t *testing.T) {
	t.Parallel()
	const warning = "peer that is not trusted"
	env := SQLite(t)
	s := env.Start()
	s.Get("//healthz").OK()
	Lacks(t, "the log", s.Log.String(), warning)
	Race(8, func(int) int { return s.With("X-Forwarded-For", "192.0.2.7").Get("//healthz").Status })
	Equal(t, "warnings", strings.Count(s.Log.String(), warning), 1)
	Contains(t, s.Log.String(), "add it to http_server.trusted_proxies, and set http_server.public_url", `"peer":"127.0.0.1"`)

	for settings, want := range map[string]bool{"http_server.trusted_proxies=127.0.0.1": false, "http_server.public_url=http://auth.test": true} {
		s = env.Start(settings)
		s.With("X-Forwarded-Proto", "https").Get("//healthz").OK()
		Equal(t, "a warning with "+settings, strings.Contains(s.Log.String(), "and set http_server.public_url to"), want)
	}
}

func TestDoctorChecksThatPublicURLLeadsHere(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	ours, other := env.Start(), SQLite(t).Start()
	running := "http_server.port=" + ours.URL[strings.LastIndex(ours.URL, ":")+1:]
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch strings.Split(r.URL.Path, "/")[1] {
		case "gateway":
			w.WriteHeader(http.StatusBadGateway)
		case "silent":
			panic(http.ErrAbortHandler)
		case "moved":
			http.Redirect(w, r, ours.URL+"/.well-known/jwks.json", http.StatusFound)
		case "rival":
			_, _ = io.WriteString(w, `{"keys": [{"kid": "theirs"}]}`)
		default:
			_, _ = io.WriteString(w, "<h1>Welcome</h1>")
		}
	}))
	defer site.Close()
	at := func(address string, more ...string) Diagnosis {
		return env.Doctor(append(more, "http_server.public_url="+address)...)
	}
	const reachable, identity = "public_url.reachable", "public_url.identity"

	env.Doctor().Finds("public_url", "warning", "is not set")
	env.Doctor("http_server.trusted_proxies=10.0.0.1").Finds("public_url", "failed", "is not set")
	// A name with an empty label is refused without a question to any name server.
	at("http://no..name").Finds("public_url", "failed", "not https").Finds(reachable, "failed", "not in DNS")
	at(ours.URL, running).Finds("public_url", "warning", "not https").Finds(reachable, "ok").Finds(identity, "ok")
	at(other.URL, running).Finds(identity, "failed", "another server")
	at(other.URL).Finds(identity, "skipped", "A Latchkey answers")
	at(site.URL+"/rival").Finds(identity, "warning", "another product")
	at(site.URL).Finds(reachable, "failed", "not as Latchkey does")
	at(site.URL+"/moved", running).Finds(reachable, "failed", "redirects")
	at(strings.Replace(ours.URL, "http", "https", 1)).Finds(reachable, "failed", "plain HTTP").Finds("public_url.certificate", "skipped")
	for _, absent := range []string{"/gateway", "/silent"} {
		at(site.URL+absent).Finds(reachable, "warning", "before the server has started")
		at(site.URL+absent, running).Finds(reachable, "failed", "although the server is running")
	}
}

func TestDoctorChecksCertificates(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for _, c := range []struct {
		host                  string
		from, until           time.Duration
		served, status, files string
	}{
		{"127.0.0.1", -90 * day, -day, "expired on", "failed", "expired on"},
		{"127.0.0.1", day, 90 * day, "not valid until", "failed", "not valid until"},
		{"other.test", -day, 90 * day, "is for other.test", "warning", "not for 127.0.0.1"},
		{"127.0.0.1", -day, 3 * day, "does not trust", "warning", "expires soon"},
		{"127.0.0.1", -day, 90 * day, "does not trust", "ok", "is valid until"},
	} {
		cert, key := newPair(t, c.host, c.from, c.until)
		settings := tlsSettings(t, cert, key)
		s := env.Start(settings...)
		env.Doctor(append(settings, "http_server.public_url="+s.URL)...).
			Finds("public_url", "ok").Finds("public_url.certificate", "failed", c.served).Finds("tls.files", c.status, c.files)
		s.Stop()
	}
	cert, _ := newPair(t, "a.test", -day, day)
	_, otherKey := newPair(t, "a.test", -day, day)
	env.Doctor(tlsSettings(t, cert, otherKey)...).Finds("settings", "failed", "private key does not match")
}
