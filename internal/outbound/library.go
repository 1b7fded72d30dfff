package outbound

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"syscall"

	"github.com/latchkey/latchkey/internal/program"
)

// MaxDocument is the size in bytes of the largest response that [Client.ForLibrary] reads.
const MaxDocument = 1 << 20

// ForLibrary returns the client for code that makes its own requests. It fails with a [Failure], so its errors may be shown to a tenant.
func (c Client) ForLibrary() *http.Client {
	return &http.Client{Transport: discreet{c.http.Transport}, Timeout: c.http.Timeout, CheckRedirect: c.http.CheckRedirect}
}

type discreet struct{ next http.RoundTripper }

func (d discreet) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	request.Header.Set("User-Agent", "Latchkey/"+program.Version())
	response, err := d.next.RoundTrip(request)
	if err != nil {
		return nil, Failure{err}
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxDocument+1))
	if len(body) > MaxDocument {
		err = ErrFlood
	}
	if err != nil {
		return nil, Failure{err}
	}
	whole := *response
	whole.Body = io.NopCloser(bytes.NewReader(body))
	return &whole, nil
}

// ErrFlood is the failure of a server that sends more than [MaxDocument].
var ErrFlood = errors.New("the response is larger than 1 MiB")

// Failure is a network error. Its text names no host and no IP address, since a tenant
// could otherwise map the operator's network by seeing what its names resolve to.
type Failure struct{ Cause error }

// FailureOf returns an error of the network as a Failure.
func FailureOf(err error) Failure {
	if own, ok := errors.AsType[Failure](err); ok {
		return own
	}
	return Failure{err}
}

func (f Failure) Unwrap() error { return f.Cause }

func (f Failure) Error() string {
	err := f.Cause
	if unverified, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		if _, wrongName := errors.AsType[x509.HostnameError](unverified.Err); wrongName {
			return "its TLS certificate is for another host name"
		}
		if invalid, ok := errors.AsType[x509.CertificateInvalidError](unverified.Err); ok && invalid.Reason == x509.Expired {
			return "its TLS certificate has expired, or is not valid yet"
		}
		return "its TLS certificate is not signed by a trusted authority"
	}
	_, unresolved := errors.AsType[*net.DNSError](err)
	_, plain := errors.AsType[tls.RecordHeaderError](err)
	slow, _ := errors.AsType[net.Error](err)
	switch {
	case errors.Is(err, ErrNotPublic), unresolved: // Told apart, these would show which names the operator's network has.
		return "its host name is unknown, or its IP address is not public and the server's operator has not allowed it"
	case errors.Is(err, ErrFlood):
		return ErrFlood.Error()
	case plain:
		return "it does not speak TLS on that port"
	case errors.Is(err, syscall.ECONNREFUSED):
		return "it refused the connection"
	case slow != nil && slow.Timeout(), errors.Is(err, context.Canceled):
		return "it did not answer in time"
	}
	return "the connection to it failed"
}
