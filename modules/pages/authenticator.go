package pages

import (
	"errors"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
)

const authenticatorPath = "/account/authenticator"

func (m *pages) addAuthenticator() error {
	factors := m.Params().MFA
	if factors == nil {
		return nil
	}
	return errors.Join(
		m.AddPages(web.Page{Path: authenticatorPath, Access: signedIn, Show: showEnrolmentAgain}),
		m.AddActions(
			web.Action{Path: authenticatorPath + "/change", Access: signedIn, Rate: http_server.RateLogin, From: securityPath, Done: "The second factor is off.", Do: m.changeFactor},
			web.Action{Path: authenticatorPath, Access: signedIn, Rate: http_server.RateLogin, From: authenticatorPath, Do: func(v *web.Visit) (web.Response, error) {
				codes, err := factors.Confirm(v.Context(), v.Principal, v.Get("code"))
				return showBackupCodes(v, codes, err)
			}},
		))
}

// changeFactor serves one form, whose buttons share the field for a current code.
func (m *pages) changeFactor(v *web.Visit) (web.Response, error) {
	factors, code := m.Params().MFA, v.Get("code")
	switch v.Get("change") {
	case "off":
		return v.Done(factors.Disable(v.Context(), v.Principal, code))
	case "codes":
		codes, err := factors.ReplaceBackupCodes(v.Context(), v.Principal, code)
		return showBackupCodes(v, codes, err)
	}
	enrolment, err := factors.Begin(v.Context(), v.Principal, code)
	if err != nil {
		return web.Response{}, err
	}
	return showEnrolment(v, enrolment.Secret, strings.TrimPrefix(enrolment.QRCode, "data:image/png;base64,"))
}

// showEnrolmentAgain follows a wrong code. The secret comes back in the form, since nothing gives it out twice.
func showEnrolmentAgain(v *web.Visit) (web.Response, error) {
	if v.Given("secret") == nil {
		return v.Redirect(v.URL(securityPath)), nil
	}
	return showEnrolment(v, v.Get("secret"), v.Get("picture"))
}

func showEnrolment(v *web.Visit, secret, picture string) (web.Response, error) {
	v.Under(securityPath)
	return v.Render("authenticator.html", "Set up your authenticator", struct{ Secret, Picture string }{secret, picture})
}

func showBackupCodes(v *web.Visit, codes []string, err error) (web.Response, error) {
	if err != nil {
		return web.Response{}, err
	}
	v.Under(securityPath)
	return v.Render("backup-codes.html", "Save your backup codes", codes)
}
