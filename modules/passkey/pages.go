package passkey

import (
	"cmp"
	"encoding/json"
	"net/http"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const renamePath = "/account/passkey/rename"

func (m *Passkeys) pages() pagekit.Set {
	const public, fresh = http_server.Public, http_server.Fresh
	domain := func(pagekit.Visit, string) (any, error) { return m.Domain(), nil }
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{
			{Path: stepPath, Yields: true, Access: public, Show: web.Handler(m.showStep)},
			{Path: setUpPath, Yields: true, Access: public, Show: web.Handler(showSetUp)},
			{Path: renamePath, Yields: true, Access: http_server.SignedIn, Show: web.Showing("passkey-rename.html", "passkey.page.rename.title", m.loadOwn)},
		},
		Actions: []pagekit.Action{
			{Path: stepPath, Yields: true, Access: public, Rate: web.RateLogin, From: stepPath, Do: web.Handler(m.answerStepOnPage)},
			{Path: setUpPath + "/begin", Yields: true, Access: public, From: setUpPath, Do: asJSON(m.beginSetUpOnPage)},
			{Path: setUpPath, Yields: true, Access: public, From: setUpPath, Do: web.Handler(m.setUpOnPage)},
			{Path: "/account/passkey/login/begin", Access: public, From: web.LoginPath, Do: asJSON(m.beginSignInOnPage)},
			{Path: "/account/passkey/login", Access: public, Rate: web.RateLogin, From: web.LoginPath, Do: m.signInOnPage},
			{Path: "/account/passkey/add/begin", Access: fresh, From: web.SecurityPath, Do: asJSON(m.beginAddingOnPage)},
			{Path: "/account/passkey/add", Access: fresh, From: web.SecurityPath, Done: "passkey.page.add.done", Do: m.addOnPage},
			{Path: renamePath, Yields: true, Access: http_server.SignedIn, From: renamePath, Done: "passkey.page.rename.done", Do: web.Handler(m.renameOnPage)},
			{
				Path: "/account/passkey/delete", Access: fresh, From: web.SecurityPath, Done: "passkey.page.delete.done", Do: m.deleteOnPage,
				Ask: pagekit.Question{Title: "passkey.page.delete.title", Text: "passkey.page.delete.text", Button: "passkey.page.delete.button"},
			},
			web.OnUser("reset-passkeys", "user.update", "The passkeys have been deleted.",
				pagekit.Question{Title: "Delete every passkey?", Text: "{user} is signed out, and will need another way to sign in.", Button: "Delete passkeys"},
				func(v *web.Visit, id string) error { return m.Reset(v.Context(), v.Tenant, id) }),
		},
		Cards: []pagekit.Card{
			{Slot: pagekit.SignIn, Order: -300, Template: "passkey-way.html", Load: m.loadWay},
			{Slot: web.FactorSetUp, Order: -200, Template: "passkey-set-up.html", Load: domain},
			{Slot: pagekit.Security, Order: -200, Template: "passkey-card.html", Load: m.loadCard},
			{Slot: web.KeptByReset, Order: -200, Template: "passkey-kept.html", Load: m.loadCard},
			{Slot: web.UserCredentials, Order: -200, Template: "passkey-row.html", Load: m.loadCard},
		},
	}
}

// loadWay returns the domain, or "" for a user who is re-authenticating and has no passkey.
func (m *Passkeys) loadWay(v pagekit.Visit, userID string) (any, error) {
	if userID != "" {
		if list, err := m.List(v.Context(), v.TenantID(), userID); err != nil || len(list) == 0 {
			return "", err
		}
	}
	return m.Domain(), nil
}

func (m *Passkeys) loadCard(v pagekit.Visit, userID string) (any, error) {
	list, err := m.List(v.Context(), v.TenantID(), userID)
	return struct {
		Domain   string
		Passkeys []Passkey
	}{m.Domain(), list}, err
}

func (m *Passkeys) beginSignInOnPage(v pagekit.Visit) (Options, error) {
	return m.BeginSignIn(v.Context(), v.TenantID())
}

func (m *Passkeys) beginAddingOnPage(v pagekit.Visit) (Options, error) {
	return m.BeginAdding(v.Context(), v.User())
}

func (m *Passkeys) signInOnPage(v pagekit.Visit) (pagekit.Response, error) {
	answer, err := answerOf(v, m.beginSignInOnPage)
	if err != nil {
		return pagekit.Response{}, err
	}
	return v.Enter(m.SignIn(v.Context(), v.TenantID(), answer, web.Of(v).Device()))
}

func (m *Passkeys) addOnPage(v pagekit.Visit) (pagekit.Response, error) {
	answer, err := answerOf(v, m.beginAddingOnPage)
	if err == nil {
		_, err = m.Add(v.Context(), v.User(), v.Get("name"), answer)
	}
	return v.Done(err)
}

func (m *Passkeys) loadOwn(v *web.Visit) (own Passkey, err error) {
	v.Under(web.SecurityPath)
	err = m.Params().Database.Read(v.Context(), v.Tenant, func(tx *database.Tx) error {
		row, err := findOwnPasskey(tx, v.Principal.UserID, v.Get("id"))
		own = row.describe()
		return err
	})
	return own, err
}

func (m *Passkeys) renameOnPage(v *web.Visit) (web.Response, error) {
	_, err := m.rename(v.Context(), v.Principal, v.Get("id"), v.Get("name"))
	return v.DoneAt(err, web.SecurityPath)
}

func (m *Passkeys) deleteOnPage(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.Delete(v.Context(), v.User(), v.Get("passkey")))
}

func asJSON(begin func(pagekit.Visit) (Options, error)) func(pagekit.Visit) (pagekit.Response, error) {
	return func(v pagekit.Visit) (pagekit.Response, error) {
		options, err := begin(v)
		body, encodeErr := json.Marshal(options)
		return pagekit.Response{Header: http.Header{"Content-Type": {"application/json"}, "Content-Security-Policy": {traffic.DataPolicy}}, Body: body}, cmp.Or(err, encodeErr)
	}
}

var errNoAnswer = kit.ErrValidation.Saying("passkey.page.no_answer")

// answerOf reads the browser's credential. The script posts none if it could not begin, and calling begin again returns the reason.
func answerOf(v pagekit.Visit, begin func(pagekit.Visit) (Options, error)) (answer Answer, err error) {
	if json.Unmarshal([]byte(v.Get("answer")), &answer) != nil {
		_, err = begin(v)
		err = cmp.Or(err, error(errNoAnswer))
	}
	return answer, err
}
