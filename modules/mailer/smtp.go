package mailer

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"strconv"
	"strings"
	"time"
	"unicode"

	gomail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"
	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/deliveries"
	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/jobs"
)

// smtpTransport has the settings as SMTP uses them: Hello is an argument of EHLO or empty, and Username is set with tokens.
type smtpTransport struct {
	settings
	security *tls.Config
	tokens   *tokens // nil without mailer.oauth
	key      func(setting string) string
}

func (m *Mailer) newSMTP() (_ Transport, err error) {
	t := smtpTransport{settings: m.settings, key: m.GetConfigPath}
	var mistakes []error
	if strings.ContainsAny(t.Host, "/ ") || strings.Count(t.Host, ":") == 1 {
		mistakes = append(mistakes, m.BadSetting("host", "a host name with no scheme or port, not %q", t.Host))
	}
	if t.OAuth.given() {
		t.Username = cmp.Or(t.Username, ident.Deliverable(m.from.Address))
		t.tokens, err = m.newTokens()
		mistakes = append(mistakes, err)
	} else if (t.Username == "") != (t.Password == "") {
		mistakes = append(mistakes, fmt.Errorf("%s and %s go together; set both or neither, or log in with %s", t.key("username"), t.key("password"), t.key("oauth")))
	}
	t.Hello, err = m.hello()
	mistakes = append(mistakes, err)
	t.security = &tls.Config{ServerName: t.Host, MinVersion: tls.VersionTLS12}
	if t.security.RootCAs, err = fileio.ReadCertificates(t.CAFile); err != nil {
		mistakes = append(mistakes, m.BadSetting("ca_file", "the path of a readable PEM certificate, not %q", t.CAFile))
	}
	return t, errors.Join(mistakes...)
}

// hello returns "" where the server has no name that means anything to another machine.
// Some relays, such as Gmail's, hang up on "localhost".
func (m *Mailer) hello() (string, error) {
	given := m.settings.Hello
	name, ok := helloName(cmp.Or(given, m.publicHost()))
	switch {
	case given != "" && !ok:
		return "", m.BadSetting("hello", "a host name or an IP address, with no scheme or port, not %q", given)
	case given == "" && (!ok || leadsHome(m.publicHost())):
		return "", nil
	}
	return name, nil
}

func (t smtpTransport) Send(ctx context.Context, message Message) error {
	from, to := ident.Deliverable(message.From.Address), ident.Deliverable(message.To)
	composed, err := compose(message, from, to)
	if err != nil {
		return jobs.Permanent(err)
	}
	var token *oauth2.Token
	if t.tokens != nil {
		if token, err = t.tokens.get(ctx); err != nil {
			return err
		}
	}
	c, err := t.connect(ctx, token)
	if err != nil {
		// A refused login is retried too, because the operator can fix it and the email should still be sent.
		return t.explain(err)
	}
	defer c.Quit() //nolint:errcheck // The outcome is known by then.
	if err := c.prepareFor(from, to); err != nil {
		return jobs.Permanent(err)
	}
	switch err := c.sender.SendWithSMTPClient(c.Client, composed); {
	case composed.IsDelivered():
		return nil // Whatever went wrong afterwards, trying again would send it twice.
	case isFinal(err):
		return jobs.Permanent(err)
	default:
		return cmp.Or(context.Cause(ctx), err)
	}
}

func (t smtpTransport) address() string { return net.JoinHostPort(t.Host, strconv.Itoa(t.Port)) }

const usualModes = "port 465 usually takes implicit, 587 starttls, and a local catcher none"

// explain names the TLS mode, since the wrong one looks like a server that never responds.
func (t smtpTransport) explain(err error) error {
	if _, refused := errors.AsType[loginError](err); refused && t.TLS == "none" && replyCode(err) != wrongCredentials && !isTemporary(err) {
		return fmt.Errorf("cannot log in to %s, which may want encryption first, while %s is none: %w", t.address(), t.key("tls"), err)
	} else if refused {
		return fmt.Errorf("cannot log in to %s: %w", t.address(), err)
	}
	return fmt.Errorf("cannot talk to %s with %s set to %s (%s): %w", t.address(), t.key("tls"), t.TLS, usualModes, err)
}

// conversation is a connection on which the greeting, TLS and any login are done.
type conversation struct {
	*smtp.Client
	sender *gomail.Client
}

// loginError is a login that the server has refused. Its text holds no secret.
type loginError string

func (e loginError) Error() string { return string(e) }

// connect logs in with token if there is one, and else with any password.
// It ties the connection to ctx, which so bounds the whole conversation.
func (t smtpTransport) connect(ctx context.Context, token *oauth2.Token) (c conversation, err error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", t.address())
	if err != nil {
		return c, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	secret := t.Password
	if token != nil {
		secret = token.AccessToken
	}
	if c.sender, err = gomail.NewClient(t.Host, append(t.options(conn), t.login(secret)...)...); err != nil {
		return c, err
	}
	switch c.Client, err = c.sender.DialToSMTPClientWithContext(ctx); {
	case err == nil:
		return c, nil
	case ctx.Err() != nil:
		return c, fmt.Errorf("timed out after %s", t.Timeout)
	case !strings.Contains(err.Error(), "SMTP AUTH"): // The library gives these errors no type.
		return c, err
	case token != nil:
		t.tokens.drop(token)
	}
	return c, loginError(redact(err.Error(), "\x00"+t.Username+"\x00", secret))
}

func (t smtpTransport) options(conn net.Conn) []gomail.Option {
	// A client without a name gives its IP address, as RFC 5321 asks.
	hello := cmp.Or(t.Hello, addressLiteral(conn.LocalAddr().(*net.TCPAddr).AddrPort().Addr()))
	policy := gomail.NoTLS
	switch t.TLS {
	case "starttls":
		policy = gomail.TLSMandatory
	case "implicit":
		conn = tls.Client(conn, t.security)
	}
	return []gomail.Option{
		gomail.WithHELO(hello), gomail.WithTLSPolicy(policy), gomail.WithTLSConfig(t.security), gomail.WithTimeout(t.Timeout + time.Second),
		gomail.WithoutNoop(), gomail.WithoutRset(),
		gomail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return conn, nil }),
	}
}

// login asks for no encryption, since the settings have already decided whether the secret needs any.
func (t smtpTransport) login(secret string) []gomail.Option {
	if secret == "" {
		return nil
	}
	mechanism := gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc)
	if t.tokens != nil {
		mechanism = gomail.WithSMTPAuth(gomail.SMTPAuthXOAUTH2)
	}
	return []gomail.Option{gomail.WithUsername(t.Username), gomail.WithPassword(secret), mechanism}
}

// prepareFor declares SMTPUTF8 only if an email address needs it, because an email that declares it bounces at
// any later server that lacks it. The rest of an email is encoded as ASCII.
func (c conversation) prepareFor(addresses ...string) error {
	needed := strings.ContainsFunc(strings.Join(addresses, ""), func(r rune) bool { return r > unicode.MaxASCII })
	if offered, _ := c.Extension("SMTPUTF8"); needed && !offered {
		return fmt.Errorf("%s: it lacks SMTPUTF8, and the sender or the recipient has a character outside ASCII before the @", deliveries.NeedsSMTPUTF8)
	}
	c.SkipSMTPUTF8(!needed)
	return nil
}

func compose(message Message, from, to string) (*gomail.Msg, error) {
	composed := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	sender, recipient := mail.Address{Name: message.From.Name, Address: from}, mail.Address{Address: to}
	if err := errors.Join(composed.From(sender.String()), composed.To(recipient.String())); err != nil {
		return nil, err
	}
	composed.SetMessageIDWithValue(message.ID + "@" + ident.DomainOf(from))
	composed.SetGenHeader("Auto-Submitted", "auto-generated")
	composed.Subject(message.Subject)
	composed.SetBodyString(gomail.TypeTextPlain, message.Text)
	if message.HTML != "" {
		composed.AddAlternativeString(gomail.TypeTextHTML, message.HTML)
	}
	return composed, nil
}
