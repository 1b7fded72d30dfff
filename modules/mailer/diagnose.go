package mailer

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/mail"
	"net/textproto"
	"slices"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

var _ kit.Diagnoser = (*Mailer)(nil)

const (
	checkServer kit.Check = "mail.server"
	checkTLS    kit.Check = "mail.tls"
	checkToken  kit.Check = "mail.token"
	checkLogin  kit.Check = "mail.login"
	checkSender kit.Check = "mail.sender"
)

// diagnosisTimeout ends before the doctor gives up, so that a silent server gets its own finding.
const diagnosisTimeout = 12 * time.Second

// Diagnose runs an SMTP session up to naming the sender, and stops at the first step that fails. It names no recipient, and sends no email.
func (m *Mailer) Diagnose(ctx context.Context) []kit.Finding {
	t, isSMTP := m.transport.(smtpTransport)
	switch {
	case m.prints():
		return []kit.Finding{checkServer.Warn("No mail server is set, so mail is only printed, and whoever reads the server's output can use its links").
			Fix("Set %s and %s", m.GetConfigPath("host"), m.GetConfigPath("from"))}
	case !isSMTP:
		return []kit.Finding{checkServer.Skip("This program sends mail by a transport of its own")}
	}
	t.Timeout = min(t.Timeout, diagnosisTimeout)
	ctx, cancel := context.WithTimeout(ctx, t.Timeout)
	defer cancel()
	findings, offered := t.diagnoseConnection(ctx)
	if offered == nil {
		return findings
	}
	return append(findings, t.diagnoseLogin(ctx, *offered, m.from)...)
}

// offer is the capabilities that a server advertises, on a connection made with the current settings.
type offer struct {
	startTLS   bool
	mechanisms []string
}

// diagnoseConnection connects without logging in, so that a wrong password or token cannot hide a
// connection problem. It returns no offer if it cannot connect.
func (t smtpTransport) diagnoseConnection(ctx context.Context) ([]kit.Finding, *offer) {
	t.Password = ""
	c, err := t.connect(ctx, nil)
	if err != nil {
		return t.connectionFault(err), nil
	}
	defer c.Quit() //nolint:errcheck // The outcome is known by then.
	var security kit.Finding
	switch state, encrypted := c.TLSConnectionState(); {
	case encrypted:
		security = checkTLS.Pass("The connection uses %s, with a trusted certificate that is valid until %s",
			tls.VersionName(state.Version), state.PeerCertificates[0].NotAfter.Format(time.DateOnly))
	case ident.IsLoopback(t.Host):
		security = checkTLS.Pass("The connection needs no encryption, since it stays on this machine")
	default:
		security = checkTLS.Warn("Emails, including their links, are sent to %s unencrypted", t.Host).Fix("Set %s to starttls or implicit", t.key("tls"))
	}
	startTLS, _ := c.Extension("STARTTLS")
	_, mechanisms := c.Extension("AUTH")
	return []kit.Finding{t.answers(), security}, &offer{startTLS, strings.Fields(strings.ToUpper(mechanisms))}
}

func (t smtpTransport) answers() kit.Finding {
	return checkServer.Pass("The mail server at %s answers", t.address())
}

func (t smtpTransport) connectionFault(err error) []kit.Finding {
	if failure, ok := errors.AsType[*net.OpError](err); ok && failure.Op == "dial" {
		return []kit.Finding{checkServer.Fail("Cannot connect to %s: %v", t.address(), failure.Err).
			Fix("Check %s and %s, and that no firewall blocks the port. Many hosting providers block port 25", t.key("host"), t.key("port"))}
	}
	if failure, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return []kit.Finding{t.answers(), checkTLS.Fail("The mail server's certificate is refused: %v", failure.Err).
			Fix("Set %s to a name in the certificate, and renew it if it has expired. For a private authority, set %s", t.key("host"), t.key("ca_file"))}
	}
	if _, refused := errors.AsType[*textproto.Error](err); refused {
		first := "Allow this machine's IP address at the mail server"
		if isTemporary(err) {
			first = "The refusal is temporary, so check again later"
		}
		return []kit.Finding{checkServer.Fail("The mail server at %s refuses the connection: %v", t.address(), err).
			Fix("%s. If it refuses the greeting, set %s to this machine's public name", first, t.key("hello"))}
	}
	return []kit.Finding{checkTLS.Fail("%s takes connections, but does not speak SMTP with %s set to %s: %v", t.address(), t.key("tls"), t.TLS, err).
		Fix("Check %s and %s: %s", t.key("tls"), t.key("port"), usualModes)}
}

func (t smtpTransport) diagnoseLogin(ctx context.Context, offered offer, from mail.Address) (findings []kit.Finding) {
	var token *oauth2.Token
	if t.tokens != nil {
		var err error
		if token, err = t.tokens.fetch(ctx); err != nil { // A cached one would hide a secret that has since expired.
			return []kit.Finding{checkToken.Fail("The mailer %v", err).
				Fix("Check token_url, client_id, client_secret and scopes under %s. A client secret may have expired", t.key("oauth"))}
		}
		findings = append(findings, checkToken.Pass("The token endpoint gives an access token"))
	}
	c, err := t.connect(ctx, token)
	if err != nil {
		return append(findings, checkLogin.Fail("Cannot log in as %s: %v", t.Username, err).Fix("%s", t.loginRemedy(err, offered)))
	}
	defer c.Quit() //nolint:errcheck // The outcome is known by then.
	login := checkLogin.Pass("The mail server accepts the login as %s", t.Username)
	if t.Username == "" {
		login = checkLogin.Skip("No login is set")
	}
	return append(findings, login, t.diagnoseSender(c, ident.Deliverable(from.Address)))
}

const tryLater = "The failure seems temporary, and mail is tried again after one like it. Check again later, and if it lasts, ask whoever runs the mail server"

// loginRemedy blames the credentials only if the server may have judged them.
func (t smtpTransport) loginRemedy(err error, offered offer) string {
	ours := []string{"PLAIN", "LOGIN"}
	if t.tokens != nil {
		ours = []string{"XOAUTH2"}
	}
	usable := slices.ContainsFunc(offered.mechanisms, func(name string) bool { return slices.Contains(ours, name) })
	_, refused := errors.AsType[loginError](err)
	switch code := replyCode(err); {
	case t.TLS == "none" && (offered.startTLS && !usable || code == authenticationRequired || code == encryptionRequired):
		return "Set " + t.key("tls") + " to starttls, since the server takes no such login without encryption"
	case len(offered.mechanisms) == 0:
		return "The server offers no login on this port. Check " + t.key("port") + ", or remove the login from the settings if it needs none"
	case !refused || isTemporary(err):
		return tryLater
	case t.tokens != nil:
		return "Check that " + t.key("username") + " is the sending mailbox. In Microsoft 365, the application needs the permission " +
			"SMTP.SendAsApp and access to that mailbox, which must have SMTP AUTH turned on"
	}
	return "Check " + t.key("username") + " and " + t.key("password") + ". Gmail takes an app password, and Microsoft 365 needs " + t.key("oauth")
}

// diagnoseSender is where a server says that it wants a login, if none is set.
func (t smtpTransport) diagnoseSender(c conversation, from string) kit.Finding {
	err := c.prepareFor(from)
	asked := err == nil
	if asked {
		err = c.Mail(new(mail.Address{Address: from}).String())
	}
	if err == nil {
		return checkSender.Pass("The mail server accepts the sender %s. No mail was sent", from)
	}
	refused := checkSender.Fail("The mail server refuses the sender %s: %v", from, err)
	switch code := replyCode(err); {
	case asked && code == 0, isTemporary(err): // With no code, the connection has broken.
		return refused.Fix(tryLater)
	case code == authenticationRequired:
		return refused.Fix("It wants a login or encryption. Set %s and %s, or %s, and check %s", t.key("username"), t.key("password"), t.key("oauth"), t.key("tls"))
	}
	return refused.Fix("Set %s to an email address from which this account may send", t.key("from"))
}
