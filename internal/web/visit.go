package web

import (
	"cmp"
	"context"
	"crypto/subtle"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"unicode"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// Visit is one request for a page or an action.
type Visit struct {
	*http_server.Call
	// Tenant is the one that a mailed link or the URL names, else the signed-in user's, else the default one.
	Tenant string
	// ReturnTo is where to go after signing in. It has been checked, and may be empty.
	ReturnTo string

	section     *Section
	action      *Action // nil for a page
	path        string  // of the page that is shown
	query, form url.Values
	refusal     *kit.Error
	// strayReturn says why return_to was dropped, if it was.
	strayReturn string
}

func (s *Section) visit(call *http_server.Call, action *Action) *Visit {
	request := call.Request()
	// nginx cannot escape an address, so this parameter takes the rest of the query as it stands.
	rest, returnTo, _ := strings.Cut("&"+request.URL.RawQuery, "&return_to_raw=")
	query, _ := url.ParseQuery(rest) // What is well formed is kept.
	v := &Visit{Call: call, section: s, action: action, path: request.URL.Path, query: query, form: request.PostForm}
	if v.path+"/" == AccountPath || v.path+"/" == AdminPath {
		v.path += "/"
	}
	v.ReturnTo, v.strayReturn = s.checkReturn(cmp.Or(returnTo, v.Get("return_to")))
	ofLink, _ := ident.TenantOfToken(strings.TrimSpace(v.Get("token")), "", nil)
	if v.Tenant = cmp.Or(ofLink, v.Get("tenant_id")); v.Tenant == "" && call.Principal != nil {
		v.Tenant = call.Principal.TenantID
	}
	v.Tenant = cmp.Or(v.Tenant, kit.DefaultTenant)
	return v
}

// Context returns the request's. A page has no earlier client to keep working, so
// a password that is chosen on one always meets the strict rules.
func (v *Visit) Context() context.Context { return password.Strictly(v.Call.Context()) }

var errCrossSite = kit.ErrRefused.WithMessage("This form came from another site or an earlier sign-in; reload the page and try again")

// admit follows the guard.
func (v *Visit) admit() error {
	if err := bind.CheckText(v.query); err != nil {
		return kit.ErrValidation.WithMessage("The address of this page " + err.Error())
	}
	if ident.CheckTenantID(v.Tenant) != nil {
		v.Tenant = kit.DefaultTenant
		return tenant.ErrNotFound
	}
	if v.Principal != nil && (v.Principal.TenantID != v.Tenant || v.Principal.AccessKeyID != "") {
		return kit.ErrUnauthorized
	}
	if v.Principal != nil && v.section.Strict {
		v.Principal.Strict = true
	}
	if v.action == nil {
		return nil
	}
	// The browser's own word on where a form came from guards every form, the one that signs in too.
	// A signed-in user's forms also carry a token, for a browser or a proxy that drops those headers.
	origins := http.NewCrossOriginProtection()
	if err := origins.AddTrustedOrigin(v.section.Origin()); err != nil {
		return err
	}
	if origins.Check(v.Request()) != nil || v.Principal != nil && subtle.ConstantTimeCompare([]byte(v.form.Get("csrf")), []byte(v.formToken())) != 1 {
		return errCrossSite
	}
	return nil
}

// Get returns a field of the form, or else of the query.
func (v *Visit) Get(name string) string {
	if v.form.Has(name) {
		return v.form.Get(name)
	}
	return v.query.Get(name)
}

// Resume puts back a parameter that the query had before the browser went to another site.
func (v *Visit) Resume(name, value string) { v.query.Set(name, value) }

// Given returns a field of the form, or nil where it has none of that name.
func (v *Visit) Given(name string) *string {
	if !v.form.Has(name) {
		return nil
	}
	return new(v.form.Get(name))
}

// All returns the values of a form's field that repeats.
func (v *Visit) All(name string) []string { return append([]string{}, v.form[name]...) }

// Checked reports whether a box was ticked.
func (v *Visit) Checked(name string) bool { return v.form.Get(name) != "" }

// Words splits a field that holds a list.
func Words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

// Under makes the menu mark another page as the one that is shown.
func (v *Visit) Under(path string) { v.path = path }

// Query fills a request type of the API from the query, by the same rules.
func Query[T any](v *Visit) (request T, err error) {
	plan, err := bind.For(reflect.TypeFor[T]())
	if err == nil {
		err = plan.Fill(&request, nil, v.Request(), nil)
	}
	return request, err
}

// URL returns the address of a page, with pairs of names and values as its query.
// The tenant and return_to travel along.
func (v *Visit) URL(path string, pairs ...string) string {
	query := url.Values{}
	if v.Tenant != kit.DefaultTenant {
		query.Set("tenant_id", v.Tenant)
	}
	pairs = append([]string{"return_to", v.ReturnTo}, pairs...)
	for i := 0; i+1 < len(pairs); i += 2 {
		if query.Set(pairs[i], pairs[i+1]); pairs[i+1] == "" {
			query.Del(pairs[i])
		}
	}
	return strings.TrimSuffix(v.section.base()+path+"?"+query.Encode(), "?")
}

// Redirect sends the browser to an address.
func (v *Visit) Redirect(address string) Response {
	header := v.section.headers()
	header.Set("Location", address)
	return Response{Status: http.StatusSeeOther, Header: header}
}

// Done ends an action that has no page of its own to show. Unless err refuses it, the
// browser goes back to the form's page, which keeps its id, and sees the action's notice.
func (v *Visit) Done(err error) (Response, error) {
	return v.DoneAt(err, v.action.From, "id", v.query.Get("id"))
}

// DoneAt is Done for another page.
func (v *Visit) DoneAt(err error, path string, pairs ...string) (Response, error) {
	return v.Redirect(v.URL(path, append(pairs, "done", v.action.Path)...)), err
}

// Question is asked before an action destroys something.
type Question struct {
	Title, Text, Button string
	// Also, unless it is empty, is the label of a box named "also", for a further step.
	Also string
}

// Confirmed reports whether the person has answered [Visit.Ask].
func (v *Visit) Confirmed() bool { return v.Checked("confirmed") }

// Ask shows a question whose button posts the same form again.
func (v *Visit) Ask(q Question) (Response, error) {
	fields := maps.Clone(v.form)
	delete(fields, "csrf")
	v.path = v.action.From
	return v.Render("confirm.html", q.Title, struct {
		Question
		Path, From, ID string
		Fields         url.Values
	}{q, v.action.Path, v.action.From, v.query.Get("id"), fields})
}
