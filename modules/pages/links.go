package pages

import (
	"errors"
	"strings"

	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

type linkRequest struct {
	Token string `query:"token"`
}

type linkForm struct {
	Body struct {
		Token                string  `json:"token"`
		NewPassword          string  `json:"new_password"`
		PasswordConfirmation *string `json:"password_confirmation"`
	}
}

func (m *Pages) showVerify(call *http_server.Call, request *linkRequest) (http_server.Raw, error) {
	address, err := m.Params().Account.InspectEmailLink(call.Context(), account.Link{Token: request.Token})
	if err != nil {
		return http_server.Raw{}, err
	}
	return m.render("verify.html", view{Title: "Verify your email address", Token: request.Token, Email: address})
}

func (m *Pages) verify(call *http_server.Call, form *linkForm) (http_server.Raw, error) {
	if err := m.Params().Account.ConfirmEmail(call.Context(), account.Link{Token: form.Body.Token}); err != nil {
		return http_server.Raw{}, err
	}
	return m.render("message.html", view{Title: "Your address is verified", Text: "You can close this page and sign in."})
}

func (m *Pages) showReset(call *http_server.Call, request *linkRequest) (http_server.Raw, error) {
	return m.resetForm(call, request.Token, nil)
}

func (m *Pages) resetForm(call *http_server.Call, token string, problems map[string]string) (http_server.Raw, error) {
	address, err := m.Params().Account.InspectResetLink(call.Context(), account.Link{Token: token})
	if err != nil {
		return http_server.Raw{}, err
	}
	return m.render("reset.html", view{Title: "Choose a new password", Token: token, Email: address, Problems: problems})
}

func (m *Pages) reset(call *http_server.Call, form *linkForm) (http_server.Raw, error) {
	body := form.Body
	err := m.Params().Account.ResetPassword(call.Context(), account.Link{Token: body.Token}, body.NewPassword, body.PasswordConfirmation)
	if refusal, ok := errors.AsType[*kit.Error](err); ok && len(refusal.Details) > 0 {
		page, err := m.resetForm(call, body.Token, sentences(refusal.Details))
		page.Status = refusal.Status
		return page, err
	} else if err != nil {
		return http_server.Raw{}, err
	}
	return m.render("message.html", view{
		Title: "Your password has been changed", Text: "Every device has been signed out. Sign in with the new password.",
	})
}

// sentences rewords the API's messages, which start with a field's name, to stand beside the field.
func sentences(details []kit.Detail) map[string]string {
	problems := map[string]string{}
	for _, detail := range details {
		problems[detail.Field] = strings.Replace(detail.Message, detail.Field+" ", "This ", 1) + "."
	}
	return problems
}
