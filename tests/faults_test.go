package tests

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"net/http"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// ledger is what one client has been told has happened.
type ledger struct {
	registered []string
	ended      []*Session
	refresh    string
}

// work registers, refreshes and signs out until the server is gone.
func (l *ledger) work(c *Client, name string, acknowledged *atomic.Int32) {
	post := func(path string, body J) *Response {
		r, err := c.Try(http.MethodPost, path, body)
		if err != nil {
			return nil
		}
		if acknowledged.Add(1); r.Status >= 300 {
			c.T.Error(r)
			return nil
		}
		return r
	}
	for i := range 1000 {
		email := fmt.Sprint(name, "-", i, "@example.com")
		made := post("/auth/register", J{"email": email, "password": Password})
		if made == nil {
			return
		}
		l.registered = append(l.registered, email)
		refreshed := post("/auth/refresh", J{"refresh_token": l.refresh})
		if refreshed == nil {
			return
		}
		l.refresh = refreshed.Text("token.refresh_token")
		if post("/auth/logout", J{"refresh_token": made.Text("token.refresh_token")}) == nil {
			return
		}
		l.ended = append(l.ended, c.SessionOf(made))
	}
}

// check uses refresh_retry, under which the last acknowledged token works whether
// or not a later refresh was committed, and is refused if it was itself lost.
func (l *ledger) check(c *Client) {
	c.T.Helper()
	for _, email := range l.registered {
		c.Login(email)
	}
	for _, session := range l.ended {
		c.As(session.AccessToken).Get("/auth/me").Want(401, "SESSION_NOT_FOUND")
		c.Refresh(session.RefreshToken).Want(401)
	}
	*l = ledger{refresh: c.Refresh(l.refresh).OK().Text("token.refresh_token")}
}

func TestNothingAcknowledgedIsLostToSIGKILL(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		start := func() *process {
			return serve(env, "auth.require_verified_email=false", "auth.refresh_retry=true", "auth.refresh_race_window=1h")
		}
		random := mathrand.New(mathrand.NewPCG(1, 2)) //nolint:gosec // Seeded, so that a failure repeats.
		server, ledgers := start(), make([]ledger, 4)
		for i := range ledgers {
			ledgers[i].refresh = server.Login("admin").RefreshToken
		}
		for round := range 20 {
			var acknowledged atomic.Int32
			var clients sync.WaitGroup
			for i := range ledgers {
				clients.Go(func() { ledgers[i].work(server.Client, fmt.Sprint(round, "-", i), &acknowledged) })
			}
			enough := 12 + random.Int32N(12)
			Eventually(t, "changes are under way", func() bool { return acknowledged.Load() >= enough })
			server.kill()
			clients.Wait()
			server = start()
			for i := range ledgers {
				ledgers[i].check(server.Client)
			}
		}
	})
}

// halfSent starts a sign-in, and returns once the server waits for its body.
func halfSent(p *process, length int) (net.Conn, *bufio.Reader) {
	p.t.Helper()
	conn, err := net.Dial("tcp", "127.0.0.1:"+p.port())
	Must(p.t, err)
	p.t.Cleanup(func() { _ = conn.Close() })
	Must(p.t, conn.SetDeadline(time.Now().Add(time.Minute)))
	_, err = fmt.Fprintf(conn, "POST /apis/v1/auth/login HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", length)
	Must(p.t, err)
	reader := bufio.NewReader(conn)
	line, _ := reader.ReadString('\n')
	Contains(p.t, line, "100 Continue")
	return conn, reader
}

func TestSIGTERMFinishesRequestsInFlight(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		if runtime.GOOS == "windows" {
			t.Skip("Windows has no SIGTERM")
		}
		server := serve(env)
		body := `{"identifier":"admin","password":"` + Password + `"}`
		conns, readers := make([]net.Conn, 30), make([]*bufio.Reader, 30)
		for i := range conns {
			conns[i], readers[i] = halfSent(server, len(body))
		}
		Must(t, server.cmd.Process.Signal(syscall.SIGTERM))
		Eventually(t, "new requests are refused", func() bool {
			_, err := server.Try(http.MethodGet, "//healthz", nil)
			return err != nil
		})
		for _, answer := range Race(len(conns), func(i int) string {
			_, _ = io.WriteString(conns[i], body)
			answer, _ := io.ReadAll(readers[i])
			return string(answer)
		}) {
			Contains(t, answer, "200 OK", "refresh_token")
		}
		server.wait(0)
	})
}

func TestSlowClientsAreDropped(t *testing.T) {
	t.Parallel()
	server := serve(SQLite(t), "http_server.read_timeout=1s")
	slowBody, _ := halfSent(server, 10_000)
	slowHeader, err := net.Dial("tcp", "127.0.0.1:"+server.port())
	Must(t, err)
	defer slowHeader.Close()
	_, err = io.WriteString(slowHeader, "GET /healthz HTTP/1.1\r\nX-Slow: ")
	Must(t, err)
	for _, conn := range []net.Conn{slowBody, slowHeader} {
		Eventually(t, "a client that keeps trickling is dropped", func() bool {
			_, err := io.WriteString(conn, "x")
			return err != nil && !errors.Is(err, os.ErrDeadlineExceeded)
		})
	}
	server.Login("admin")
}

var peakPattern = regexp.MustCompile(`VmHWM:\s+(\d+) kB`)

// peakMiB returns the most memory that the process has held, where the system tells.
func (p *process) peakMiB() int {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	match := peakPattern.FindSubmatch(status)
	if match == nil {
		p.t.Skip("this system does not report peak memory")
	}
	kilobytes, _ := strconv.Atoi(string(match[1]))
	return kilobytes >> 10
}

func TestFloodOfSignIns(t *testing.T) {
	t.Parallel()
	server := serve(SQLite(t).Shipped(), "user.hash_workers=2", "user.hash_queue=8")
	admin := server.Login("admin")
	flood := func(size int) map[string]int {
		answers := Race(size, func(i int) *Response {
			if i%10 == 0 {
				return admin.Get("/auth/me")
			}
			return server.TryLogin(fmt.Sprint("nobody", size, i), "wrong")
		})
		for i, r := range answers {
			if i%10 == 0 {
				r.OK()
			} else if r.Status != 401 {
				r.Want(503, "UNAVAILABLE").HasHeader("Retry-After", "1")
			}
		}
		return Tally(answers)
	}
	flood(30)
	before := server.peakMiB()
	outcomes := flood(300)
	if after := server.peakMiB(); outcomes["UNAVAILABLE"] == 0 || after > 2*before {
		t.Errorf("ten times the flood gave %v, and took the peak from %d to %d MiB", outcomes, before, after)
	}
	server.Login("admin")
}
