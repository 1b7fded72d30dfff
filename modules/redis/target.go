package redis

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net/url"
	"strings"

	goredis "github.com/redis/go-redis/v9"

	"github.com/latchkey/latchkey/internal/fileio"
)

// target is what redis.url names. A plain URL sets both single and cluster, since only the server can tell which it is.
type target struct {
	single   *goredis.Options
	cluster  *goredis.ClusterOptions
	sentinel *goredis.FailoverOptions

	address   string
	passwords []string
}

const (
	singleForm   = "a URL such as redis://:password@host:6379/0, with special characters in the password percent-encoded"
	clusterForm  = "a cluster's URL such as redis://:password@node1:6379?addr=node2:6379, with no database but 0, or master_name for Sentinel"
	sentinelForm = "a Sentinel URL such as redis://:password@sentinel1:26379/0?master_name=NAME&addr=sentinel2:26379"
)

func (m *connection) readTarget() (*target, error) {
	t, err := m.readURL()
	roots, unreadable := fileio.ReadCertificates(m.settings.CAFile)
	if unreadable != nil {
		err = errors.Join(err, m.BadSetting("ca_file", "the path of a readable PEM certificate, not %q", m.settings.CAFile))
	}
	if t == nil {
		return nil, err
	}
	return t, errors.Join(err, m.trust(t, roots))
}

// readURL passes on no parser's error, which may quote the password.
func (m *connection) readURL() (*target, error) {
	u, err := url.Parse(strings.TrimSpace(m.settings.URL))
	if err != nil {
		return nil, m.BadSetting("url", singleForm)
	}
	password, _ := u.User.Password()
	t, query := &target{address: cmp.Or(u.Host, u.Path)}, u.Query()
	t.passwords = []string{password, query.Get("password")}
	switch {
	case query.Has("master_name"):
		if t.sentinel = sentinelOptions(*u); t.sentinel == nil {
			return nil, m.BadSetting("url", sentinelForm)
		}
	case query.Has("addr"):
		if t.cluster = clusterOptions(*u); t.cluster == nil {
			return nil, m.BadSetting("url", clusterForm)
		}
	default:
		if t.single, t.cluster = singleOptions(*u), clusterOptions(*u); t.single == nil && t.cluster == nil {
			return nil, m.BadSetting("url", singleForm)
		}
	}
	return t, nil
}

func (m *connection) trust(t *target, roots *x509.CertPool) error {
	var configs []*tls.Config
	if t.single != nil {
		configs = append(configs, t.single.TLSConfig)
	}
	if t.cluster != nil {
		configs = append(configs, t.cluster.TLSConfig)
	}
	if t.sentinel != nil {
		configs = append(configs, t.sentinel.TLSConfig)
	}
	for _, c := range configs {
		if c != nil {
			c.RootCAs = roots
		} else if m.settings.CAFile != "" {
			return m.BadSetting("url", "a rediss:// URL when %s is set", m.GetConfigPath("ca_file"))
		}
	}
	return nil
}

// A request waits for Redis once at most, and briefly. A retry could also count it twice.
// The three functions below set that, and return nil for a URL that is not of their kind.

func singleOptions(u url.URL) *goredis.Options {
	o, err := goredis.ParseURL(u.String())
	if err != nil {
		return nil
	}
	o.DialTimeout, o.MaxRetries, o.DialerRetries, o.ContextTimeoutEnabled = timeout, -1, 1, true
	return o
}

func clusterOptions(u url.URL) *goredis.ClusterOptions {
	query := u.Query()
	if cmp.Or(query.Get("db"), strings.Trim(u.Path, "/"), "0") != "0" {
		return nil
	}
	query.Del("db")
	u.RawQuery = query.Encode()
	o, err := goredis.ParseClusterURL(u.String())
	if err != nil {
		return nil
	}
	o.DialTimeout, o.MaxRetries, o.DialerRetries, o.ContextTimeoutEnabled = timeout, -1, 1, true
	// The slots are read again in the background, where a silent node must not hold that up.
	o.ReadTimeout = timeout
	return o
}

func sentinelOptions(u url.URL) *goredis.FailoverOptions {
	o, err := goredis.ParseFailoverURL(u.String())
	// Every count is a write, so the options that lead to replicas cannot work.
	if err != nil || o.MasterName == "" || o.ReplicaOnly || o.RouteByLatency || o.RouteRandomly {
		return nil
	}
	// The library gives the login before the host only to the sentinels.
	if query := u.Query(); !query.Has("username") && !query.Has("password") {
		o.Username, o.Password = o.SentinelUsername, o.SentinelPassword
	}
	o.DialTimeout, o.MaxRetries, o.DialerRetries, o.ContextTimeoutEnabled = timeout, -1, 1, true
	return o
}

// open connects to nothing yet.
func (t *target) open() goredis.UniversalClient {
	quietLibrary()
	switch {
	case t.sentinel != nil:
		return goredis.NewFailoverClient(new(*t.sentinel))
	case t.single != nil:
		return goredis.NewClient(new(*t.single))
	}
	return goredis.NewClusterClient(new(*t.cluster))
}

// widen replaces a client that turns out to reach only one node of a cluster with a client of the whole cluster, and closes the old one. A
// cluster of one node keeps the plain client, since the host that it announces may be unreachable.
func (t *target) widen(ctx context.Context, client goredis.UniversalClient) goredis.UniversalClient {
	if _, whole := client.(*goredis.ClusterClient); whole || t.cluster == nil {
		return client
	}
	nodes := map[string]bool{}
	for _, slot := range client.ClusterSlots(ctx).Val() { // Any other server refuses the command.
		for _, node := range slot.Nodes {
			nodes[node.Addr] = true
		}
	}
	if len(nodes) < 2 {
		return client
	}
	_ = client.Close()
	return goredis.NewClusterClient(new(*t.cluster))
}

// redact takes the passwords out of an error, since Redis repeats the arguments of a command that it does not know.
func (t *target) redact(err error) error {
	text := err.Error()
	for _, password := range t.passwords {
		if password != "" {
			text = strings.ReplaceAll(text, password, "********")
		}
	}
	return errors.New(text)
}
