package oidc_provider

import (
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/bearer"
	"github.com/latchkey/latchkey/internal/ident"
)

// uriText holds the characters of RFC 3986, less # and *. Browsers and net/url disagree about some of the others.
var uriText = regexp.MustCompile(`^[A-Za-z0-9._~:/?\[\]@!$&'()+,;=%-]+$`)

func parseURI(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	switch {
	case len(text) > 1000:
		return nil, errors.New("must be at most 1000 characters")
	case strings.Contains(text, "#"):
		return nil, errors.New("must have no fragment")
	case strings.Contains(text, "*"):
		return nil, errors.New("must be written in full, with no wildcard")
	case err != nil || !u.IsAbs() || isWeb(u) && u.Hostname() == "":
		return nil, errors.New("must be an absolute URL, such as https://example.com/path")
	case !uriText.MatchString(text), !uriText.MatchString(u.Host + "/"), strings.Contains(u.Host, "%"): // net/url has decoded the host.
		return nil, errors.New("must be in ASCII with no spaces; percent-encode the rest, and write a host in its xn-- form")
	case u.User != nil:
		return nil, errors.New("must have no user name or password")
	}
	return u, nil
}

func isWeb(u *url.URL) bool { return u.Scheme == "https" || u.Scheme == "http" }

// hasFreePort reports whether the host is a loopback host, on which a native application may listen on any port.
func hasFreePort(u *url.URL) bool {
	host := u.Hostname()
	return isWeb(u) && (host == "localhost" || host == "127.0.0.1" || host == "::1")
}

// isLoopback accepts more spellings than hasFreePort, since it decides where to be careful.
func isLoopback(u *url.URL) bool { return ident.IsLoopback(u.Hostname()) }

// isLocal reports whether a redirect stays on the user's device, where any program could be waiting for it.
func isLocal(uri string) bool { return hasPrivateScheme(uri) || isOnLoopback(uri) }

func isOnLoopback(uri string) bool {
	u, err := url.Parse(uri)
	return err == nil && isWeb(u) && isLoopback(u)
}

func hasPrivateScheme(uri string) bool {
	u, err := url.Parse(uri)
	return err != nil || !isWeb(u)
}

// refusedSchemes run code, read local content, or hand the URL to a program that then opens the network.
var refusedSchemes = strings.Fields(`javascript vbscript livescript data blob file filesystem about view-source jar res resource mhtml
	chrome edge moz-icon intent android-app content ftp ftps sftp tftp gopher smb nfs ldap ldaps telnet ssh ws wss mailto sms tel search search-ms
	ms-msdt ms-officecmd ms-appinstaller ms-word ms-excel ms-powerpoint microsoft-edge googlechrome googlechromes x-safari-http x-safari-https firefox itms-services`)

var misspeltScheme = regexp.MustCompile(`^(h*t+p+s*|httsp)$`)

func checkRedirect(text string, plainHTTP bool) error {
	u, err := parseURI(text)
	switch {
	case err != nil:
		return err
	case slices.Contains(refusedSchemes, u.Scheme):
		return errors.New("must use https or the application's own scheme, and not " + u.Scheme + ":")
	case u.Opaque != "" && u.Opaque[0] >= '0' && u.Opaque[0] <= '9':
		return errors.New("must start with a scheme, as in http://localhost:3000/callback")
	case !isWeb(u) && misspeltScheme.MatchString(u.Scheme):
		return errors.New("must start with https://, and " + u.Scheme + ": looks like a typo")
	case strings.Contains(u.Path, ",http"):
		return errors.New("must be one URL; give each by itself, with no comma between")
	case u.Scheme == "urn":
		return errors.New("must be a URL; a program with no browser of its own uses the device flow")
	case u.Scheme == "http" && !plainHTTP && !isLoopback(u):
		return errors.New("must use https, unless its host is localhost")
	}
	return nil
}

// checkEndpoint is for a URL that the server itself calls.
func checkEndpoint(text string, plainHTTP bool) error {
	u, err := parseURI(text)
	if err == nil && u.Scheme != "https" && (u.Scheme != "http" || !plainHTTP && !isLoopback(u)) {
		return errors.New("must be an https URL")
	}
	return err
}

// isRegistered compares exactly, except for the port of a loopback URL.
func isRegistered(registered []string, uri string) bool {
	if slices.Contains(registered, uri) {
		return true
	}
	portless := withoutFreePort(uri)
	return portless != "" && slices.ContainsFunc(registered, func(r string) bool { return withoutFreePort(r) == portless })
}

// withoutFreePort returns a loopback URI without its port, or "" for any other
// URI. It edits the text directly, since net/url would re-encode some of it.
func withoutFreePort(uri string) string {
	u, err := parseURI(uri)
	if err != nil || !hasFreePort(u) {
		return ""
	}
	rest, plain := strings.CutPrefix(uri, u.Scheme+"://"+u.Host)
	if !plain {
		return ""
	}
	return u.Scheme + "://" + strings.TrimSuffix(u.Host, ":"+u.Port()) + rest
}

// withQuery adds parameters to a URI, and leaves its own as they were written.
func withQuery(uri string, values url.Values) string {
	switch {
	case len(values) == 0:
		return uri
	case !strings.Contains(uri, "?"):
		uri += "?"
	case !strings.HasSuffix(uri, "?"):
		uri += "&"
	}
	// Some clients decode a query without reading + as a space.
	return uri + strings.ReplaceAll(values.Encode(), "+", "%20")
}

// destinationOf returns what tells a person where a redirect leads.
func destinationOf(uri string) string {
	u, err := url.Parse(uri)
	switch {
	case err != nil:
		return uri
	case isWeb(u):
		return u.Host
	}
	// The scheme alone decides which program gets it. The rest could be made to look like any site.
	return u.Scheme + "://"
}

// canonicalResource returns the form in which resources are compared, or "" if text is not a valid one.
func canonicalResource(text string) string {
	u, err := parseURI(text)
	if err != nil {
		return ""
	}
	return bearer.Audience(*u)
}

func (m *provider) isOwnAudience(uri string) bool {
	return canonicalResource(uri) == canonicalResource(m.audience)
}

func (m *provider) checkResource(text string) error {
	_, err := parseURI(text)
	if err == nil && m.isOwnAudience(text) {
		return errors.New("must differ from auth.audience, which only Latchkey's own tokens and those of first-party clients have")
	}
	return err
}
