package http_server

import (
	"crypto/x509"
	"fmt"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	certificateCheck kit.Check = "public_url.certificate"
	filesCheck       kit.Check = "tls.files"

	renewalMargin = 14 * 24 * time.Hour
)

func (m *HTTPServer) checkServedCertificate(chain []*x509.Certificate) kit.Finding {
	leaf, host := chain[0], ident.ASCIIHost(m.public.Hostname())
	dates := m.checkDates(certificateCheck, leaf, "The certificate of "+host)
	if dates.Verdict == kit.CheckFailed {
		return dates
	}
	if leaf.VerifyHostname(host) != nil {
		return certificateCheck.Fail("The certificate of %s is for %s", host, namesIn(leaf)).Fix("Get one that names %s", host)
	}
	options := x509.VerifyOptions{Intermediates: x509.NewCertPool(), CurrentTime: m.Now()}
	for _, intermediate := range chain[1:] {
		options.Intermediates.AddCert(intermediate)
	}
	if _, err := leaf.Verify(options); err != nil {
		return certificateCheck.Fail("This machine does not trust the certificate of %s: %v", host, err).
			Fix("Serve the whole chain, from an authority that browsers know. If the authority is your own, add it to this machine's trusted ones")
	}
	return dates
}

func (m *HTTPServer) checkCertificateFiles() kit.Finding {
	certificate, err := *m.certificate.current.Load(), error(nil)
	if m.certificate.rereadable() {
		certificate, err = m.certificate.read().parse()
	}
	var leaf *x509.Certificate
	if err == nil {
		leaf, err = x509.ParseCertificate(certificate.Certificate[0])
	}
	if err != nil {
		return filesCheck.Fail("%s and %s cannot be used: %v", m.GetConfigPath("tls_cert"), m.GetConfigPath("tls_key"), err).
			Fix("Put the whole chain and its key there. A running server keeps its previous certificate until then")
	}
	subject := "The certificate in " + m.settings.TLSCert
	dates := m.checkDates(filesCheck, leaf, subject)
	if dates.Verdict == kit.CheckFailed || m.public == nil {
		return dates
	}
	if host := ident.ASCIIHost(m.public.Hostname()); leaf.VerifyHostname(host) != nil {
		return filesCheck.Warn("%s is for %s, and not for %s", subject, namesIn(leaf), host).
			Fix("Get one that names %s, unless only a proxy connects to this server", host)
	}
	return dates
}

func (m *HTTPServer) checkDates(check kit.Check, leaf *x509.Certificate, subject string) kit.Finding {
	const layout = "2006-01-02 15:04 UTC"
	switch now, end := m.Now(), leaf.NotAfter.UTC().Format(layout); {
	case now.After(leaf.NotAfter):
		return check.Fail("%s expired on %s", subject, end).Fix("Renew it")
	case now.Before(leaf.NotBefore):
		return check.Fail("%s is not valid until %s", subject, leaf.NotBefore.UTC().Format(layout)).Fix("Check this machine's clock")
	case now.Add(renewalMargin).After(leaf.NotAfter):
		return check.Warn("%s expires soon, on %s", subject, end).Fix("Renew it, or check that its automatic renewal works")
	default:
		return check.Pass("%s is valid until %s", subject, end)
	}
}

func namesIn(leaf *x509.Certificate) string {
	names := append([]string{}, leaf.DNSNames...)
	for _, address := range leaf.IPAddresses {
		names = append(names, address.String())
	}
	if len(names) == 0 {
		return fmt.Sprintf("no host name (browsers ignore its common name, %q)", leaf.Subject.CommonName)
	}
	return clip(strings.Join(names, ", "), 200)
}
