package mailer

import (
	"net"
	"net/netip"
	"regexp"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
)

// leadsHome reports whether a link with this host leads to the machine of whoever opens it.
func leadsHome(host string) bool {
	return ident.IsLoopback(host) || net.ParseIP(host).IsUnspecified()
}

// smtpDomain is the Domain of RFC 5321, section 4.1.2. The last label has a letter, which keeps out a mistyped IP address.
var (
	smtpDomain  = lazy.Regexp(`^([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.)+$`)
	numericTail = regexp.MustCompile(`(^|\.)\d+$`)
)

// helloName returns a host as the argument of EHLO: a domain in ASCII, or an address literal.
func helloName(host string) (name string, ok bool) {
	bare := host
	if strings.HasPrefix(host, "[") && strings.HasSuffix(host, "]") {
		bare = strings.TrimPrefix(strings.ToLower(host[1:len(host)-1]), "ipv6:")
	}
	if address, err := netip.ParseAddr(bare); err == nil {
		return addressLiteral(address), true
	}
	name = strings.TrimSuffix(ident.ASCIIHost(host), ".")
	return name, len(name) <= 253 && smtpDomain().MatchString(name+".") && !numericTail.MatchString(name)
}

func addressLiteral(address netip.Addr) string {
	if address = address.Unmap().WithZone(""); address.Is4() {
		return "[" + address.String() + "]"
	}
	return "[IPv6:" + address.String() + "]"
}
