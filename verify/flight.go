package verify

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
)

// workers are a Verifier's goroutines.
type workers struct {
	ctx     context.Context
	cancel  context.CancelFunc
	mu      sync.RWMutex
	running sync.WaitGroup
}

func newWorkers() *workers {
	w := &workers{}
	w.ctx, w.cancel = context.WithCancel(context.Background())
	return w
}

// start reports false once the Verifier is closed.
func (w *workers) start(work func(context.Context)) bool {
	w.mu.RLock()
	defer w.mu.RUnlock()
	if w.ctx.Err() != nil {
		return false
	}
	w.running.Go(func() { work(w.ctx) })
	return true
}

func (w *workers) stop() {
	w.mu.Lock()
	w.cancel()
	w.mu.Unlock()
	w.running.Wait()
}

var errClosed = errors.New("the Verifier is closed")

// flight is work that any number of requests can wait for. It continues even if they give up.
type flight[V any] struct {
	began time.Time
	done  chan struct{}
	value V
	err   error
}

func (f *flight[V]) wait(ctx context.Context) (value V, err error) {
	select {
	case <-f.done:
		return f.value, f.err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

// flights runs one flight at a time for each key. x/sync has the same thing, but would be one more module for every service to link.
type flights[K comparable, V any] struct {
	mu      sync.Mutex
	running map[K]*flight[V]
}

// join returns the key's flight, and starts work as that if there is none.
func (g *flights[K, V]) join(w *workers, key K, work func(context.Context) (V, error)) *flight[V] {
	g.mu.Lock()
	defer g.mu.Unlock()
	if f := g.running[key]; f != nil {
		return f
	}
	f := &flight[V]{began: time.Now(), done: make(chan struct{})}
	started := w.start(func(ctx context.Context) {
		if f.value, f.err = work(ctx); f.err != nil && ctx.Err() != nil {
			f.err = errClosed
		}
		g.mu.Lock()
		delete(g.running, key)
		g.mu.Unlock()
		close(f.done)
	})
	if !started {
		f.err = errClosed
		close(f.done)
		return f
	}
	if g.running == nil {
		g.running = map[K]*flight[V]{}
	}
	g.running[key] = f
	return f
}

// gate lets one caller through, and then none for a while.
type gate struct{ opened atomic.Int64 }

func (g *gate) pass(every time.Duration) bool {
	last, now := g.opened.Load(), time.Now().UnixNano()
	return time.Duration(now-last).Abs() >= every && g.opened.CompareAndSwap(last, now)
}

// sleep reports false if ctx ends first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// jitter takes up to a third off, so that services which started together do not stay in step.
func jitter(d time.Duration) time.Duration { return d - rand.N(d/3) } //nolint:gosec // It is no secret.
