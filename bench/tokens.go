package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"net"
	"strings"
	"time"
)

func freeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

// serveWithMetrics is serve for all of the sessions. It also returns the URL of the server's metrics.
func (s *site) serveWithMetrics() (*process, []person, string, error) {
	metrics, err := freeAddress()
	if err != nil {
		return nil, nil, "", err
	}
	server, people, err := s.serve(s.sessions, settings{"metrics.address": metrics})
	return server, people, "http://" + metrics, err
}

// production returns what configs/production.yaml turns on for every request: the access log, metrics and Redis.
func (s *site) production() (settings, error) {
	metrics, err := freeAddress()
	return settings{
		"http_server.access_log": "true", "logger.format": "json", "metrics.address": metrics,
		"redis.url": s.redis, "redis.prefix": "latchkey-bench-" + rand.Text() + ":",
	}, err
}

func (s *site) tokens() error {
	server, c, db, err := s.serveCrowd(s.sessions, 1, nil)
	live, liveErr := s.production()
	if err := cmp.Or(err, liveErr); err != nil {
		return err
	}
	people := c.people
	time.Sleep(2 * s.step)
	s.line("  idle: %s; %s", atMost("MiB resident", server.memory(residentMemory), 50), atMost("MiB its own", server.memory(ownMemory), 12))
	maps.Copy(db, live)
	production, err := s.start(s.command(db, "serve"))
	if err != nil {
		return err
	}
	baselines, err := s.serveBaselines()
	if err := cmp.Or(err, s.useEach(server, people), s.useEach(production, people)); err != nil {
		return err
	}
	with := "in production"
	if s.redis == "" {
		with = "with the log and metrics"
	}
	for _, route := range []struct {
		name string
		ask  func(*person) request
	}{{"GET /auth/me", (*person).whoAmI}, {"GET /auth/verify", (*person).verify}} {
		sample, err := once(server.url, route.ask(&people[0]))
		if err != nil {
			return err
		}
		path := fmt.Sprint("/bare/", len(sample))
		plain, full := reading(route.name, server, people, route.ask), reading(route.name+", "+with, production, people, route.ask)
		bare := reading(fmt.Sprintf("baseline: bare Gin, %d bytes", len(sample)), baselines, people, func(p *person) request {
			return request{path: path, token: p.access, want: "x"}
		})
		if err := alternateIn(s.ctx, 10, s.step/2, bare, plain, full); err != nil {
			return err
		}
		s.row(bare, baselines, "")
		s.row(plain, server, ofBaseline(plain, bare, 0.8))
		s.row(full, production, ofBaseline(full, bare, 0.65))
	}
	if up, err := figure("http://"+live["metrics.address"], "latchkey_redis_up"); s.redis != "" && (up != 1 || strings.Contains(production.log.String(), "Redis is not")) {
		return errors.Join(errors.New("the server was without Redis, so its figures are not those of production"), err)
	}
	production.stop()
	profile := reading("GET /me", server, people, func(p *person) request { return request{path: "/apis/v1/me", token: p.access, want: p.id} })
	if err := profile.round(s.ctx, s.step); err != nil {
		return err
	}
	s.row(profile, server, lokstra(profile, 100))
	return nil
}

// limits compares the token check under session limits with the same check under none.
// Each session's use is written every three minutes, so the rounds must together last longer than that to include those writes.
func (s *site) limits() error {
	plain, people, err := s.serve(s.sessions, nil)
	if err != nil {
		return err
	}
	server, limited, err := s.serve(s.sessions, settings{"policy.session_idle": "30m", "policy.session_max_age": "12h"})
	if err != nil {
		return err
	}
	ours, bare := reading("GET /auth/me, with session limits", server, limited, (*person).whoAmI), reading("baseline: the same with none", plain, people, (*person).whoAmI)
	if err := cmp.Or(s.useEach(plain, people), s.useEach(server, limited), alternateIn(s.ctx, 55, s.step, bare, ours)); err != nil {
		return err
	}
	s.row(bare, plain, "")
	s.row(ours, server, ofBaseline(ours, bare, 0.95))
	return nil
}

func queries(metrics string) (float64, error) { return figure(metrics, "latchkey_db_queries_total") }

// figure reads one of the server's own metrics.
func figure(metrics, name string) (count float64, err error) {
	name = "\n" + name + " "
	figures, err := once(metrics, request{path: "/metrics", want: name})
	if _, rest, _ := strings.Cut(string(figures), name); err == nil {
		_, err = fmt.Sscan(rest, &count)
	}
	return count, err
}

func (s *site) refresh() error {
	baselines, err := s.serveBaselines()
	if err != nil {
		return err
	}
	for _, algorithm := range []string{"RS256", "ES256"} {
		server, people, err := s.serve(max(s.sessions/10, burstSize), settings{"auth.algorithm": algorithm})
		if err != nil {
			return err
		}
		ours := changing("refresh, "+algorithm, server, 16, people, (*person).refreshTokens)
		bare := &load{name: "baseline: transaction and " + algorithm, url: baselines.url, clients: 16, work: func(c *client, _, n int) error {
			return c.check(request{path: fmt.Sprintf("/%s/%d", algorithm, n%baselineRows), body: "{}", want: "eyJ"})
		}}
		// A client has used its access token before it needs another.
		if err := cmp.Or(s.useEach(server, people), alternate(s.ctx, s.step, bare, ours)); err != nil {
			return err
		}
		s.row(bare, baselines, "")
		s.row(ours, server, ofBaseline(ours, bare, 0.8))
		server.stop()
	}
	return nil
}
