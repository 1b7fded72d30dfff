package mfa

import (
	"cmp"
	"html/template"
	"net/http"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	// codesShownFor is how long new backup codes can be reloaded and downloaded, unless the user leaves the page first.
	codesShownFor = 15 * time.Minute
	fewCodes      = 3
)

type securityCard struct {
	CodesLeft int
	Few       bool
}

// loadCard also ends a set-up, since both set-up pages lead here.
func (m *MFA) loadCard(v pagekit.Visit, userID string) (any, error) {
	web.Of(v).Drop(m.secrets.Cookie)
	web.Of(v).Drop(m.newCodes.Cookie)
	left, err := m.backupCodesLeft(v.Context(), v.TenantID(), userID)
	return securityCard{left, left <= fewCodes}, err
}

// changeOnPage serves one form, whose buttons share the field for a current code.
func (m *MFA) changeOnPage(v *web.Visit) (web.Response, error) {
	ctx, p, code := v.Context(), v.Principal, v.Get("code")
	switch v.Get("change") {
	case "off":
		return v.Done(m.Disable(ctx, p, code))
	case "codes":
		codes, err := m.ReplaceBackupCodes(ctx, p, code)
		if err != nil {
			return web.Response{}, err
		}
		return v.Redirect(v.URL(authenticatorPath)), m.carryCodes(v, p.SessionID, codes)
	}
	enrolment, err := m.Begin(ctx, p, code)
	if err != nil {
		return web.Response{}, err
	}
	return v.Redirect(v.URL(authenticatorPath)), m.carrySecret(v, p.SessionID, enrolment.Secret)
}

func (m *MFA) confirmOnPage(v *web.Visit) (web.Response, error) {
	codes, err := m.Confirm(v.Context(), v.Principal, v.Get("code"))
	if err != nil {
		return web.Response{}, err
	}
	return v.Redirect(v.URL(authenticatorPath)), m.carryCodes(v, v.Principal.SessionID, codes)
}

func (m *MFA) carrySecret(v *web.Visit, holder, secret string) error {
	v.Drop(m.newCodes.Cookie)
	return m.secrets.Put(v, holder, secret)
}

func (m *MFA) carryCodes(v *web.Visit, holder string, codes []string) error {
	v.Drop(m.secrets.Cookie)
	return m.newCodes.Put(v, holder, codes)
}

// showSetUp shows the step of the set-up that this session has reached. It never reads
// the pending secret from the database, or any of the user's sessions could copy it.
func (m *MFA) showSetUp(v *web.Visit) (web.Response, error) {
	p := v.Principal
	v.Under(web.SecurityPath)
	if codes := m.newCodes.Get(v, p.SessionID); codes != nil {
		if v.Get("download") != "" {
			return codesFile(v, p.Email, codes), nil
		}
		return v.Render("backup-codes.html", v.Text("mfa.page.codes.title"), codes)
	}
	if secret := m.secretOnPage(v, p.SessionID); secret != "" {
		return m.showEnrolment(v, "authenticator.html", p.Email, secret)
	}
	return v.Redirect(v.URL(web.SecurityPath)), nil
}

// secretOnPage falls back on the secret in a refused form, since another tab may have deleted the cookie.
func (m *MFA) secretOnPage(v *web.Visit, holder string) string {
	var sent string
	if given := v.Given("secret"); given != nil && isSecret(*given) {
		sent = *given
	}
	return cmp.Or(m.secrets.Get(v, holder), sent)
}

type enrolmentPage struct {
	// Picture is the QR code, as a PNG in base64.
	Secret, Picture string
	// Link opens an authenticator app on the same device.
	Link template.URL
}

func (m *MFA) showEnrolment(v *web.Visit, page, address, secret string) (web.Response, error) {
	// One person may have the same email address in two tenants, and must be able to tell their codes apart.
	shown, err := m.Params().Rules.Brand(v.Context(), v.Tenant, m.Params().Config.App().Name)
	if err != nil {
		return web.Response{}, err
	}
	e, err := enrolmentOf(shown.Name, address, secret)
	if err != nil {
		return web.Response{}, err
	}
	return v.Render(page, v.Text("mfa.page.setup.title"), enrolmentPage{
		Secret: secret, Picture: strings.TrimPrefix(e.QRCode, "data:image/png;base64,"),
		Link: template.URL(e.URL), //nolint:gosec // Its scheme is otpauth, and the names in it are escaped.
	})
}

// codesFile returns the codes as a download. A data URL would leave them in the browser's list of downloads.
func codesFile(v *web.Visit, address string, codes []string) web.Response {
	lines := []string{v.Text("mfa.page.codes.file", "Email", address), strings.Join(codes, "\n"), v.Text("mfa.page.codes.file_note")}
	return web.Response{Body: []byte(strings.Join(lines, "\n\n") + "\n"), Header: http.Header{
		"Content-Type":            {"text/plain; charset=utf-8"},
		"Content-Disposition":     {`attachment; filename="backup-codes.txt"`},
		"Content-Security-Policy": {traffic.DataPolicy},
	}}
}
