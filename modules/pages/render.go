package pages

import (
	"bytes"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// view is what a template sees. Its URLs are relative, so a path in
// http_server.public_url needs no care.
type view struct {
	AppName string
	Title   string
	Text    string
	Failed  bool

	Token, Email string
	// Problems holds a sentence for each field that was refused.
	Problems map[string]string
}

func (m *Pages) render(name string, v view) (http_server.Raw, error) {
	v.AppName = m.Params().Config.App().Name
	var body bytes.Buffer
	err := m.templates.ExecuteTemplate(&body, name, v)
	return http_server.Raw{Body: body.Bytes(), Header: http.Header{
		"Content-Type":            {"text/html; charset=utf-8"},
		"Content-Security-Policy": {"default-src 'none'; style-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"},
		"X-Frame-Options":         {"DENY"},
		// The page's own URL holds the token.
		"Referrer-Policy": {"no-referrer"},
	}}, err
}

func (m *Pages) errorPage(refusal *kit.Error) http_server.Raw {
	v := view{Failed: true, Title: "That did not work", Text: refusal.Message + "."}
	switch {
	case errors.Is(refusal, kit.ErrTokenUsed):
		v.Title, v.Text = "This link has already been used", "If that was you, there is nothing more to do. Otherwise ask for a new link."
	case errors.Is(refusal, kit.ErrTokenExpired):
		v.Title, v.Text = "This link has expired", "Ask for a new one where you asked for this one."
	case errors.Is(refusal, kit.ErrTokenInvalid):
		v.Title, v.Text = "This link is not valid", "Check that you copied all of it. A link also stops working when the account's password or address changes."
	}
	page, _ := m.render("message.html", v) // It has only strings to show.
	return page
}

func stylesheet(*http_server.Call, *http_server.Empty) (http_server.Raw, error) {
	body, err := files.ReadFile("assets/style.css")
	return http_server.Raw{Body: body, Header: http.Header{"Content-Type": {"text/css; charset=utf-8"}, "Cache-Control": {"public, max-age=3600"}}}, err
}
