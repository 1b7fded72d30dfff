package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"time"
)

const soakSamples = 20

// endure runs every kind of work at once on a production set-up, and watches memory. It has more sessions, users,
// tenants and IP addresses than the caches and the rate limits hold, so they are all full and turning over.
func (s *site) endure() error {
	live, err := s.production()
	if err != nil {
		return err
	}
	const lasting = "1000000000/1h" // No count ends during the soak.
	maps.Copy(live, settings{
		"auth.algorithm": "ES256", "http_server.trusted_proxies": "127.0.0.1", "rate_limit.login": lasting, "rate_limit.register": lasting, "rate_limit.mail": lasting,
	})
	server, everybody, _, err := s.serveCrowd(shape{size: 20 * s.sessions, tenants: s.sessions * 6 / 5, signedIn: max(s.sessions/10, burstSize)}, live)
	if err != nil {
		return err
	}
	crowded, strangers := reading("the next of many sessions", server, everybody.people, (*person).whoAmI), refused(server)
	crowded.clients = 8
	// Beside the other loads, strangers would take most of the soak to fill the rate limits. So they start alone.
	strangers.limit = 6 * s.sessions
	if err := strangers.round(s.ctx, time.Hour); err != nil {
		return err
	}
	early := len(strangers.took)
	strangers.limit, strangers.result = 0, result{}
	people := everybody.signedIn
	half := len(people) / 2
	loads := []*load{
		crowded, strangers,
		changing("refresh and 50 checks", server, 4, people[:half], func(p *person, c *client) error {
			err := p.refreshTokens(c)
			for i := 0; i < 25 && err == nil; i++ {
				err = cmp.Or(c.check(p.whoAmI()), c.check(p.verify()))
			}
			return err
		}),
		changing("sign in, check and sign out", server, 2, people[half:], func(p *person, c *client) error {
			return cmp.Or(p.signIn(c), c.check(p.whoAmI()), c.check(request{path: "/apis/v1/auth/logout", token: p.access, body: "{}"}))
		}),
	}
	began := time.Now()
	failures := make(chan error, len(loads))
	for _, l := range loads {
		go func() { failures <- l.round(s.ctx, s.soak) }()
	}
	// Hashes and collections swing memory by tens of MiB, so each sample is a mean.
	var samples, entries [soakSamples]float64
	for i := 0; i < 50*soakSamples && len(failures) == 0; i++ {
		samples[i/50] += server.memory(residentMemory) / 50
		if i%50 == 49 && err == nil {
			entries[i/50], err = figure("http://"+live["metrics.address"], "latchkey_cache_entries")
		}
		time.Sleep(time.Until(began.Add(s.soak * time.Duration(i+1) / (51 * soakSamples))))
	}
	for range loads {
		err = errors.Join(err, <-failures)
	}
	if err != nil {
		return err
	}
	for _, l := range loads {
		s.row(l, server, "")
	}
	quarter := func(n int) (sum float64) {
		for _, sample := range samples[n*soakSamples/4:][:soakSamples/4] {
			sum += sample
		}
		return sum
	}
	s.line("  MiB over %s: %.0f", s.soak, samples)
	s.line("  entries cached: %.0f", entries)
	s.line("  each of %d sessions came %.1f times, and %d IP addresses came to each rate limit", len(everybody.people),
		float64(len(crowded.took))/float64(len(everybody.people)), early+len(strangers.took))
	s.line("  the last quarter: %s", atMost("times the third", quarter(3)/quarter(2), 1.05))
	return nil
}

// refused is a load in which each turn comes from a new IP address, and counts against the limits on guesses, registration and mail.
func refused(server *process) *load {
	return &load{name: "three refusals of a new address", url: server.url, clients: 4, work: func(c *client, _, n int) error {
		header := fmt.Sprintf("X-Forwarded-For: 10.%d.%d.%d", n>>16&255, n>>8&255, n&255)
		return cmp.Or(
			c.check(request{path: "/apis/v1/auth/access-key", body: `{"access_key":"wrong"}`, header: header, refusal: http.StatusUnauthorized}),
			c.check(request{path: "/apis/v1/auth/register", body: "{}", header: header, refusal: http.StatusBadRequest}),
			c.check(request{path: "/apis/v1/auth/password/forgot", body: "{}", header: header, refusal: http.StatusBadRequest}))
	}}
}
