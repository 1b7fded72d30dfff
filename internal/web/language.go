package web

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	// LanguagePath is the path of the language switcher's action.
	LanguagePath = AccountPath + "language"

	localesParameter = "ui_locales"
	// languageCookie holds what the person has chosen in the switcher.
	languageCookie Cookie = "language"
	// overruledCookie holds the ui_locales that they switched away from, which the rest of that flow's URLs still have.
	overruledCookie Cookie = "overruled"
)

// chosenWords caches the result of [Visit.Words], and who it was for. A visit may learn its tenant and its user late.
type chosenWords struct {
	*catalogue.Words
	tenant, returnTo string
	who              *kit.Principal
}

// Words returns the catalogue in the visitor's language. The console is in English.
func (v *Visit) Words() *catalogue.Words {
	if v.section.Admin {
		return v.section.Catalogue.English().Named(v.brand().Name)
	}
	if w := v.words; w.Words == nil || w.tenant != v.Tenant || w.returnTo != v.ReturnTo || w.who != v.Principal {
		tag := v.askedLanguage()
		for _, next := range []func() string{v.usersLocale, v.browsersLanguage, v.tenantsLocale} {
			if tag == "" {
				tag = v.section.Catalogue.Match(next())
			}
		}
		v.words = chosenWords{v.section.Catalogue.In(tag).Named(v.brand().Name), v.Tenant, v.ReturnTo, v.Principal}
	}
	return v.words.Words
}

// askedLanguage returns the language from ui_locales, or "". After a provider or an emailed link, only return_to still has it.
func (v *Visit) askedLanguage() string {
	asked := v.Get(localesParameter)
	if asked == "" && strings.HasPrefix(v.ReturnTo, v.section.base()+AccountPath) {
		_, text, _ := strings.Cut(v.ReturnTo, "?")
		query, _ := url.ParseQuery(text) // What is well formed is kept.
		asked = query.Get(localesParameter)
	}
	if tag := v.section.Catalogue.Match(asked); tag != v.Kept(overruledCookie) {
		return tag
	}
	return ""
}

// browsersLanguage is matched once, since every call of [Visit.Context] asks for it.
func (v *Visit) browsersLanguage() string {
	if v.ofBrowser == nil {
		v.ofBrowser = new(v.section.Catalogue.Match(v.Kept(languageCookie), strings.Join(v.Request().Header.Values("Accept-Language"), ",")))
	}
	return *v.ofBrowser
}

// reader returns who the browser is signed in as, on a public page too, or nil.
func (v *Visit) reader() *kit.Principal {
	if v.Principal != nil {
		return v.Principal
	}
	p, _ := v.ByCookie() // An outage must not keep its own error from being shown.
	return p
}

// usersLocale returns "" if the locale cannot be found. An impersonator keeps their own, so that they can find the way out.
func (v *Visit) usersLocale() string {
	if p := v.reader(); p != nil {
		u, _ := v.section.Users.Get(v.Context(), p.TenantID, cmp.Or(p.ImpersonatorID, p.UserID))
		return u.Locale
	}
	if v.ofLink != "" && v.section.LocaleOfLink != nil {
		return v.section.LocaleOfLink(v.Context(), v.ofLink, strings.TrimSpace(v.Get("token")))
	}
	return ""
}

func (v *Visit) tenantsLocale() string {
	if v.CheckTenant() != nil {
		return ""
	}
	if r, err := v.section.Rules.Of(v.Context(), v.Tenant); err == nil {
		return r.Locale
	}
	return ""
}

// Language returns the page's language, for its lang attribute.
func (w *View) Language() string { return w.visit.Words().Language().Tag }

// Switcher is the form that changes a page's language.
type Switcher struct {
	*Form
	Current   catalogue.Language
	Languages []catalogue.Language
	// Back is the page to show again.
	Back string
}

// Switcher returns nil where there is no choice, or no way back to this page.
func (w *View) Switcher() *Switcher {
	v := w.visit
	s := &Switcher{Form: w.Form(LanguagePath, "return_to", ""), Current: v.Words().Language(), Languages: v.section.Catalogue.Languages()}
	switch {
	case len(s.Languages) < 2 || v.section.Admin:
		return nil
	case v.action != nil:
		s.Back = v.URL(v.action.From, append(pairsOf(v.query.Encode()), "token", v.Get("token"), "id", v.Get("id"))...)
	case v.Request().Method == http.MethodGet:
		s.Back = v.section.base() + v.Request().URL.RequestURI()
	default:
		return nil
	}
	if p := v.reader(); p != nil {
		s.Token = v.as(p).formToken()
	}
	return s
}

// SwitchLanguage handles the switcher. A signed-in user's choice becomes their locale.
func (v *Visit) SwitchLanguage() (Response, error) {
	tag := v.section.Catalogue.Match(v.Get("language"))
	if tag == "" {
		return Response{}, kit.ErrValidation.WithMessage("That language is not offered").Saying("problem.language")
	}
	p, err := v.ByCookie()
	if p != nil && p.ImpersonatorID == "" {
		// The action is public, so nothing has checked the form's token yet.
		if !v.as(p).hasFormToken() {
			return Response{}, errCrossSite
		}
		_, err = v.section.Users.Update(v.as(p).Context(), p.TenantID, p.UserID, user.Fields{Profile: user.Profile{Locale: &tag}})
	}
	if err != nil {
		return Response{}, err
	}
	v.Keep(languageCookie, tag, 365*24*time.Hour)
	if asked := v.askedLanguage(); asked != "" && asked != tag {
		v.Keep(overruledCookie, asked, time.Hour)
	}
	back, _ := v.section.checkReturn(v.Get("back"))
	return v.Redirect(cmp.Or(back, v.URL(LoginPath))), nil
}

// ForgetLanguage leaves the language to the user's locale and the browser again.
func (v *Visit) ForgetLanguage() { v.Drop(languageCookie) }

// LanguageField returns the list from which a user's locale is chosen. It keeps one that an application has stored.
func (f *Form) LanguageField(stored string) Field {
	v := f.view.visit
	pairs, listed := []string{"", v.Text("language.automatic")}, stored == ""
	for _, l := range v.section.Catalogue.Languages() {
		pairs, listed = append(pairs, l.Tag, l.Name), listed || l.Tag == stored
	}
	if !listed {
		pairs = append(pairs, stored, stored)
	}
	return f.Select("locale", v.Text("language.label"), stored).Among(pairs...)
}
