package ldap_test

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	goldap "github.com/go-ldap/ldap/v3"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const (
	people, groups = "ou=people,dc=example,dc=com", "ou=groups,dc=example,dc=com"
	rootDN         = "cn=root,dc=example,dc=com"
	work           = "her work pässword"
	// awkward has each character that means something in a filter.
	awkward = `o'hara (r&d)* \2a|!`
)

// slapd is a real OpenLDAP server that refuses a password without TLS, and takes an empty one as anonymous.
type slapd struct {
	t              *testing.T
	url, secureURL string
	ca             string
	root           *goldap.Conn
	log            Buffer
	stop           func()
}

// nextPort counts below the range from which the system picks, where another test's connection could take the port before slapd does.
var nextPort atomic.Int64

func freeAddress(t *testing.T) string {
	for range 1000 {
		address := fmt.Sprint("127.0.0.1:", 20000+(int64(os.Getpid())*50+nextPort.Add(1))%10000)
		if l, err := net.Listen("tcp", address); err == nil {
			Must(t, l.Close())
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

func startSlapd(t *testing.T) *slapd {
	t.Helper()
	Full(t)
	program, err := exec.LookPath("slapd")
	if err != nil {
		if program, err = exec.LookPath("/usr/sbin/slapd"); err != nil {
			Missing(t, "slapd is not installed")
		}
	}
	certFile, keyFile := Certificate(t)
	ca, err := os.ReadFile(certFile)
	Must(t, err)
	s := &slapd{t: t, url: "ldap://" + freeAddress(t), secureURL: "ldaps://" + freeAddress(t), ca: string(ca)}
	config := WriteFile(t, "slapd.conf", fmt.Sprintf(`include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload memberof
TLSCertificateFile %q
TLSCertificateKeyFile %q
allow bind_anon_dn
security simple_bind=1
database mdb
dbnosync
suffix "dc=example,dc=com"
rootdn %q
rootpw root
directory %q
access to attrs=userPassword by anonymous auth by * none
access to * by dn.exact="cn=service,dc=example,dc=com" read by * none
overlay memberof
`, certFile, keyFile, rootDN, t.TempDir()))
	cmd := exec.Command(program, "-f", config, "-h", s.url+" "+s.secureURL, "-d", "stats")
	cmd.Stderr = &s.log
	Must(t, cmd.Start())
	s.stop = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	t.Cleanup(func() {
		if s.stop(); s.root == nil {
			t.Logf("%.3000s", &s.log)
		}
	})
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(ca)
	Eventually(t, "slapd listens", func() bool {
		s.root, err = goldap.DialURL(s.secureURL, goldap.DialWithTLSConfig(&tls.Config{RootCAs: trusted, MinVersion: tls.VersionTLS12}))
		return err == nil
	})
	t.Cleanup(func() { _ = s.root.Close() })
	Must(t, s.root.Bind(rootDN, "root"))

	s.add("dc=example,dc=com", "objectClass", "domain")
	s.add(people, "objectClass", "organizationalUnit")
	s.add(groups, "objectClass", "organizationalUnit")
	s.add("cn=service,dc=example,dc=com", "objectClass", "person", "sn", "Service", "userPassword", "hunter2")
	// Every search under the base also gets this referral, which leads back here.
	s.add("ou=elsewhere,"+people, "objectClass", "referral", "objectClass", "extensibleObject", "ref", s.url+"/ou=chased,dc=example,dc=com")
	s.addGroup("Writers", s.addPerson("ada", "ada@example.com", "givenName", "Ada", "jpegPhoto", "\xff\xd8\x00"), s.addPerson(awkward, "ohara@example.com"))
	return s
}

// add takes pairs of an attribute and a value.
func (s *slapd) add(dn string, pairs ...string) string {
	s.t.Helper()
	values, request := map[string][]string{}, goldap.NewAddRequest(dn, nil)
	for pair := range slices.Chunk(pairs, 2) {
		values[pair[0]] = append(values[pair[0]], pair[1])
	}
	for name, list := range values {
		request.Attribute(name, list)
	}
	Must(s.t, s.root.Add(request))
	return dn
}

func dnOf(uid string) string { return "uid=" + goldap.EscapeDN(uid) + "," + people }

func (s *slapd) addPerson(uid, mail string, more ...string) string {
	s.t.Helper()
	return s.add(dnOf(uid), append(more, "objectClass", "inetOrgPerson", "cn", "Somebody", "sn", "Body", "mail", mail, "userPassword", work)...)
}

func (s *slapd) addGroup(name string, members ...string) {
	s.t.Helper()
	pairs := []string{"objectClass", "groupOfNames"}
	for _, dn := range members {
		pairs = append(pairs, "member", dn)
	}
	s.add("cn="+goldap.EscapeDN(name)+","+groups, pairs...)
}

func (s *slapd) replace(dn, attribute string, values ...string) {
	s.t.Helper()
	request := goldap.NewModifyRequest(dn, nil)
	request.Replace(attribute, values)
	Must(s.t, s.root.Modify(request))
}

// settings are those of a connection to it, with more laid over them.
func (s *slapd) settings(more ...J) J {
	all := J{"url": s.url, "start_tls": true, "ca": s.ca, "bind_dn": "cn=service,dc=example,dc=com", "bind_password": "hunter2", "base_dn": people}
	for _, over := range more {
		maps.Copy(all, over)
	}
	return all
}

const corp = "/sso/connection/corp"

// company is a server whose default tenant has the directory corp, for example.com.
type company struct {
	*Server
	directory *slapd
	admin     *Session
}

func setUp(env *Env) company {
	env.T.Helper()
	c := company{directory: startSlapd(env.T), Server: env.Companies().Start()}
	c.admin = c.Login("admin")
	c.admin.Post("/role", J{"key": "editor"}).Want(201)
	c.admin.Post("/sso/connection", J{
		"key": "corp", "type": "ldap", "name": "Corp", "domains": []string{"example.com"}, "role_map": J{"CN=Writers, " + groups: "editor"}, "ldap": c.directory.settings(),
	}).Want(201)
	return c
}

func (c company) change(more J) {
	c.T.Helper()
	c.admin.Put(corp, J{"ldap": c.directory.settings(more)}).OK()
}

func (c company) trial(username, password string) *Response {
	c.T.Helper()
	return c.admin.Post(corp+"/trial", J{"username": username, "password": password}).OK()
}
