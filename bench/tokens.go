package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"
)

// idle gives means, since the server's polls make garbage that it gives back every few seconds.
func (s *site) idle(server *process) {
	const samples = 20
	var resident, own float64
	for range samples {
		time.Sleep(s.step / 2)
		resident, own = resident+server.memory(residentMemory)/samples, own+server.memory(ownMemory)/samples
	}
	s.line("  idle: %s; %s", atMost("MiB resident", resident, 50), atMost("MiB its own", own, 12))
}

func (s *site) tokens() error {
	server, c, db, err := s.serveCrowd(shape{size: s.sessions}, nil)
	live, liveErr := s.production()
	if err := cmp.Or(err, liveErr); err != nil {
		return err
	}
	people := c.people
	s.idle(server)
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
		baseline := func(name, path string) *load {
			path = fmt.Sprint(path, len(sample))
			return reading(name, baselines, people, func(p *person) request { return request{path: path, token: p.access, want: "x"} })
		}
		bare, headed := baseline(fmt.Sprintf("baseline: bare Gin, %d bytes", len(sample)), "/bare/"), baseline("the same with Latchkey's headers", "/headed/")
		plain, full := reading(route.name, server, people, route.ask), reading(route.name+", "+with, production, people, route.ask)
		if err := alternateIn(s.ctx, 12, s.step/2, bare, headed, plain, full); err != nil {
			return err
		}
		s.row(bare, baselines, "")
		s.row(headed, baselines, fmt.Sprintf("%.2f of the baseline", headed.perSecond()/bare.perSecond()))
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
		if err := cmp.Or(s.useEach(server, people), alternateIn(s.ctx, 20, s.step/3, bare, ours)); err != nil {
			return err
		}
		s.row(bare, baselines, "")
		s.row(ours, server, ofBaseline(ours, bare, 0.8))
		server.stop()
	}
	return nil
}
