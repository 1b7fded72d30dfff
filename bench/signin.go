package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"
)

const burstSize = 100

func (s *site) signIn() error {
	server, people, err := s.serve(max(s.sessions/10, burstSize), nil)
	if err != nil {
		return err
	}
	if err := s.burst(server, people); err != nil {
		return err
	}
	alone, ours := hashing(), changing("sign-in, 16 clients", server, 16, people, (*person).signIn)
	if err := alternateIn(s.ctx, 5, 2*s.step, alone, ours); err != nil {
		return err
	}
	s.row(alone, nil, "")
	s.row(ours, server, ofBaseline(ours, alone, 0.85))

	// With more clients than cores, the time is that of the queue.
	cores := min(runtime.GOMAXPROCS(0), 16)
	calm := changing(fmt.Sprintf("sign-in, %d clients", cores), server, cores, people, (*person).signIn)
	registration := registering(server, cores, "")
	if err := alternate(s.ctx, s.step, calm, registration); err != nil {
		return err
	}
	s.row(calm, server, lokstra(calm, 200))
	s.row(registration, server, lokstra(registration, 300))
	return nil
}

func registering(server *process, clients int, header string) *load {
	return &load{name: fmt.Sprintf("registration, %d clients", clients), url: server.url, clients: clients, work: func(c *client, _, n int) error {
		address := fmt.Sprintf("new%d@example.com", n)
		return c.check(request{path: "/apis/v1/auth/register", body: `{"email":"` + address + `","password":"` + plainPassword + `"}`, header: header, want: address})
	}}
}

// burst sends 100 sign-ins at once, while four clients check tokens without pause.
func (s *site) burst(server *process, people []person) error {
	signIns := changing("100 sign-ins at once", server, burstSize, slices.Clone(people), (*person).signIn)
	checks := reading("token checks meanwhile", server, people, (*person).whoAmI)
	checks.clients = 4
	if err := s.useEach(server, people); err != nil {
		return err
	}

	during, end := context.WithCancel(s.ctx)
	checked := make(chan error)
	go func() { checked <- checks.round(during, time.Minute) }()
	err := signIns.round(s.ctx, 0)
	end()
	if failure := <-checked; !errors.Is(failure, context.Canceled) {
		err = errors.Join(err, failure)
	}
	if err != nil {
		return err
	}
	s.row(signIns, server, "all succeeded; "+atMost("MiB", server.memory(peakMemory), 150))
	s.row(checks, server, "p99 is "+atMost("of the sign-ins' median", float64(checks.percentile(99))/float64(signIns.percentile(50)), 0.1))
	return nil
}
