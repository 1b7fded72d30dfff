package ldap

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strings"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"
	goldap "github.com/go-ldap/ldap/v3"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/outbound"
)

// patience is the timeout for the search, and again for the password check.
const patience = 5 * time.Second

// session is one connection to a directory.
type session struct {
	*goldap.Conn
	socket     net.Conn
	wire       *wire
	connection *company.Connection
}

// open returns a session that is bound as the service account.
func (m *directories) open(ctx context.Context, c *company.Connection) (*session, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	u, _ := url.Parse(c.LDAP.URL) // It has been checked.
	implicit := u.Scheme == "ldaps"
	raw, err := m.Params().Hub.Outbound().Dialer().DialContext(ctx, "tcp", net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), map[bool]string{true: "636", false: "389"}[implicit])))
	if err != nil {
		return nil, company.Down(c, outbound.FailureOf(err))
	}
	s := &session{socket: raw, wire: &wire{Conn: raw}, connection: c}
	deadline, _ := ctx.Deadline()
	_ = raw.SetDeadline(deadline) // It fails only for a closed connection, as the next step then does.
	if c.LDAP.StartTLS {
		err = s.call("StartTLS", s.askForTLS)
	}
	if err == nil && (implicit || c.LDAP.StartTLS) {
		err = s.secure(ctx, u.Hostname())
	}
	if err != nil {
		_ = raw.Close()
		return nil, err
	}
	s.Conn = goldap.NewConn(s.wire, implicit || c.LDAP.StartTLS)
	s.SetTimeout(patience)
	s.Start()
	if err := s.bindService(); err != nil {
		s.hangUp()
		return nil, err
	}
	return s, nil
}

// askForTLS sends the StartTLS request. The library's own method would put TLS above the wire, which must see plain text.
func (s *session) askForTLS() error {
	operation := ber.Encode(ber.ClassApplication, ber.TypeConstructed, goldap.ApplicationExtendedRequest, nil, "")
	operation.AppendChild(ber.NewString(ber.ClassContext, ber.TypePrimitive, 0, "1.3.6.1.4.1.1466.20037", ""))
	request := ber.NewSequence("")
	request.AppendChild(ber.NewInteger(ber.ClassUniversal, ber.TypePrimitive, ber.TagInteger, 1, ""))
	request.AppendChild(operation)
	if _, err := s.wire.Write(request.Bytes()); err != nil {
		return err
	}
	answer, err := ber.ReadPacket(s.wire)
	if err != nil {
		return err
	}
	return goldap.GetLDAPError(answer)
}

func (s *session) secure(ctx context.Context, host string) error {
	config := &tls.Config{ServerName: host, MinVersion: tls.VersionTLS12}
	if ca := s.connection.LDAP.CA; ca != "" {
		config.RootCAs = x509.NewCertPool()
		config.RootCAs.AppendCertsFromPEM([]byte(ca))
	}
	conn := tls.Client(s.socket, config)
	if err := conn.HandshakeContext(ctx); err != nil {
		return company.Down(s.connection, outbound.FailureOf(err))
	}
	s.wire = &wire{Conn: conn}
	return nil
}

// hangUp closes the socket first, so that nothing waits for the server.
func (s *session) hangUp() {
	_ = s.socket.Close()
	_ = s.Close()
}

func (s *session) bindService() error {
	if s.connection.LDAP.BindDN == "" {
		return nil
	}
	return s.call("the service account's bind", func() error { return s.Bind(s.connection.LDAP.BindDN, s.connection.Secret) })
}

// call makes one request. Anyone may see its error, so that has the result code's name and none of the server's own text.
func (s *session) call(step string, request func() error) (err error) {
	defer func() {
		if recover() != nil { // The library panics on some malformed responses.
			err = company.Down(s.connection, fmt.Errorf("its answer to %s is not LDAP", step))
		}
	}()
	if err = request(); err == nil {
		return nil
	}
	if result, ok := errors.AsType[*goldap.Error](err); ok && result.ResultCode < goldap.ErrorNetwork {
		return company.Down(s.connection, fmt.Errorf("it refused %s with the result %d (%s)", step, result.ResultCode, goldap.LDAPResultCodeMap[result.ResultCode]))
	}
	if strings.Contains(err.Error(), "timed out") {
		err = os.ErrDeadlineExceeded
	} else if failure := s.wire.failure.Load(); failure != nil {
		err = *failure
	}
	if !errors.Is(err, errNotLDAP) && !errors.Is(err, errTooMany) {
		err = outbound.FailureOf(err)
	}
	return company.Down(s.connection, err)
}
