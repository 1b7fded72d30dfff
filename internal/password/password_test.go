package password

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// spy is a scheme that counts its work, and waits to be let go.
type spy struct {
	Scheme
	calls, inside atomic.Int32
	release       chan struct{}
}

func (s *spy) hash([]byte) (string, error) {
	s.calls.Add(1)
	s.inside.Add(1)
	defer s.inside.Add(-1)
	<-s.release
	return "", nil
}

func TestQueueIsBounded(t *testing.T) {
	scheme := &spy{Scheme: Argon2id(), release: make(chan struct{})}
	h := NewHasher(scheme, 2, 3)
	var wg sync.WaitGroup
	waiting, giveUp := context.WithCancel(t.Context())
	results := make(chan error, 5)
	start := func(n int) {
		for range n {
			wg.Go(func() { _, err := h.Hash(waiting, "p"); results <- err })
		}
	}
	start(2)
	for scheme.inside.Load() < 2 {
		runtime.Gosched()
	}
	start(3)
	for len(h.places) < 5 {
		runtime.Gosched()
	}
	if _, err := h.Verify(t.Context(), "", "p"); !errors.Is(err, ErrBusy) {
		t.Errorf("a sixth password gave %v", err)
	}
	giveUp()
	for range 3 {
		if err := <-results; !errors.Is(err, ErrBusy) {
			t.Errorf("a wait that was given up gave %v", err)
		}
	}
	close(scheme.release)
	wg.Wait()
	if scheme.calls.Load() != 2 || len(h.places) != 0 {
		t.Errorf("%d hashes were made and %d places are held", scheme.calls.Load(), len(h.places))
	}
}

func TestNoHashStillCostsOne(t *testing.T) {
	scheme := &spy{Scheme: Argon2id(), release: make(chan struct{})}
	close(scheme.release)
	h := NewHasher(scheme, 1, 0)
	for i, stored := range []string{"", "p", "$argon2id$v=19$m=8,t=1,p=1$c2FsdHNhbHQ$", "$argon2id$v=19$m=99999999,t=1,p=1$c2FsdHNhbHQ$" + strings.Repeat("A", 43)} {
		ok, err := h.Verify(t.Context(), stored, "p")
		if ok || errors.Is(err, ErrUnreadable) != (stored != "") || int(scheme.calls.Load()) != i+1 {
			t.Errorf("%q gave %v, %v after %d hashes", stored, ok, err, scheme.calls.Load())
		}
	}
}

func TestHashesAreSalted(t *testing.T) {
	for _, scheme := range []Scheme{Argon2id(), Bcrypt(4)} {
		h := NewHasher(scheme, 1, 0)
		first, _ := h.Hash(t.Context(), "café")
		second, _ := h.Hash(t.Context(), "café")
		right, _ := h.Verify(t.Context(), first, "cafe\u0301")
		wrong, _ := h.Verify(t.Context(), first, "cafe")
		if first == second || !right || wrong || h.Outdated(first, "café") {
			t.Errorf("%s and %s: right %v, wrong %v", first, second, right, wrong)
		}
	}
}

func TestPolicy(t *testing.T) {
	plain, strict := Policy{MinLength: 8}, Policy{MinLength: 8, RequireClasses: true}
	for _, c := range []struct {
		policy         Policy
		password, want string
	}{
		{plain, "correct horse battery", ""}, {plain, "猫が窓の外を見る", ""},
		{plain, "猫が窓の外を見", "at least 8"}, {plain, "e\u0301a\u0301o\u0301u\u0301", "at least 8"},
		{plain, "PassWord1", "common"}, {plain, "zzzzzzzzzzzzz", "common"}, {plain, "xq7xq7xq7", "common"}, {plain, "lmnopqrstu", "common"},
		{strict, "SecurePass123!", ""}, {strict, "Пароль-к-двери7", ""}, {strict, "كلمة سر طويلة ٧؟", ""},
		{strict, "securepass123!", "upper-case"}, {strict, "SecurePass123", "symbol"}, {strict, "Secure Pass 123", "symbol"},
	} {
		if got := textOf(c.policy.Weakness(c.password)); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%q gave %q, want %q", c.password, got, c.want)
		}
	}
}

// BenchmarkVerify compares the work for a wrong password with that for an unknown user.
func BenchmarkVerify(b *testing.B) {
	h := NewHasher(Argon2id(), 1, 0)
	hash, _ := h.Hash(b.Context(), "the password")
	for name, stored := range map[string]string{"wrong": hash, "unknown": ""} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, _ = h.Verify(b.Context(), stored, "a guess")
			}
		})
	}
}
