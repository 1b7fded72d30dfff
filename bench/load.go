package main

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// load is clients that each send their next request as soon as the last is answered.
type load struct {
	name    string
	url     string // empty for work that needs no connection
	clients int
	// work does request number n, counted across clients and rounds.
	work func(c *client, worker, n int) error
	// limit ends the load after so many requests, if it is above zero.
	limit int

	sent atomic.Int64
	result
}

type result struct {
	took  []time.Duration
	spent time.Duration
}

func (r result) perSecond() float64 { return float64(len(r.took)) / r.spent.Seconds() }

func (r result) percentile(p int) time.Duration {
	if len(r.took) == 0 {
		return 0
	}
	slices.Sort(r.took)
	return r.took[(len(r.took)*p+99)/100-1]
}

// round adds to the result. Each client sends at least once, and the first wrong answer ends it.
func (l *load) round(ctx context.Context, length time.Duration) error {
	clients := make([]*client, l.clients)
	for i := 0; i < l.clients && l.url != ""; i++ {
		c, err := dial(l.url)
		if err != nil {
			return err
		}
		defer c.close()
		clients[i] = c
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var workers sync.WaitGroup
	took, began := make([][]time.Duration, l.clients), time.Now()
	for worker, c := range clients {
		workers.Go(func() {
			for first := true; ctx.Err() == nil && (first || time.Since(began) < length); first = false {
				n, start := int(l.sent.Add(1))-1, time.Now()
				if l.limit > 0 && n >= l.limit {
					return
				}
				if err := l.work(c, worker, n); err != nil {
					fail(fmt.Errorf("%s: %w", l.name, err))
				}
				took[worker] = append(took[worker], time.Since(start))
			}
		})
	}
	workers.Wait()
	l.spent += time.Since(began)
	l.took = append(l.took, slices.Concat(took...)...)
	return context.Cause(ctx)
}

// alternate warms loads up and then runs them in turn, three times, so that a
// change in the machine's speed falls on all of them.
func alternate(ctx context.Context, step time.Duration, loads ...*load) error {
	return alternateIn(ctx, 3, step, loads...)
}

// alternateIn is alternate with any number of rounds. Many short ones show a smaller difference.
func alternateIn(ctx context.Context, rounds int, step time.Duration, loads ...*load) error {
	for round := range 1 + rounds {
		for _, l := range loads {
			length := step
			if round == 0 {
				length /= 4
			}
			if err := l.round(ctx, length); err != nil {
				return err
			}
			if round == 0 {
				l.result = result{}
			}
		}
	}
	return nil
}
