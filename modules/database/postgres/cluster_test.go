//go:build unix

package postgres_test

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// serverProgram finds one of PostgreSQL's or PgBouncer's, which Debian keeps off the path.
func serverProgram(t *testing.T, name string) string {
	t.Helper()
	candidates, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + name)
	for _, candidate := range append(candidates, name, "/usr/sbin/"+name) {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Missing(t, name+" is not installed")
	return ""
}

// workplace is a folder, and the user as whom servers run in it. They refuse to run as root.
type workplace struct {
	t      *testing.T
	folder string
	user   *syscall.Credential
}

func newWorkplace(t *testing.T) workplace {
	t.Helper()
	Full(t)
	folder, err := os.MkdirTemp("", "latchkey-postgres") // Another user cannot enter t.TempDir.
	Must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	w := workplace{t: t, folder: folder}
	if os.Geteuid() == 0 {
		account, err := user.Lookup("postgres")
		if err != nil {
			Missing(t, "there is no user postgres")
		}
		uid, _ := strconv.ParseUint(account.Uid, 10, 31)
		gid, _ := strconv.ParseUint(account.Gid, 10, 31)
		w.user = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
		Must(t, os.Chown(folder, int(uid), int(gid)))
	}
	return w
}

func (w workplace) command(name string, args ...string) *exec.Cmd {
	w.t.Helper()
	cmd := exec.Command(serverProgram(w.t, name), args...)
	cmd.Dir, cmd.SysProcAttr = w.folder, &syscall.SysProcAttr{Credential: w.user}
	return cmd
}

func (w workplace) run(cmd *exec.Cmd) {
	w.t.Helper()
	if out, err := cmd.CombinedOutput(); err != nil {
		w.t.Fatalf("%v: %v\n%s", cmd.Args, err, out)
	}
}

// serve starts a server and waits until it says that it is ready. It returns the function that kills it.
func (w workplace) serve(cmd *exec.Cmd, ready string) (kill func()) {
	w.t.Helper()
	var log Buffer
	cmd.Stderr = &log
	Must(w.t, cmd.Start())
	kill = sync.OnceFunc(func() {
		_ = cmd.Process.Signal(syscall.SIGQUIT)
		_ = cmd.Wait()
	})
	w.t.Cleanup(kill)
	Eventually(w.t, cmd.Path+" is ready", func() bool { return strings.Contains(log.String(), ready) })
	return kill
}

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	return listener
}

func freePort(t *testing.T) string {
	t.Helper()
	listener := listen(t)
	defer listener.Close()
	return portOf(listener)
}

func portOf(listener net.Listener) string { return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port) }

func urlOf(role, port, database string) string {
	return fmt.Sprintf("postgres://%s@127.0.0.1:%s/%s?sslmode=disable", role, port, database)
}

// cluster is a PostgreSQL server of the test's own, which trusts every role.
type cluster struct {
	workplace
	port string
	kill func()
}

func newCluster(t *testing.T) *cluster {
	t.Helper()
	c := &cluster{workplace: newWorkplace(t), port: freePort(t)}
	c.run(c.command("initdb", "--pgdata=data", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"))
	c.start()
	return c
}

func (c *cluster) start() {
	c.t.Helper()
	c.kill = c.serve(c.command("postgres", "-D", "data", "-p", c.port, "-h", "127.0.0.1", "-k", "", "-c", "fsync=off", "-c", "shared_buffers=16MB"), "ready to accept")
}

func (c *cluster) newStandby() *cluster {
	c.t.Helper()
	s := &cluster{workplace: newWorkplace(c.t), port: freePort(c.t)}
	s.run(s.command("pg_basebackup", "--pgdata=data", "--dbname="+c.url("postgres", "postgres"), "--write-recovery-conf", "--checkpoint=fast", "--no-sync"))
	s.start()
	return s
}

func (c *cluster) url(role, database string) string { return urlOf(role, c.port, database) }

// admin runs each statement as the superuser, and returns the last one's value.
func (c *cluster) admin(statements ...string) string {
	c.t.Helper()
	return query(c.t, c.url("postgres", "postgres"), statements...)
}

// psql runs a script as an operator would, with the master role.
func (c *cluster) psql(database, script string) {
	c.t.Helper()
	cmd := c.command("psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", c.url("master", database))
	cmd.Stdin = strings.NewReader(script)
	c.run(cmd)
}

// pgBouncer starts a pooler in transaction mode that logs in as role, and returns its port.
func pgBouncer(t *testing.T, role, serverPort string, settings ...string) string {
	t.Helper()
	w, port := newWorkplace(t), freePort(t)
	text := fmt.Sprintf("[databases]\n* = host=127.0.0.1 port=%s user=%s\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %s\nunix_socket_dir =\n"+
		"auth_type = any\npool_mode = transaction\nserver_login_retry = 1\n%s\n", serverPort, role, port, strings.Join(settings, "\n"))
	Must(t, os.WriteFile(filepath.Join(w.folder, "pgbouncer.ini"), []byte(text), 0o644)) //nolint:gosec // Another user reads it.
	w.serve(w.command("pgbouncer", "pgbouncer.ini"), "process up")
	return port
}

// address stands for a host name that a failover moves. Open connections stay where they are.
type address struct {
	port   string
	target atomic.Pointer[cluster]
	open   sync.Map
}

func newAddress(c *cluster) *address {
	listener := listen(c.t)
	a := &address{port: portOf(listener)}
	a.target.Store(c)
	c.t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go a.join(client)
		}
	}()
	return a
}

func (a *address) join(client net.Conn) {
	defer client.Close()
	a.open.Store(client, true)
	defer a.open.Delete(client)
	server, err := net.Dial("tcp", "127.0.0.1:"+a.target.Load().port)
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(server, client)
		_ = server.Close()
	}()
	_, _ = io.Copy(client, server)
}

func (a *address) cut() {
	for client := range a.open.Range {
		_ = client.(net.Conn).Close()
	}
}
