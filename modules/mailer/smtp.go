package mailer

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"os"
	"strconv"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/jobs"
)

type smtpTransport struct {
	settings
	security *tls.Config
	modeKey  string
}

func (m *Mailer) newSMTP() (Transport, error) {
	s := m.settings
	if strings.ContainsAny(s.Host, "/ ") || strings.Count(s.Host, ":") == 1 {
		return nil, m.BadSetting("host", "a host name with no scheme or port, not %q", s.Host)
	}
	if (s.Username == "") != (s.Password == "") {
		return nil, fmt.Errorf("%s and %s go together; set both or neither", m.GetConfigPath("username"), m.GetConfigPath("password"))
	}
	security := &tls.Config{ServerName: s.Host, MinVersion: tls.VersionTLS12}
	if s.CAFile != "" {
		certificates, err := os.ReadFile(s.CAFile)
		if security.RootCAs = x509.NewCertPool(); err != nil || !security.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, m.BadSetting("ca_file", "the path of a readable PEM certificate, not %q", s.CAFile)
		}
	}
	return smtpTransport{settings: s, security: security, modeKey: m.GetConfigPath("tls")}, nil
}

func (t smtpTransport) Send(ctx context.Context, message Message) error {
	composed, err := compose(message)
	if err != nil {
		return jobs.Permanent(err)
	}
	client, err := gomail.NewClient(t.Host, t.options(ctx)...)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		// A refused login is retried too: the operator can mend it, and the mail should still go.
		return t.explain(ctx, err)
	}
	defer client.Close()
	err = client.Send(composed)
	if composed.IsDelivered() {
		return nil // Whatever went wrong afterwards, trying again would send it twice.
	}
	const authenticationRequired = 530
	if refusal, ok := errors.AsType[*gomail.SendError](err); ok && refusal.ErrorCode() >= 500 && refusal.ErrorCode() != authenticationRequired {
		return jobs.Permanent(err)
	}
	return cmp.Or(context.Cause(ctx), err)
}

func (t smtpTransport) address() string { return net.JoinHostPort(t.Host, strconv.Itoa(t.Port)) }

// explain names the TLS mode, since the wrong one looks like a server that never answers.
func (t smtpTransport) explain(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		err = fmt.Errorf("timed out after %s", t.Timeout)
	}
	return fmt.Errorf("cannot talk to %s with %s set to %s (port 465 usually takes implicit, 587 starttls, and a local catcher none): %w",
		t.address(), t.modeKey, t.TLS, err)
}

func (t smtpTransport) options(ctx context.Context) []gomail.Option {
	policy := gomail.NoTLS
	if t.TLS == "starttls" {
		policy = gomail.TLSMandatory
	}
	options := []gomail.Option{
		gomail.WithPort(t.Port), gomail.WithTLSPolicy(policy), gomail.WithTLSConfig(t.security), gomail.WithTimeout(t.Timeout + time.Second),
		gomail.WithoutNoop(), gomail.WithoutRset(),
		gomail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return t.dial(ctx) }),
	}
	if t.Username == "" {
		return options
	}
	// mailer.tls has already decided whether the password is encrypted.
	return append(options, gomail.WithUsername(t.Username), gomail.WithPassword(t.Password),
		gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc))
}

// dial ties the connection to ctx, which so bounds the whole conversation.
func (t smtpTransport) dial(ctx context.Context) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", t.address())
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if t.TLS != "implicit" {
		return conn, nil
	}
	secure := tls.Client(conn, t.security)
	return secure, secure.HandshakeContext(ctx)
}

func compose(message Message) (*gomail.Msg, error) {
	composed := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	to := mail.Address{Address: ident.Deliverable(message.To)}
	if err := errors.Join(composed.From(message.From.String()), composed.To(to.String())); err != nil {
		return nil, err
	}
	_, domain, _ := strings.Cut(ident.Deliverable(message.From.Address), "@")
	composed.SetMessageIDWithValue(message.ID + "@" + domain)
	composed.SetGenHeader("Auto-Submitted", "auto-generated")
	composed.Subject(message.Subject)
	composed.SetBodyString(gomail.TypeTextPlain, message.Text)
	if message.HTML != "" {
		composed.AddAlternativeString(gomail.TypeTextHTML, message.HTML)
	}
	return composed, nil
}
