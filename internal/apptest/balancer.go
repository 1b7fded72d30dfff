package apptest

import (
	"io"
	"log"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync"
	"testing"
)

// Balancer is a proxy that gives each request to the next of its servers, and counts them by path.
type Balancer struct {
	URL string

	t       *testing.T
	mu      sync.Mutex
	targets []*url.URL
	counts  map[string]int
	hooks   map[string]Detour
}

// Detour answers a request in the Balancer's place. It may call next to have a server answer.
type Detour func(w http.ResponseWriter, r *http.Request, next http.Handler)

// NewBalancer starts one in front of the servers at these URLs.
func NewBalancer(t *testing.T, targets ...string) *Balancer {
	b := &Balancer{t: t, counts: map[string]int{}, hooks: map[string]Detour{}}
	b.LeadTo(targets...)
	transport := &http.Transport{MaxIdleConnsPerHost: 50}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		b.mu.Lock()
		b.counts[r.URL.Path]++
		target, detour := b.targets[b.counts[r.URL.Path]%len(b.targets)], b.hooks[r.URL.Path]
		if detour == nil {
			detour = b.hooks[""]
		}
		b.mu.Unlock()
		proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(target) }, Transport: transport, ErrorLog: log.New(io.Discard, "", 0)}
		if detour == nil {
			proxy.ServeHTTP(w, r)
		} else {
			detour(w, r, proxy)
		}
	}))
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
		transport.CloseIdleConnections()
	})
	b.URL = server.URL
	return b
}

// LeadTo replaces the servers.
func (b *Balancer) LeadTo(targets ...string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.targets = nil
	for _, target := range targets {
		u, err := url.Parse(target)
		Must(b.t, err)
		b.targets = append(b.targets, u)
	}
}

// Divert sets the detour of a path, or with "" that of all others. nil removes it.
func (b *Balancer) Divert(path string, detour Detour) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.hooks[path] = detour
}

// Count returns how many requests have come for a path.
func (b *Balancer) Count(path string) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.counts[path]
}

// Status is a detour that answers with only a status.
func Status(status int) Detour {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(status) }
}

// HoldAnswer is a detour that gets the server's answer at once, and passes it on when wait returns.
func HoldAnswer(wait func()) Detour {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		answer := httptest.NewRecorder()
		next.ServeHTTP(answer, r)
		wait()
		maps.Copy(w.Header(), answer.Header())
		w.WriteHeader(answer.Code)
		_, _ = answer.Body.WriteTo(w) // The client may have given up.
	}
}

// ServiceKey makes a user who may check tokens in an administrator's tenant, and returns an access key of theirs.
func (s *Session) ServiceKey(tenantID string) string {
	s.T.Helper()
	s.Post("/role", J{"key": "service", "permissions": []string{"revocation.read"}}).Want(http.StatusCreated)
	s.Post("/user", J{"email": "service@example.com", "password": Password, "roles": []string{"service"}}).Want(http.StatusCreated)
	return s.Login(tenantID+"/service@example.com").Post("/me/access-key", J{"name": "Service"}).Want(http.StatusCreated).Text("key")
}
