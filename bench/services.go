package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tidwall/gjson"
)

// services measures package verify in another process, and what services that follow its changes cost the server.
func (s *site) services() error {
	server, people, metrics, err := s.serveWithMetrics()
	if err != nil {
		return err
	}
	key, token, err := serviceKey(server.url)
	if err != nil {
		return err
	}
	if err := s.guardedHandler(server, people, key); err != nil {
		return err
	}
	return s.waitingServices(server, people, metrics, token)
}

// serviceKey returns an access key with revocation.read, and an access token of its.
func serviceKey(server string) (key, token string, err error) {
	post := func(path, token, body, field string) string {
		var answer []byte
		if err == nil {
			answer, err = once(server, request{path: "/apis/v1" + path, token: token, body: body})
		}
		return gjson.GetBytes(answer, field).Str
	}
	admin := post("/auth/login", "", `{"identifier":"admin","password":"`+plainPassword+`"}`, "token.access_token")
	key = post("/me/access-key", admin, `{"name":"Service","permissions":["revocation.read"]}`, "key")
	token = post("/auth/access-key", "", `{"access_key":"`+key+`"}`, "token.access_token")
	return key, token, err
}

func (s *site) guardedHandler(server *process, people []person, key string) error {
	service, err := s.startSelf(serviceVariable+"="+server.url, keyVariable+"="+key)
	if err != nil {
		return err
	}
	defer service.stop()
	at := func(name, path string) *load {
		return reading(name, service, people, func(p *person) request { return request{path: path, token: p.access, want: p.id} })
	}
	open := reading("baseline: an unguarded handler", service, people, func(p *person) request { return request{path: "/open", token: p.access, want: nobody} })
	cold, guarded := at("verify, each token's first use", "/verify"), at("guarded by verify", "/verify")
	signature, remote := at("checking each signature", "/signature"), at("calling /auth/verify", "/request")
	cold.limit = len(people)
	if err := cmp.Or(cold.round(s.ctx, time.Hour), alternateIn(s.ctx, 30, s.step/10, open, guarded, signature, remote)); err != nil {
		return err
	}
	s.row(open, service, "")
	s.row(guarded, service, ofBaseline(guarded, open, 0.9))
	for _, l := range []*load{signature, remote, cold} {
		s.row(l, service, fmt.Sprintf("%.2f of the baseline", l.perSecond()/open.perSecond()))
	}
	return nil
}

// waiters is services that each keep a request waiting at /auth/changes.
type waiters struct {
	cancel  context.CancelCauseFunc
	ctx     context.Context
	waiting sync.WaitGroup
}

// gather returns when each has had two answers. They come over half a second, as services that started apart would.
func gather(ctx context.Context, server, token string, services int) *waiters {
	c := &waiters{}
	c.ctx, c.cancel = context.WithCancelCause(ctx)
	var ready sync.WaitGroup
	for range services {
		time.Sleep(500 * time.Millisecond / time.Duration(services))
		ready.Add(1)
		c.waiting.Go(func() {
			arrived := sync.OnceFunc(ready.Done)
			defer arrived()
			c.cancel(c.follow(server, token, arrived))
		})
	}
	ready.Wait()
	return c
}

func (c *waiters) follow(server, token string, arrived func()) error {
	conn, err := dial(server)
	if err != nil {
		return err
	}
	defer conn.close()
	for cursor := ""; c.ctx.Err() == nil; {
		answer, err := conn.do(request{path: "/apis/v1/auth/changes?cursor=" + cursor, token: token, want: `"cursor"`})
		if err != nil {
			return err
		}
		if cursor != "" {
			arrived()
		}
		cursor = gjson.GetBytes(answer, "cursor").Str
	}
	return nil
}

// disperse returns the first failure of a service.
func (c *waiters) disperse() error {
	err := context.Cause(c.ctx)
	c.cancel(nil)
	c.waiting.Wait()
	return err
}

// beside is what the server does while so many services wait.
type beside struct {
	services        int
	flatOut, single *load
	// queries has the rate in each round. Their median leaves out a round in which the server sweeps.
	queries []float64
}

func (s *site) waitingServices(server *process, people []person, metrics, token string) error {
	people = people[:min(len(people), 1000)]
	var cases []*beside
	for _, services := range []int{1, len(people)} {
		b := &beside{services: services, flatOut: reading(fmt.Sprintf("GET /auth/me, %d waiting", services), server, people, (*person).whoAmI)}
		b.single = &load{name: "the same, one client", url: server.url, clients: 1, work: b.flatOut.work}
		cases = append(cases, b)
	}
	const rounds = 7
	for range rounds {
		for _, b := range cases {
			waiting := gather(s.ctx, server.url, token, b.services)
			began := time.Now()
			before, err := queries(metrics)
			loadErr := cmp.Or(b.flatOut.round(s.ctx, s.step), b.single.round(s.ctx, s.step))
			after, afterErr := queries(metrics)
			b.queries = append(b.queries, (after-before)/time.Since(began).Seconds())
			if err := cmp.Or(waiting.disperse(), err, loadErr, afterErr); err != nil {
				return err
			}
		}
	}
	one, many := cases[0], cases[1]
	s.row(one.flatOut, server, "")
	s.row(one.single, server, "")
	s.row(many.flatOut, server, fmt.Sprintf("%.2f of the rate with one", many.flatOut.perSecond()/one.flatOut.perSecond()))
	s.row(many.single, server, fmt.Sprintf("%.2f of the median time with one", many.single.percentile(50).Seconds()/one.single.percentile(50).Seconds()))
	slices.Sort(one.queries)
	slices.Sort(many.queries)
	s.line("  queries a second, beside the change feed's ten: %.1f with one waiting, %.1f with %d", one.queries[rounds/2], many.queries[rounds/2], many.services)

	waiting := gather(s.ctx, server.url, token, many.services)
	held, err := figure(metrics, "latchkey_services_waiting")
	began := time.Now()
	server.stop()
	s.line("  the server stops in %d ms with %.0f waiting", time.Since(began).Milliseconds(), held)
	_ = waiting.disperse() // Each has found the server gone.
	return err
}
