package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"time"
	"unicode"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/tenant"
)

// Visit implements pagekit.Visit.
type Visit struct {
	wiring.Seal
	*http_server.Call
	// Tenant is the tenant that an emailed link or the URL names. Otherwise it is the
	// signed-in user's, or the one that the browser remembers, or the default one.
	Tenant string
	// ReturnTo is where to go after signing in. It has been checked, and may be empty.
	ReturnTo string
	// Patience, unless it is zero, is how long a query may take.
	Patience time.Duration
	// Passing is true for a page on the way to an application. It has no menu, and its forms may lead anywhere.
	Passing bool

	section     *Section
	action      *pagekit.Action // nil for a page
	path        string          // of the page that is shown
	query, form url.Values
	refusal     *kit.Error
	// strayReturn is the id of the message that says why return_to was dropped, if it was.
	strayReturn string
	// refilled, unless it is nil, is a kept form that the page shows filled in.
	refilled *keptForm
	// ofLink is the tenant that an emailed link names.
	ofLink string
	words  chosenWords
	known  knownBrand
	// These hold what browsersLanguage and userParty have found.
	ofBrowser *string
	parties   map[string]foundParty
}

// Of returns the full Visit behind a pagekit.Visit.
func Of(v pagekit.Visit) *Visit { return v.(*Visit) }

// Handler adapts a function that needs the full Visit.
func Handler(answer func(*Visit) (Response, error)) func(pagekit.Visit) (Response, error) {
	return func(v pagekit.Visit) (Response, error) { return answer(Of(v)) }
}

func (s *Section) visit(call *http_server.Call, action *pagekit.Action) *Visit {
	request := call.Request()
	// nginx cannot escape a URL, so this parameter takes the rest of the query unchanged.
	rest, returnTo, _ := strings.Cut("&"+request.URL.RawQuery, "&return_to_raw=")
	query, _ := url.ParseQuery(rest) // What is well formed is kept.
	v := &Visit{Call: call, section: s, action: action, path: request.URL.Path, query: query, form: request.PostForm}
	if v.path+"/" == AccountPath || v.path+"/" == AdminPath {
		v.path += "/"
	}
	v.ReturnTo, v.strayReturn = s.checkReturn(cmp.Or(returnTo, v.Get("return_to")))
	v.ofLink, _ = ident.TenantOfToken(strings.TrimSpace(v.Get("token")), "", nil)
	if v.Tenant = cmp.Or(v.ofLink, v.Get("tenant_id")); v.Tenant == "" && call.Principal != nil {
		v.Tenant = call.Principal.TenantID
	}
	if v.Tenant == "" {
		v.Tenant = cmp.Or(v.recallTenant(), kit.DefaultTenant)
	}
	return v
}

// Context returns the request's context. The pages have no older clients to stay
// compatible with, so a password that is chosen on one must always meet the strict rules.
func (v *Visit) Context() context.Context {
	ctx := rules.WithDevice(password.Strictly(v.Call.Context()), v.device)
	caller := kit.CallerFrom(ctx)
	caller.Principal, caller.Languages = cmp.Or(v.Principal, caller.Principal), cmp.Or(v.askedLanguage(), v.browsersLanguage())
	ctx = kit.WithCaller(ctx, caller)
	if v.Patience > 0 {
		ctx = database.WithTimeout(ctx, v.Patience)
	}
	return ctx
}

// as returns the visit as it would be on a page for p.
func (v *Visit) as(p *kit.Principal) *Visit {
	theirs := *v
	theirs.Call = new(*v.Call)
	theirs.Principal = p
	return &theirs
}

// User implements pagekit.Visit.
func (v *Visit) User() *kit.Principal { return v.Principal }

// TenantID implements pagekit.Visit.
func (v *Visit) TenantID() string { return v.Tenant }

// Text implements pagekit.Visit.
func (v *Visit) Text(id string, pairs ...any) string { return v.Words().Text(id, pairs...) }

// Site returns the site that is being visited.
func (v *Visit) Site() *Site { return v.section.Site }

var errCrossSite = kit.ErrRefused.WithMessage("This form came from another site or an earlier sign-in; reload the page and try again").Saying("pages.error.cross_site")

// admit runs the checks that come after the guard's.
func (v *Visit) admit() error {
	if err := bind.CheckText(v.query); err != nil {
		return kit.ErrValidation.WithMessage("The URL of this page " + err.Error()).Saying("pages.error.bad_url")
	}
	if ident.CheckTenantID(v.Tenant) != nil {
		v.Tenant = kit.DefaultTenant
		return tenant.ErrNotFound
	}
	if v.Principal != nil && (v.Principal.TenantID != v.Tenant || v.Principal.AccessKeyID != "" || v.Principal.ClientID != "") {
		return kit.ErrUnauthorized
	}
	if v.Principal != nil && v.section.Admin {
		v.Principal.Strict = true
	}
	if v.Principal == nil {
		if err := v.CheckTenant(); err != nil {
			return err
		}
	}
	if v.action == nil {
		return nil
	}
	// The browser's own headers about where a form came from guard every form, including the sign-in form.
	// A signed-in user's forms also carry a token, for a browser or a proxy that drops those headers.
	origins := http.NewCrossOriginProtection()
	if err := origins.AddTrustedOrigin(v.section.Origin()); err != nil {
		return err
	}
	if origins.Check(v.Request()) != nil || v.Principal != nil && !v.hasFormToken() {
		return errCrossSite
	}
	return nil
}

// CheckTenant does for a public page what the guard has done for any other.
func (v *Visit) CheckTenant() error {
	err := v.section.Server.Params().Tenants.CheckActive(v.Context(), v.Tenant)
	if errors.Is(err, tenant.ErrNotFound) && v.Tenant == v.ofLink { // The link was not copied whole.
		return kit.ErrTokenInvalid
	}
	return err
}

// Get implements pagekit.Visit.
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

// Bind implements pagekit.Visit.
func (v *Visit) Bind(target any) error {
	kind := reflect.TypeOf(target)
	if kind == nil || kind.Kind() != reflect.Pointer {
		return errors.New("pagekit: Bind takes a pointer to a struct")
	}
	plan, err := bind.For(kind.Elem())
	if err != nil {
		return err
	}
	return plan.Fill(target, nil, v.Request(), nil)
}

// URL implements pagekit.Visit.
func (v *Visit) URL(path string, pairs ...string) string {
	query := url.Values{}
	if v.linksNameTenant() {
		query.Set("tenant_id", v.Tenant)
	}
	pairs = append([]string{"return_to", v.ReturnTo, localesParameter, v.askedLanguage()}, pairs...)
	for i := 0; i+1 < len(pairs); i += 2 {
		if query.Set(pairs[i], pairs[i+1]); pairs[i+1] == "" {
			query.Del(pairs[i])
		}
	}
	return strings.TrimSuffix(v.section.base()+path+"?"+query.Encode(), "?")
}
