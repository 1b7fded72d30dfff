package main

import (
	"cmp"
	"errors"
	"time"
)

const soakSamples = 20

// endure runs token checks, refreshes and whole sessions together, and watches memory.
func (s *site) endure() error {
	server, people, err := s.serve(max(s.sessions/10, burstSize), nil)
	if err != nil {
		return err
	}
	half := len(people) / 2
	loads := []*load{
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
	failures := make(chan error, len(loads))
	for _, l := range loads {
		go func() { failures <- l.round(s.ctx, s.soak) }()
	}
	// Hashes and collections swing memory by tens of MiB, so each sample is a mean.
	var samples [soakSamples]float64
	for i := 0; i < 50*soakSamples && len(failures) == 0; i++ {
		samples[i/50] += server.memory(residentMemory) / 50
		time.Sleep(s.soak / (51 * soakSamples))
	}
	if err := errors.Join(<-failures, <-failures); err != nil {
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
	s.line("  the last quarter: %s", atMost("times the second", quarter(3)/quarter(1), 1.1))
	return nil
}
