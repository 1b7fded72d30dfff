package mailer

import (
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
)

// usualTLS is the mode that a well-known port speaks. Amazon SES and others offer the ports above 2000.
var usualTLS = map[int]string{25: "starttls", 587: "starttls", 2587: "starttls", 465: "implicit", 2465: "implicit"}

// catcherPort is that of Mailpit, MailHog and MailCatcher.
const catcherPort = 1025

// warnOfDoubts warns about settings that are valid, but probably do not do what was intended.
func (m *Mailer) warnOfDoubts() {
	s, warn, key := m.settings, m.Params().Config.Warn, m.GetConfigPath
	if m.Params().Transport != nil || m.prints() {
		m.warnOfUnused()
		return
	}
	if usual, known := usualTLS[s.Port]; known && (usual == "implicit") != (s.TLS == "implicit") {
		warn("%s is %s, but port %d usually takes %s; change it or %s", key("tls"), s.TLS, s.Port, usual, key("port"))
	}
	if s.TLS == "none" && s.CAFile != "" {
		warn("%s is ignored, because %s is none", key("ca_file"), key("tls"))
	}
	if m.catchesMail() {
		return
	}
	if s.TLS == "none" && s.Password != "" && !ident.IsLoopback(s.Host) {
		warn("%s goes to %s unencrypted, because %s is none; set that to starttls or implicit", key("password"), s.Host, key("tls"))
	}
	if server := m.Params().HTTPServer; leadsHome(m.publicHost()) {
		warn("links in mail lead to %s, which no recipient can reach; set %s to the URL by which people reach this server",
			server.PublicURL(), server.GetConfigPath("public_url"))
	}
	if domain := ident.DomainOf(m.from.Address); ident.IsUnder(domain, "localhost") || ident.IsUnder(domain, "invalid") {
		warn("%s is at %s, from which mail servers accept no email; use an email address at your own domain", key("from"), domain)
	}
}

// warnOfUnused is for a mailer that speaks no SMTP.
func (m *Mailer) warnOfUnused() {
	s := m.settings
	var unused []string
	for _, setting := range []struct {
		name  string
		given bool
	}{
		{"host", s.Host != ""}, {"ca_file", s.CAFile != ""}, {"username", s.Username != ""},
		{"password", s.Password != ""}, {"oauth", s.OAuth.given()}, {"hello", s.Hello != ""},
	} {
		if setting.given {
			unused = append(unused, m.GetConfigPath(setting.name))
		}
	}
	switch names := strings.Join(unused, ", "); {
	case names == "":
	case m.prints():
		m.Params().Config.Warn("%s is not set, so mail is only printed and these are ignored: %s", m.GetConfigPath("host"), names)
	default:
		m.Params().Config.Warn("this program sends mail by a transport of its own, so these are ignored: %s", names)
	}
}

// catchesMail guesses whether the mail server is a developer's, which passes no email on to real people.
func (m *Mailer) catchesMail() bool {
	_, wellKnown := usualTLS[m.settings.Port]
	return m.settings.Port == catcherPort || ident.IsLoopback(m.settings.Host) && !wellKnown
}

func (m *Mailer) publicHost() string {
	return new(m.Params().HTTPServer.ParsedPublicURL()).Hostname()
}
