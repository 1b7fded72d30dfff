package ident

import (
	"net/netip"
	"net/url"
	"strings"
)

// ASCIIHost returns a host name as browsers send it: in lower case, and in Punycode
// if it is international. Text that is not a host name is only put in lower case.
func ASCIIHost(host string) string {
	if ascii, err := domains.ToASCII(host); err == nil {
		return ascii
	}
	return strings.ToLower(host)
}

// ASCIIHostPort is [ASCIIHost] for a URL's host together with its port, if it has one.
func ASCIIHostPort(u *url.URL) string {
	if strings.HasPrefix(u.Host, "[") {
		return strings.ToLower(u.Host)
	}
	return strings.TrimSuffix(ASCIIHost(u.Hostname())+":"+u.Port(), ":")
}

// IsLoopback reports whether a host name or an IP address can only mean this machine.
func IsLoopback(host string) bool {
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	address, err := netip.ParseAddr(host)
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || err == nil && address.Unmap().IsLoopback()
}

// DomainOf returns the domain of an email address, in ASCII.
func DomainOf(address string) string {
	return ASCIIHost(address[strings.LastIndex(address, "@")+1:])
}

// IsUnder reports whether a host in lower case is a domain, or is below it.
func IsUnder(host, domain string) bool {
	return strings.HasSuffix("."+strings.TrimSuffix(host, "."), "."+domain)
}

// GetsNoMail reports whether an email address is under .invalid, like the placeholders that an import makes up.
func GetsNoMail(address string) bool { return IsUnder(DomainOf(Key(address)), "invalid") }

// ParseRange takes a range such as 10.0.0.0/8, or one IP address.
func ParseRange(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil && address.Zone() == "" {
		return address.Unmap().Prefix(address.Unmap().BitLen())
	}
	return netip.ParsePrefix(text)
}
