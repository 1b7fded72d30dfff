package redis_test

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/traffic"
)

const lost, back = "limits by itself", "Redis is back"

type replica struct {
	*Server
	counter traffic.SharedCounter
}

func start(env *Env, url string, settings ...string) (r replica) {
	env.T.Helper()
	r.Server = env.StartWith(fx.Populate(&r.counter), append(settings, "redis.url="+url, "rate_limit.mail=3/1h")...)
	return r
}

func (r replica) add(key string, n int) (count int, ok bool) {
	count, _, ok = r.counter.Add(r.T.Context(), key, n, time.Hour)
	return count, ok
}

// share waits until the replicas count together, on keys enough to meet every node.
func share(t *testing.T, replicas ...replica) {
	t.Helper()
	Eventually(t, "counts are shared", func() bool {
		for range 30 {
			key := rand.Text()
			for i, r := range replicas {
				count, ok := r.add(key, 1)
				if !ok {
					return false
				}
				Equal(t, "the count", count, i+1)
			}
		}
		return true
	})
}

func TestCountsOfTheFirstReleaseAreHonoured(t *testing.T) {
	t.Parallel()
	server := startRedis(t)
	server.run("SET latchkey:rate:mail::127.0.0.1/32 2 EX 3600")
	r := start(SQLite(t), server.url())
	share(t, r)
	r.Post("/auth/password/forgot", J{"email": "a@example.com"}).OK()
	r.Post("/auth/password/forgot", J{"email": "a@example.com"}).Want(429)
	Equal(t, "the count", server.try("GET latchkey:rate:mail::127.0.0.1/32").Val(), any("4"))
}

func TestCluster(t *testing.T) {
	t.Parallel()
	env, nodes := SQLite(t), startCluster(t, 1)
	// One is given a single node, as if it were a plain server. The other's first node is down.
	plain := start(env, nodes[0].url()+"/0")
	listed := start(env, "redis://:"+password+"@127.0.0.1:"+freePort(t)+"?addr="+nodes[1].address+"&addr="+nodes[2].address)
	share(t, plain, listed)
	for _, master := range nodes[:3] {
		if master.DBSize(t.Context()).Val() == 0 {
			t.Errorf("%s holds no count", master.address)
		}
	}
	answers := make([]*Response, 6)
	for i := range answers {
		answers[i] = []replica{plain, listed}[i%2].Post("/auth/password/forgot", J{"email": "a@example.com"})
	}
	Equal(t, "outcomes", Tally(answers), map[string]int{"OK": 3, "RATE_LIMITED": 3})
	env.Doctor("redis.url="+nodes[1].url()).Finds("redis.connection", "ok", "Cluster").Finds("redis.writes", "ok", "3 masters")
	env.Doctor("redis.url="+nodes[1].url()+"/2").Finds("redis.connection", "failed", "A cluster has only 0")

	for _, n := range nodes {
		n.run("ACL SETUSER app on >hunter4 ~latchkey:* +eval +evalsha +get +incrby +pexpire +pttl +cluster|slots")
	}
	share(t, start(env, "redis://app:hunter4@"+nodes[1].address))

	nodes[0].kill()
	nodes[3].run("CLUSTER FAILOVER TAKEOVER")
	share(t, plain, listed)

	// One full master is one outage, though the others go on answering.
	full := nodes[2]
	if slot := full.ClusterKeySlot(t.Context(), "latchkey:probe").Val(); slot >= 16384*2/3 {
		full = nodes[1]
	}
	full.run("CONFIG SET maxmemory 1")
	Eventually(t, "the outage is seen", func() bool { _, ok := plain.add(rand.Text(), 1); return !ok })
	recoveries := strings.Count(plain.Log.String(), back)
	full.run("CONFIG RESETSTAT")
	Eventually(t, "it has been probed twice", func() bool {
		refusals := full.InfoMap(t.Context(), "errorstats").Item("Errorstats", "errorstat_OOM")
		return refusals != "" && refusals != "count=1"
	})
	Equal(t, "recoveries during the outage", strings.Count(plain.Log.String(), back), recoveries)
	env.Doctor("redis.url="+nodes[1].url()).Finds("redis.writes", "failed", full.address, "maxmemory")
	full.run("CONFIG SET maxmemory 0")
	share(t, plain, listed)
}

func TestSentinelFailover(t *testing.T) {
	t.Parallel()
	env, master := SQLite(t), startRedis(t)
	standby := startRedis(t, "replicaof 127.0.0.1 "+master.port)
	standby.await("INFO replication", "master_link_status:up")
	sentinel := startSentinel(t, master, "")
	one := start(env, sentinel.url()+"?master_name=main")
	other := start(env, "redis://127.0.0.1:"+freePort(t)+"?master_name=main&password="+password+"&addr="+sentinel.address)
	share(t, one, other)
	one.add("kept", 5)
	standby.await("GET latchkey:kept", "5")
	sentinel.await("SENTINEL REPLICAS main", "master-link-status:ok")

	master.kill()
	one.Post("/auth/password/forgot", J{"email": "a@example.com"}).OK()
	Contains(t, one.Log.String(), lost)
	share(t, one, other)
	count, _ := other.add("kept", 1)
	Equal(t, "the count after the failover", count, 6)
	Lacks(t, "the log", one.Log.String()+other.Log.String(), password)
}

func TestTLSWithAPrivateAuthority(t *testing.T) {
	t.Parallel()
	env, port := SQLite(t), freePort(t)
	certificate, key := Certificate(t)
	startRedis(t, "tls-port "+port, "tls-cert-file "+certificate, "tls-key-file "+key, "tls-auth-clients no")
	url := "rediss://:" + password + "@127.0.0.1:" + port
	share(t, start(env, url, "redis.ca_file="+certificate))
	env.Doctor("redis.url="+url).Finds("redis.connection", "failed", "certificate", "redis.ca_file")
	_, err := env.TryStart(app.Modules(), "redis.url=redis://127.0.0.1:"+port, "redis.ca_file="+certificate)
	Contains(t, fmt.Sprint(err), "rediss://")
}

func TestBadURLsStopStartUp(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for rest, want := range map[string]string{
		"/x": "redis://:password@host", "?nonsense=1": "redis://:password@host", "%zz": "percent-encoded",
		"/3?addr=127.0.0.1:2": "no database but 0", "?addr=nowhere": "a cluster's URL",
		"?master_name=": "a Sentinel URL", "?master_name=main&replica_only=true": "a Sentinel URL",
	} {
		_, err := env.TryStart(app.Modules(), "redis.url=redis://:"+password+"@127.0.0.1:1"+rest)
		Contains(t, fmt.Sprint(err), "redis.url takes", want)
		Lacks(t, "the error", fmt.Sprint(err), password)
	}
}

func TestDoctor(t *testing.T) {
	t.Parallel()
	env, server := SQLite(t), startRedis(t)
	doctor := func(url string) Diagnosis {
		d := env.Doctor("redis.url=" + url)
		Lacks(t, "the report", d.Body, "hunter")
		return d
	}
	doctor("").Finds("redis.connection", "skipped")
	doctor(server.url()).Finds("redis.connection", "ok", server.address).Finds("redis.writes", "ok")
	Contains(t, server.Info(t.Context(), "persistence").Val(), "rdb_changes_since_last_save:0\r")
	doctor("redis://127.0.0.1:"+freePort(t)).Finds("redis.connection", "failed", "refused", "host and port")
	doctor("redis://:hunter3@"+server.address).Finds("redis.connection", "failed", "password in redis.url")
	doctor("redis://"+server.address).Finds("redis.connection", "failed", "password in redis.url")

	server.run("ACL SETUSER app on >hunter4 ~latchkey:* +eval +evalsha +get +incrby +pexpire +pttl")
	doctor("redis://app:hunter4@"+server.address).Finds("redis.writes", "ok")
	share(t, start(env, "redis://app:hunter4@"+server.address))
	server.run("ACL SETUSER app -pexpire")
	doctor("redis://app:hunter4@"+server.address).Finds("redis.writes", "failed", "Allow the user")
	doctor(startRedis(t, "replicaof 127.0.0.1 "+server.port).url()).Finds("redis.writes", "failed", "This is a replica")

	sentinel := startSentinel(t, server, "hunter5")
	url := "redis://:hunter5@" + sentinel.address
	doctor(url+"?master_name=main&password="+password).Finds("redis.connection", "ok", "Sentinel").Finds("redis.writes", "ok")
	doctor(url+"?master_name=other").Finds("redis.connection", "failed", "master_name")
	doctor(url).Finds("redis.writes", "failed", "add ?master_name=")

	server.run("CONFIG SET maxmemory 1")
	doctor(server.url()).Finds("redis.writes", "failed", "Raise maxmemory")
}

func TestEachNodeOfAClusterMayHaveItsOwnCertificate(t *testing.T) {
	t.Parallel()
	env, port := SQLite(t), freePort(t)
	certificate, key := Certificate(t) // It names 127.0.0.1, and not localhost.
	server := startRedis(t, "tls-port "+port, "tls-cert-file "+certificate, "tls-key-file "+key, "tls-ca-cert-file "+certificate, "tls-auth-clients no",
		"cluster-enabled yes", "cluster-port "+freePort(t), "tls-cluster yes", "cluster-announce-ip 127.0.0.1")
	server.run("CLUSTER ADDSLOTSRANGE 0 16383")
	server.await("CLUSTER INFO", "cluster_state:ok")
	url := "rediss://:" + password + "@localhost:" + freePort(t) + "?addr=127.0.0.1:" + port // The first node is down.
	env.Settings["redis.ca_file"] = certificate
	env.Doctor("redis.url="+url).Finds("redis.connection", "failed")
	share(t, start(env, url+"&tls_verify_node_host=true"))
}
