// Package apptest runs the real application, on real databases, for Latchkey's own tests.
package apptest

import (
	"bytes"
	"crypto/rand"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Secret is the app.secret of tests on PostgreSQL.
const Secret = "a secret that only the tests ever use"

// Rate limits stay on in tests, and out of the way.
const raised = "1000000/1m"

// A test's heap is small and short-lived, so collecting it less often saves a tenth of the time.
func init() { debug.SetGCPercent(400) }

// Env is an empty database and a clock, on which any number of servers can start.
type Env struct {
	T *testing.T
	// Postgres is false on SQLite.
	Postgres bool
	// Settings holds, by full key, those that every server of this Env gets.
	Settings map[string]string

	offset atomic.Int64
	frozen time.Time

	dataDir string
	spare   *spare // nil unless PostgreSQL is reached as a superuser
	prepare sync.Once
}

// Each runs test once on each database, in parallel with other tests.
func Each(t *testing.T, test func(*testing.T, *Env)) {
	t.Helper()
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		test(t, SQLite(t))
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		test(t, Postgres(t))
	})
}

// SQLite returns an Env on a new SQLite database.
func SQLite(t *testing.T) *Env {
	t.Helper()
	dataDir := t.TempDir()
	return &Env{T: t, frozen: time.Now(), dataDir: dataDir, Settings: map[string]string{
		"app.data_dir":            dataDir,
		"http_server.port":        "0",
		"logger.level":            "debug",
		"database.max_open_conns": "6",
		"user.password_hash":      "bcrypt",
		"user.bcrypt_cost":        "4",
		"auth.algorithm":          "EdDSA",
		"rate_limit.login":        raised, "rate_limit.register": raised, "rate_limit.mail": raised, "rate_limit.default": raised,
	}}
}

// Shipped undoes the cheap hash and signature that an Env starts with, for a
// test that is about the real ones or needs a hash to take time.
func (e *Env) Shipped() *Env {
	for _, key := range []string{"user.password_hash", "user.bcrypt_cost", "auth.algorithm"} {
		delete(e.Settings, key)
	}
	return e
}

// Redis makes the Env's servers share the Redis of LATCHKEY_TEST_REDIS, under keys of their own.
func (e *Env) Redis() *Env {
	e.T.Helper()
	e.Settings["redis.url"], e.Settings["redis.prefix"] = Service(e.T, "LATCHKEY_TEST_REDIS"), "latchkey-test:"+rand.Text()+":"
	return e
}

// Service returns the URL in an environment variable. Without one the test is
// skipped, or in CI fails.
func Service(t *testing.T, variable string) string {
	t.Helper()
	url := os.Getenv(variable)
	if url == "" {
		Missing(t, variable+" is not set")
	}
	return url
}

// Full skips a test that builds other programs or drives other software, unless
// LATCHKEY_TEST_FULL is set. CI sets it, and fails the test without it.
func Full(t *testing.T) {
	t.Helper()
	if os.Getenv("LATCHKEY_TEST_FULL") == "" {
		Missing(t, "this test builds another program or drives other software, and LATCHKEY_TEST_FULL is not set")
	}
}

// Missing skips a test that lacks something it needs, or in CI fails it.
func Missing(t *testing.T, why string) {
	t.Helper()
	if os.Getenv("LATCHKEY_TEST_REQUIRE") != "" {
		t.Fatal(why)
	}
	t.Skip(why)
}

// Now tells the application's time, which stands still unless it is advanced.
func (e *Env) Now() time.Time { return e.frozen.Add(time.Duration(e.offset.Load())) }

// Advance moves the application's time.
func (e *Env) Advance(d time.Duration) { e.offset.Add(int64(d)) }

// Buffer collects output from several goroutines.
type Buffer struct {
	mu   sync.Mutex
	data bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.Write(p)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.String()
}

// Eventually waits until condition holds. The limit is generous: it ends a test
// that hangs, and measures nothing.
func Eventually(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Race starts n calls at the same moment and returns their results.
func Race[T any](n int, call func(i int) T) []T {
	results, start := make([]T, n), make(chan struct{})
	var wg sync.WaitGroup
	for i := range n {
		wg.Go(func() {
			<-start
			results[i] = call(i)
		})
	}
	close(start)
	wg.Wait()
	return results
}

// Must ends the test if err is not nil.
func Must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WriteFile writes a file in a folder of its own, and returns its path.
func WriteFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}
