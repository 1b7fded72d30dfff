package web

import (
	"cmp"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// Refuse puts an error on the page that is rendered next. It returns any that is not for people to see.
func (v *Visit) Refuse(err error) error {
	refusal, ok := errors.AsType[*kit.Error](err)
	if !ok {
		return err
	}
	v.refusal = refusal
	traffic.Note(v.Context(), traffic.Attempt{Code: refusal.Code})
	return nil
}

// RefusedWith reports whether the page is shown because of an error.
func (v *Visit) RefusedWith(err error) bool { return v.refusal != nil && errors.Is(v.refusal, err) }

// refused responds to an error from the guard, the rate limit, a page or an action.
func (v *Visit) refused(access http_server.Access, refusal *kit.Error) Response {
	if ident.CheckTenantID(v.Tenant) != nil || errors.Is(refusal, tenant.ErrNotFound) && v.Principal == nil {
		v.Tenant = kit.DefaultTenant
	}
	if authority.InPerson(v.Principal) != nil && errors.Is(refusal, kit.ErrReauthRequired) { // They cannot sign in as the user.
		refusal = authority.ErrImpersonated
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
		return v.askToConfirm(here)
	}
	// A refused form is shown again, if it was read and the visitor may see its page.
	if v.action != nil && v.form != nil && v.admit() == nil && v.mayShowAgain(v.action.From) {
		if response, err := v.Show(v.action.From); err == nil {
			return response
		}
	}
	if v.refusal = nil; v.section.Admin && !v.Administers() { // They are an end user, and get their own layout and language.
		v.section = v.section.page(AccountPath).section
	}
	response, err := v.Tell(v.explain(refusal))
	if err != nil { // A replaced template is broken.
		return plainly(Sentence(v.Words(), refusal))
	}
	return response
}

func plainly(text string) Response {
	return Response{Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}}, Body: []byte(text)}
}

// mayShowAgain stands in for the guard of a page. A menu is less strict, since its link leads through the guard.
func (v *Visit) mayShowAgain(path string) bool {
	p := v.section.page(path)
	return v.mayOpen(p) && (p.Access != http_server.Fresh || v.Principal.Fresh(v.section.Auth.Now()))
}

func (v *Visit) explain(refusal *kit.Error) (string, Notice) {
	title, notice := "pages.failed.title", Notice{Failed: true, Text: Sentence(v.Words(), refusal), Next: v.URL(LoginPath), Button: v.Text("common.go_to_sign_in")}
	if v.Principal != nil {
		notice.Next, notice.Button = v.URL(AccountPath), v.Text("pages.failed.go_to_account")
	}
	switch {
	case errors.Is(refusal, kit.ErrTokenUsed):
		title, notice.Text = "pages.link_used.title", v.Text("pages.link_used.text")
	case errors.Is(refusal, kit.ErrTokenExpired):
		title, notice.Text = "pages.link_expired.title", v.Text("pages.link_expired.text")
	case errors.Is(refusal, kit.ErrTokenInvalid):
		title, notice.Text = "pages.link_invalid.title", v.Text("pages.link_invalid.text")
	case errors.Is(refusal, tenant.ErrDisabled): // Its own sign-in page would only say this again.
		notice.Next, notice.Button = v.URL(OrganizationPath, "tenant_id", kit.DefaultTenant), v.Text("pages.organization.switch")
	case errors.Is(refusal, kit.ErrForbidden):
		title = "pages.forbidden.title"
	case refusal.Status == http.StatusNotFound:
		title = "pages.not_found.title"
	}
	return v.Text(title), notice
}

// Sentence returns an error's text for a page. An error that names no message, such as a hook's veto, is shown as it is.
func Sentence(words *catalogue.Words, refusal *kit.Error) string {
	w := refusal.Wording
	if w.For != refusal.Message || !words.Has(w.ID) {
		return refusal.Message + "."
	}
	if minutes := int((refusal.RetryAfter + time.Minute - 1) / time.Minute); minutes > 1 && words.Has(w.ID+"_minutes") {
		return words.Text(w.ID+"_minutes", "Count", minutes)
	}
	return words.Text(w.ID, w.Pairs...)
}

// problem is one error, which is shown beside a field or else at the top of the page.
type problem struct {
	fields         []string
	beside, onPage string
	taken          bool
}

func (v *Visit) problems() (all []*problem) {
	if v.refusal == nil {
		return nil
	}
	for _, detail := range v.refusal.Details {
		p := &problem{fields: []string{detail.Field, "new_" + detail.Field}, beside: detail.Message + ".", onPage: detail.Message + "."}
		// The API's messages start with a field's name.
		_, name, _ := strings.Cut(detail.Field, "admin.")
		if w := v.refusal.DetailWordings[detail]; v.Words().Has(w.ID) {
			if p.beside = v.Text(w.ID, w.Pairs...); w.For != "" { // It words an error that stands alone, and not a part of a sentence.
				p.onPage = p.beside
			} else if !v.section.Admin {
				p.onPage = v.Text("pages.error.field", "Field", detail.Field, "Problem", p.beside)
			}
		} else if rest, named := strings.CutPrefix(p.beside, cmp.Or(name, detail.Field)+" "); named {
			p.beside = "This " + rest
		}
		all = append(all, p)
	}
	if len(all) == 0 {
		text := Sentence(v.Words(), v.refusal)
		all = append(all, &problem{fields: v.refusal.Fields, beside: text, onPage: text})
	}
	return all
}
