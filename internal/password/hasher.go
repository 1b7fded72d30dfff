package password

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"golang.org/x/text/unicode/norm"
)

// maxWait is how long a password may wait for its turn.
const maxWait = 30 * time.Second

// ErrBusy means that the queue is full, or that the wait was given up.
var ErrBusy = errors.New("too many passwords are waiting to be hashed")

// Hasher does all hashing through one queue. A hash takes a core and, with
// Argon2id, 19 MiB, so the number of workers bounds both.
type Hasher struct {
	scheme  Scheme
	places  chan struct{} // held while waiting or working
	workers chan struct{} // held while working
	refused atomic.Uint64
}

// NewHasher returns a Hasher that makes hashes with scheme. It works on up to workers at once, and lets up to waiting more queue.
func NewHasher(scheme Scheme, workers, waiting int) *Hasher {
	return &Hasher{scheme: scheme, places: make(chan struct{}, workers+waiting), workers: make(chan struct{}, workers)}
}

func (h *Hasher) inTurn(ctx context.Context, work func()) error {
	select {
	case h.places <- struct{}{}:
		defer func() { <-h.places }()
	default:
		h.refused.Add(1)
		return ErrBusy
	}
	ctx, cancel := context.WithTimeout(ctx, maxWait)
	defer cancel()
	select {
	case h.workers <- struct{}{}:
		defer func() { <-h.workers }()
	case <-ctx.Done():
		return ErrBusy
	}
	work()
	return nil
}

// Load returns how many passwords are being hashed and are waiting, and how many have found the queue full.
func (h *Hasher) Load() (working, waiting int, refused uint64) {
	working = len(h.workers)
	return working, max(len(h.places)-working, 0), h.refused.Load()
}

func normal(password string) []byte { return []byte(norm.NFC.String(password)) }

// Size returns the number of bytes of password that are hashed.
func Size(password string) int { return len(normal(password)) }

// Hash returns the hash to store.
func (h *Hasher) Hash(ctx context.Context, password string) (encoded string, err error) {
	if busy := h.inTurn(ctx, func() { encoded, err = h.scheme.hash(normal(password)) }); busy != nil {
		return "", busy
	}
	return encoded, err
}

// Verify reports whether encoded is a hash of password. If encoded is empty or unreadable,
// it still does the work of one hash, so that timing does not reveal who has an account.
func (h *Hasher) Verify(ctx context.Context, encoded, password string) (ok bool, err error) {
	known, unreadable := parseStored(encoded)
	err = h.inTurn(ctx, func() {
		if plain := normal(password); unreadable == nil {
			ok = known.matches(password)
		} else {
			_, _ = h.scheme.hash(plain[:min(len(plain), h.scheme.MaxBytes())])
		}
	})
	if err == nil && encoded != "" && unreadable != nil {
		err = ErrUnreadable
	}
	return ok, err
}

// Outdated reports whether a hash of password should be replaced by a new one.
// It returns false if the current scheme would have to truncate the password.
func (h *Hasher) Outdated(encoded, password string) bool {
	known, _ := parseStored(encoded)
	return (known.imported || known.scheme != h.scheme) && Size(password) <= h.scheme.MaxBytes()
}
