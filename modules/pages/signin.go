package pages

import (
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/kit"
)

type loginPage struct {
	Identifier string
	Remember   bool
	// TakesEmail is true if users can sign in with an email address. Email is then the one carried over from an earlier page.
	TakesEmail bool
	Email      string
	// AddressAlone is true if an email address can be submitted with no password.
	AddressAlone bool
	// Current is the email address of the user who is already signed in, and Next is their destination.
	Current, Next string
	// Again is nil unless they have come to re-authenticate.
	Again *confirmation
}

func (m *pages) showLogin(v *web.Visit) (web.Response, error) {
	if arrive := v.Site().Arrive; arrive != nil && v.Get("state") != "" && v.Request().Method == http.MethodGet {
		response, err := arrive(v)
		if err == nil || v.Refuse(err) != nil {
			return response, err
		}
		if err := v.CheckTenant(); err != nil { // It is now the one in which that sign-in began.
			return web.Response{}, err
		}
	}
	page := loginPage{Next: v.Destination(), Identifier: v.Text("pages.login.identifier")}
	if kinds := m.Params().Auth.Identifiers(); len(kinds) == 1 {
		page.Identifier = v.Text(map[string]string{"email": "common.email", "username": "common.username"}[kinds[0]])
	}
	if page.TakesEmail = slices.Contains(m.Params().Auth.Identifiers(), "email"); page.TakesEmail {
		page.Email = v.CarriedAddress()
	}
	if v.Get("again") == "" {
		v.CarryRefused("identifier")
	}
	if ctx, p := v.Browsing(); p != nil && p.TenantID == v.Tenant {
		session, _ := m.Params().Auth.Session(ctx, p) // Without it the box is only not ticked.
		page.Current, page.Remember = p.Email, session.Remember
		if v.Confirming() && v.Get("other") == "" && authority.MayReauthenticate(p) == nil {
			return m.showConfirmation(v, p, page)
		}
		// An application sends a signed-in browser here if its cookie was set before the cookie's scope was widened.
		if v.ReturnTo != "" && session.ID != "" {
			var life time.Duration
			if session.Remember {
				life = session.ExpiresAt.Sub(m.Now())
			}
			v.KeepSessionAgain(p, life)
		}
	}
	v.StopConfirming()
	page.AddressAlone = v.TakesAddressAlone()
	return v.Render("login.html", v.Text("common.sign_in"), page)
}

func (m *pages) login(v *web.Visit) (web.Response, error) {
	identifier := v.Get("identifier")
	moved, err := v.FollowAddress(identifier)
	if err != nil {
		return web.Response{}, err
	}
	if v.Get("password") == "" {
		if send := v.Site().Realm.Send; send != nil {
			if response, sent, err := send(v, identifier); sent || err != nil {
				return response, err
			}
		}
		if moved {
			v.CarryAddress(identifier)
			return v.Redirect(v.URL(web.LoginPath)), nil
		}
		return web.Response{}, bind.Invalid("password", bind.ErrRequired)
	}
	if withhold := v.Site().Realm.Withhold; moved && withhold != nil {
		if response, withheld, err := withhold(v, identifier); withheld || err != nil {
			return response, err
		}
	}
	return v.Enter(m.Params().Auth.Login(v.Context(), auth.Login{TenantID: v.Tenant, Identifier: identifier, Password: v.Get("password"), Device: v.Device()}))
}

func (m *pages) logout(v *web.Visit) (web.Response, error) {
	p := v.Principal
	if err := m.Params().Auth.EndSession(v.Context(), p.TenantID, p.UserID, p.SessionID); err != nil && !errors.Is(err, kit.ErrNotFound) {
		return web.Response{}, err
	}
	return leave(v, nil)
}

// leave follows an action that has ended the browser's own session.
func leave(v *web.Visit, err error) (web.Response, error) {
	if err == nil {
		err = v.SignOut()
	}
	return v.DoneAt(err, web.LoginPath)
}
