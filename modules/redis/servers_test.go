package redis_test

import (
	"context"
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	goredis "github.com/redis/go-redis/v9"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const password = "hunter2"

// node is a redis-server process that belongs to one test.
type node struct {
	*goredis.Client
	t             *testing.T
	port, address string
	kill          func()
}

var givenPorts sync.Map

// freePort never gives a port twice, since a server claims its port only later.
func freePort(t *testing.T) string {
	t.Helper()
	for {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		Must(t, err)
		_, port, _ := net.SplitHostPort(listener.Addr().String())
		Must(t, listener.Close())
		if _, given := givenPorts.LoadOrStore(port, true); !given {
			return port
		}
	}
}

// launch starts a server with these lines of configuration, and logs in with secret.
func launch(t *testing.T, secret string, lines []string, args ...string) *node {
	t.Helper()
	Full(t)
	program, err := exec.LookPath("redis-server")
	if err != nil {
		Missing(t, "redis-server is not installed")
	}
	n := &node{t: t, port: freePort(t)}
	n.address = "127.0.0.1:" + n.port
	file := WriteFile(t, "redis.conf", strings.Join(append(lines, "bind 127.0.0.1", "port "+n.port, `requirepass "`+secret+`"`, ""), "\n"))
	var output Buffer
	cmd := exec.CommandContext(t.Context(), program, append([]string{file}, args...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = filepath.Dir(file), &output, &output
	Must(t, cmd.Start())
	n.kill = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	n.Client = goredis.NewClient(&goredis.Options{Addr: n.address, Password: secret, MaxRetries: -1, DialerRetries: 1})
	t.Cleanup(func() {
		n.kill()
		if _ = n.Close(); t.Failed() {
			t.Log(output.String())
		}
	})
	Eventually(t, "redis-server answers", func() bool { return n.Ping(t.Context()).Err() == nil })
	return n
}

func startRedis(t *testing.T, lines ...string) *node {
	t.Helper()
	return launch(t, password, append(lines, `save ""`, "masterauth "+password, "repl-diskless-sync-delay 0"))
}

func (n *node) url() string { return "redis://:" + password + "@" + n.address }

func (n *node) try(command string) *goredis.Cmd {
	var args []any
	for word := range strings.FieldsSeq(command) {
		args = append(args, word)
	}
	return n.Do(context.Background(), args...)
}

func (n *node) run(command string) {
	n.t.Helper()
	Must(n.t, n.try(command).Err())
}

// await repeats a command until its answer has this part.
func (n *node) await(command, part string) {
	n.t.Helper()
	Eventually(n.t, command+" gives "+part, func() bool { return strings.Contains(fmt.Sprint(n.try(command).Val()), part) })
}

// startCluster returns three masters, and then so many replicas of the first.
func startCluster(t *testing.T, replicas int) (nodes []*node) {
	t.Helper()
	for i := range 3 + replicas {
		bus := freePort(t)
		n := startRedis(t, "cluster-enabled yes", "cluster-port "+bus, "cluster-node-timeout 2000", "cluster-require-full-coverage no")
		n.run(fmt.Sprint("CLUSTER SET-CONFIG-EPOCH ", i+1))
		if i < 3 {
			n.run(fmt.Sprint("CLUSTER ADDSLOTSRANGE ", 16384*i/3, 16384*(i+1)/3-1))
		}
		for _, earlier := range nodes {
			earlier.run("CLUSTER MEET 127.0.0.1 " + n.port + " " + bus)
		}
		nodes = append(nodes, n)
	}
	for _, replica := range nodes[3:] {
		replica.await(fmt.Sprint("CLUSTER REPLICATE ", nodes[0].try("CLUSTER MYID").Val()), "OK")
		replica.await("INFO replication", "master_link_status:up")
	}
	for _, n := range nodes {
		n.await("CLUSTER INFO", "cluster_state:ok\r\ncluster_slots_assigned:16384")
	}
	return nodes
}

func startSentinel(t *testing.T, master *node, secret string) *node {
	t.Helper()
	return launch(t, secret, []string{
		"sentinel monitor main 127.0.0.1 " + master.port + " 1", "sentinel auth-pass main " + password,
		"sentinel down-after-milliseconds main 2000", "sentinel failover-timeout main 5000",
	}, "--sentinel")
}
