// Package outbound makes requests to URLs that a tenant or a stranger has given the server.
//
// It checks the IP address of each connection after the name has been resolved, so
// DNS rebinding gains nothing. It follows no redirects, and limits size and time.
package outbound

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/program"
)

const (
	timeout = 5 * time.Second
	// MaxBody is the size in bytes of the largest response.
	MaxBody = 64 << 10
)

// The failures that do not come from the network.
var (
	ErrNotPublic = errors.New("the IP address is not public")
	ErrTooLarge  = errors.New("the response is larger than 64 KiB")
)

// Ranges are the IP ranges to allow although they are not public.
type Ranges []netip.Prefix

// ParseRanges reads the setting with the full name key, and names each entry that is wrong.
func ParseRanges(key string, entries []string) (all Ranges, _ error) {
	var mistakes []error
	for _, entry := range entries {
		prefix, err := ident.ParseRange(entry)
		if err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s takes IP addresses and ranges such as 10.0.0.0/8, not %q", key, entry))
			continue
		}
		all = append(all, prefix)
	}
	return all, errors.Join(mistakes...)
}

func mustParse(list string) Ranges {
	ranges, err := ParseRanges("the list of special ranges", strings.Fields(list))
	if err != nil {
		panic(err)
	}
	return ranges
}

func (r Ranges) contain(address netip.Addr) bool {
	return slices.ContainsFunc(r, func(p netip.Prefix) bool { return p.Contains(address) })
}

var (
	// special holds IANA's special-purpose ranges, multicast, and the IP address at which Azure's host serves its guests.
	special = mustParse(`0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24
		192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3 168.63.129.16
		2001::/23 2001:db8::/32 2002::/16 3fff::/20`)
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	// A network that has only IPv6 reaches an IPv4 address at the end of this prefix.
	nat64 = netip.MustParsePrefix("64:ff9b::/96")
)

// Allow reports whether an IP address is public, or in one of the ranges.
func (r Ranges) Allow(address netip.Addr) bool {
	if address = address.Unmap(); nat64.Contains(address) {
		address = netip.AddrFrom4([4]byte(address.AsSlice()[12:]))
	}
	return r.contain(address) || (address.Is4() || globalIPv6.Contains(address)) && !special.contain(address)
}

// Client makes the requests of one purpose.
type Client struct{ http *http.Client }

// Dialer returns a dialer that connects only to the IP addresses that [Ranges.Allow] accepts.
func (r Ranges) Dialer() *net.Dialer {
	return &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		if target, err := netip.ParseAddrPort(address); err != nil || !r.Allow(target.Addr()) {
			return ErrNotPublic
		}
		return nil
	}}
}

// Guarded returns a client that connects only to public IP addresses and to ranges.
// It uses no proxy, since the check would then see only the proxy's IP address.
func Guarded(ranges Ranges) Client {
	return newClient(&http.Transport{DialContext: ranges.Dialer().DialContext})
}

// Trusted returns a client for URLs that the operator has chosen.
func Trusted() Client { return newClient(&http.Transport{Proxy: http.ProxyFromEnvironment}) }

func newClient(transport *http.Transport) Client {
	transport.MaxIdleConns, transport.IdleConnTimeout, transport.TLSHandshakeTimeout, transport.MaxResponseHeaderBytes = 32, 30*time.Second, timeout, 32<<10
	return Client{&http.Client{
		Transport: transport, Timeout: timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Close closes idle connections.
func (c Client) Close() { c.http.CloseIdleConnections() }

// Answer is a response, read whole.
type Answer struct {
	Status int
	Header http.Header
	Body   []byte
}

// Get fetches JSON.
func (c Client) Get(ctx context.Context, address string) (Answer, error) {
	return c.do(ctx, http.MethodGet, address, "Accept", "application/json", nil)
}

// PostForm sends a form.
func (c Client) PostForm(ctx context.Context, address string, form url.Values) (Answer, error) {
	return c.do(ctx, http.MethodPost, address, "Content-Type", "application/x-www-form-urlencoded", strings.NewReader(form.Encode()))
}

// do leaves the URL, whose query may hold a secret, out of its errors.
func (c Client) do(ctx context.Context, method, address, header, value string, body io.Reader) (Answer, error) {
	request, err := http.NewRequestWithContext(ctx, method, address, body)
	if err != nil {
		return Answer{}, errors.New("the URL is not valid")
	}
	request.Header.Set(header, value)
	request.Header.Set("User-Agent", "Latchkey/"+program.Version())
	response, err := c.http.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return Answer{}, failure.Err
	} else if err != nil {
		return Answer{}, err
	}
	defer response.Body.Close()
	answer := Answer{Status: response.StatusCode, Header: response.Header}
	if answer.Body, err = io.ReadAll(io.LimitReader(response.Body, MaxBody+1)); len(answer.Body) > MaxBody {
		err = ErrTooLarge
	}
	return answer, err
}
