package main

import (
	"fmt"
	"time"
)

// crowd compares token checks over ten and fifty times the usual number of sessions with those over the usual number.
// ES256 makes the tokens quicker to sign. A check of a token that is cached does not depend on the algorithm.
func (s *site) crowd() error {
	// The memory is what docs/run/replicas.md advises for 10,000, 100,000 and 500,000 sessions.
	crowds := []struct {
		times    int
		cacheMiB string
	}{{1, "64"}, {10, "64"}, {50, "320"}}
	var loads []*load
	var servers []*process
	for _, each := range crowds {
		size := each.times * s.sessions
		server, c, _, err := s.serveCrowd(shape{size: size}, settings{"auth.algorithm": "ES256", "events.cache_mib": each.cacheMiB})
		if err != nil {
			return err
		}
		if err := s.useEach(server, c.people); err != nil {
			return err
		}
		// The step is a prime, so each session has its turn, and not in the order in which they were cached.
		loads = append(loads, &load{name: fmt.Sprintf("GET /auth/me, %d sessions", size), url: server.url, clients: 32, work: func(cl *client, _, n int) error {
			return cl.check(c.people[n*7919%size].whoAmI())
		}})
		servers = append(servers, server)
	}
	// Together the rounds must go through every session, and include collections of the larger heap.
	if err := alternateIn(s.ctx, 15, s.step, loads...); err != nil {
		return err
	}
	s.row(loads[0], servers[0], "")
	for i := 1; i < len(crowds); i++ {
		s.row(loads[i], servers[i], ofBaseline(loads[i], loads[0], 0.7)+", with events.cache_mib at "+crowds[i].cacheMiB)
	}
	return nil
}

// useEach shows a server each person's token once.
func (s *site) useEach(server *process, people []person) error {
	first := reading("first use", server, people, (*person).whoAmI)
	first.limit = len(people)
	return first.round(s.ctx, time.Hour)
}
