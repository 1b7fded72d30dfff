package redis

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/latchkey/latchkey/modules/kit"
)

var _ kit.Diagnoser = (*connection)(nil)

const (
	checkConnection kit.Check = "redis.connection"
	checkWrites     kit.Check = "redis.writes"

	diagnosisTimeout = 5 * time.Second
)

// Diagnose logs in on a connection of its own, and rehearses a count without making one.
func (m *connection) Diagnose(ctx context.Context) []kit.Finding {
	t, key := m.target, m.GetConfigPath("url")
	if t == nil {
		return []kit.Finding{checkConnection.Skip("%s is not set, so each replica limits rates by itself", key)}
	}
	ctx, cancel := context.WithTimeout(ctx, diagnosisTimeout)
	defer cancel()
	client := t.widen(ctx, t.open())
	defer client.Close()

	// The server never pings, so its user need not be allowed to.
	if err := client.Ping(ctx).Err(); err != nil && !goredis.HasErrorPrefix(err, "NOPERM") {
		return []kit.Finding{checkConnection.Fail("Cannot use %s: %v", t.describe(client), t.redact(err)).Fix("%s", m.connectionRemedy(err))}
	}
	reached := checkConnection.Pass("Connected to %s", t.describe(client))
	masters, err := rehearse(ctx, client, m.settings.Prefix)
	switch {
	case err != nil:
		return []kit.Finding{reached, checkWrites.Fail("Redis cannot store a rate limit counter: %v", t.redact(err)).Fix("%s", m.writeRemedy(err))}
	case masters > 1:
		return []kit.Finding{reached, checkWrites.Pass("All %d masters take writes", masters)}
	}
	return []kit.Finding{reached, checkWrites.Pass("Redis takes writes")}
}

func (t *target) describe(client goredis.UniversalClient) string {
	if _, cluster := client.(*goredis.ClusterClient); cluster {
		return "the Redis Cluster at " + t.address
	}
	if t.sentinel != nil {
		return fmt.Sprintf("the master %s, through Sentinel at %s", t.sentinel.MasterName, t.address)
	}
	return "Redis at " + t.address
}

func (m *connection) connectionRemedy(err error) string {
	key := m.GetConfigPath("url")
	switch _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); {
	case untrusted:
		return "Use a host name that the certificate has. For a private authority, set " + m.GetConfigPath("ca_file")
	case mentions(err, "NOAUTH", "WRONGPASS", "AUTH "):
		return "Check the user name and password in " + key + ", with special characters percent-encoded"
	case mentions(err, "SELECT", "DB index"):
		return "Check the database number in " + key + ". A cluster has only 0"
	case m.target.sentinel != nil:
		return "Check master_name and the sentinels' addresses in " + key + ", and that this machine can reach the master at the address that they give"
	}
	return "Check the host and port in " + key + ", and that it starts with rediss:// if, and only if, the server uses TLS"
}

func (m *connection) writeRemedy(err error) string {
	switch key := m.GetConfigPath("url"); {
	case mentions(err, "READONLY"):
		return "This is a replica. Name the master in " + key + ", or its sentinels with ?master_name="
	case mentions(err, "OOM"):
		return "Raise maxmemory, or set maxmemory-policy to volatile-ttl"
	case mentions(err, "NOPERM", "ACL", "can't run", "can't access", "MOVED"):
		return "Allow the user EVAL, EVALSHA, GET, INCRBY, PEXPIRE and PTTL on the keys " + m.settings.Prefix + "*, and in a cluster CLUSTER SLOTS"
	case mentions(err, "unknown command"):
		return "If this is a sentinel, add ?master_name=NAME to " + key + ". Any other server must run Lua scripts"
	}
	return "See the log of Redis. In a cluster, every master must be up, and within reach at the address that it announces"
}

// mentions reads an error's text, because one that arose in a script has no type or prefix of its own.
func mentions(err error, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(err.Error(), part) })
}
