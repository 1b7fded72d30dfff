package ident

import (
	"net/url"
	"strings"
)

// ASCIIHost returns a host name as browsers send it: in lower case, and in Punycode
// where it is international. What is no host name is only put in lower case.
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
