package web

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// Notice is a page that only says something.
type Notice struct {
	Text   string
	Failed bool
	// Next, if there is one, is where its button leads.
	Next, Button string
}

// Tell shows a notice.
func (v *Visit) Tell(title string, notice Notice) (Response, error) {
	return v.Render("message.html", title, notice)
}

// Refuse puts an error on the page that is rendered next. It returns any that is not for people to see.
func (v *Visit) Refuse(err error) error {
	refusal, ok := errors.AsType[*kit.Error](err)
	if !ok {
		return err
	}
	v.refusal = refusal
	return nil
}

// RefusedWith reports whether the page is shown because of an error.
func (v *Visit) RefusedWith(err error) bool { return v.refusal != nil && errors.Is(v.refusal, err) }

// refused answers an error of the guard, the rate limit, a page or an action.
func (v *Visit) refused(access http_server.Access, refusal *kit.Error) Response {
	if ident.CheckTenantID(v.Tenant) != nil || errors.Is(refusal, tenant.ErrNotFound) && v.Principal == nil {
		v.Tenant = kit.DefaultTenant
	}
	v.refusal = refusal
	here := v.section.base() + v.Request().URL.RequestURI()
	if v.action != nil {
		here = v.URL(v.action.From, "id", v.query.Get("id"))
	}
	signedOut := v.Principal == nil && (refusal.Status == http.StatusUnauthorized || refusal.Status == http.StatusForbidden) ||
		errors.Is(refusal, kit.ErrUnauthorized) || errors.Is(refusal, auth.ErrSessionNotFound)
	switch {
	case access != http_server.Public && signedOut:
		return v.Redirect(v.URL(LoginPath, "return_to", here))
	case errors.Is(refusal, kit.ErrReauthRequired):
		return v.Redirect(v.URL(LoginPath, "return_to", here, "again", "1"))
	}
	if from, ok := v.formPage(); ok {
		v.path = from.Path
		if response, err := from.Show(v); err == nil {
			return response
		}
	}
	v.refusal = nil
	response, err := v.Tell(v.explain(refusal))
	if err != nil { // A replaced template is broken.
		return Response{Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}}, Body: []byte(refusal.Message)}
	}
	return response
}

// formPage returns the page of a refused form, if the form was read and the visitor may see that page.
func (v *Visit) formPage() (Page, bool) {
	if v.action == nil || v.form == nil || v.admit() != nil {
		return Page{}, false
	}
	return v.section.pages[v.action.From], v.MaySee(v.action.From)
}

// MaySee reports whether there is such a page, and the visitor may open it.
func (v *Visit) MaySee(path string) bool {
	page, exists := v.section.pages[path]
	code, needed := page.Access.Permission()
	return exists && (page.Access == http_server.Public || v.Principal != nil && (!needed || v.Principal.Can(code)))
}

func (v *Visit) explain(refusal *kit.Error) (string, Notice) {
	title, notice := "That did not work", Notice{Failed: true, Text: sentence(refusal), Next: v.URL(LoginPath), Button: "Go to sign-in"}
	if v.Principal != nil {
		notice.Next, notice.Button = v.URL(AccountPath), "Go to your account"
	}
	switch {
	case errors.Is(refusal, kit.ErrTokenUsed):
		title, notice.Text = "This link has already been used", "If that was you, there is nothing more to do. Otherwise ask for a new link."
	case errors.Is(refusal, kit.ErrTokenExpired):
		title, notice.Text = "This link has expired", "Ask for a new one where you asked for this one."
	case errors.Is(refusal, kit.ErrTokenInvalid):
		title, notice.Text = "This link is not valid", "Check that you copied all of it. A link also stops working when the account's password or address changes."
	case errors.Is(refusal, kit.ErrForbidden):
		title = "You do not have access"
	case refusal.Status == http.StatusNotFound:
		title = "Not found"
	}
	return title, notice
}

// sentence words an error for a page.
func sentence(refusal *kit.Error) string {
	text := refusal.Message
	if text == auth.ErrInvalidCredentials.Message {
		text = "That is not the right address or password"
	}
	if errors.Is(refusal, kit.ErrReauthRequired) {
		text = "Sign in again to do this"
	}
	if minutes := int((refusal.RetryAfter + time.Minute - 1) / time.Minute); minutes > 1 {
		text = strings.Replace(text, "try again later", fmt.Sprintf("try again in %d minutes", minutes), 1)
	}
	return text + "."
}

// fieldsOf names, for an error that has no details, the fields that it may stand beside.
var fieldsOf = map[string][]string{
	"EMAIL_EXISTS": {"email", "new_email"}, "USERNAME_EXISTS": {"username"}, "ALREADY_EXISTS": {"key", "new_id"},
	"INVALID_CURRENT_PASSWORD": {"current_password", "password"}, "SAME_PASSWORD": {"new_password"}, "INVALID_MFA_CODE": {"code"},
}

// problem is one thing that is wrong, which a field takes or else the top of the page shows.
type problem struct {
	fields         []string
	beside, onPage string
	taken          bool
}

func problemsOf(refusal *kit.Error) (all []*problem) {
	if refusal == nil {
		return nil
	}
	for _, detail := range refusal.Details {
		// The API's messages start with a field's name.
		_, name, _ := strings.Cut(detail.Field, "admin.")
		beside := detail.Message
		if rest, named := strings.CutPrefix(beside, cmp.Or(name, detail.Field)+" "); named {
			beside = "This " + rest
		}
		all = append(all, &problem{fields: []string{detail.Field, "new_" + detail.Field}, beside: beside + ".", onPage: detail.Message + "."})
	}
	if len(all) == 0 {
		all = append(all, &problem{fields: fieldsOf[refusal.Code], beside: sentence(refusal), onPage: sentence(refusal)})
	}
	return all
}
