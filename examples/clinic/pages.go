package main

import (
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	recordPath  = "/account/record"
	welcomePath = "/account/welcome"
	byIDPath    = "/account/patient-id"
)

// pages returns the hosted pages that patients use. Their text is in messages/en.yaml.
func (m *Clinic) pages() pagekit.Set {
	const public, signedIn = http_server.Public, http_server.SignedIn
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{
			{Path: recordPath, Access: signedIn, Menu: "clinic.record.title", Show: m.showRecord(recordPath, "clinic.record.title")},
			{Path: welcomePath, Access: signedIn, Show: m.showRecord(welcomePath, "clinic.welcome.title")},
			{Path: byIDPath, Access: public, Show: func(v pagekit.Visit) (pagekit.Response, error) {
				return v.Render("clinic-sign-in.html", v.Text("clinic.sign_in.title"), nil)
			}},
		},
		Actions: []pagekit.Action{
			{Path: recordPath, Access: signedIn, From: recordPath, Done: "clinic.record.saved", Do: func(v pagekit.Visit) (pagekit.Response, error) {
				return v.Done(m.saveName(v))
			}},
			{Path: welcomePath, Access: signedIn, From: welcomePath, Do: func(v pagekit.Visit) (pagekit.Response, error) {
				if err := m.saveName(v); err != nil {
					return pagekit.Response{}, err
				}
				return v.Continue()
			}},
			{Path: byIDPath, Access: public, Rate: http_server.RateLogin, From: byIDPath, Do: m.signInByID},
		},
		Cards: []pagekit.Card{
			{Slot: pagekit.SignIn, Template: "clinic-way.html"},
			{Slot: pagekit.Profile, Template: "clinic-card.html", Load: m.loadRecord},
		},
		Steps: []pagekit.Step{{Path: welcomePath, Needed: m.lacksName}},
	}
}

// recordOf returns the zero patient for a user who is not a patient.
func (m *Clinic) recordOf(v pagekit.Visit, userID string) (p patient, err error) {
	err = m.Params().Database.Read(v.Context(), v.TenantID(), func(tx *database.Tx) error {
		p, err = patientOfUser(tx, userID)
		return err
	})
	return p, err
}

func (m *Clinic) loadRecord(v pagekit.Visit, userID string) (any, error) {
	return m.recordOf(v, userID)
}

func (m *Clinic) showRecord(action, title string) func(pagekit.Visit) (pagekit.Response, error) {
	return func(v pagekit.Visit) (pagekit.Response, error) {
		p, err := m.recordOf(v, v.User().UserID)
		if err != nil {
			return pagekit.Response{}, err
		}
		return v.Render("clinic-record.html", v.Text(title), struct {
			Patient patient
			Action  string
		}{p, action})
	}
}

var errName = kit.NewError(http.StatusBadRequest, "BAD_NAME", "The name must be 1 to 255 characters").Saying("clinic.error.name").Beside("name")

func nameOf(v pagekit.Visit) (string, error) {
	name := strings.TrimSpace(v.Get("name"))
	if name == "" || utf8.RuneCountInString(name) > 255 {
		return "", errName
	}
	return name, nil
}

func (m *Clinic) saveName(v pagekit.Visit) error {
	name, err := nameOf(v)
	if err != nil {
		return err
	}
	return m.Params().Database.Write(v.Context(), v.TenantID(), func(tx *database.Tx) error { return renamePatient(tx, v.User().UserID, name) })
}

// lacksName is true for a patient whom the clinic still knows only by their email address.
func (m *Clinic) lacksName(v pagekit.Visit) (bool, error) {
	p, err := m.recordOf(v, v.User().UserID)
	return p.Name == v.User().Email, err
}

// signInByID lets Login check the password, so the lockout, the second factor and every hook still
// apply. An unknown id also goes to Login, and so gets the same response as a wrong password.
func (m *Clinic) signInByID(v pagekit.Visit) (pagekit.Response, error) {
	login := auth.Login{TenantID: v.TenantID(), Identifier: strings.TrimSpace(v.Get("identifier")), Password: v.Get("password")}
	err := m.Params().Database.Read(v.Context(), v.TenantID(), func(tx *database.Tx) error {
		p, err := patientByID(tx, login.Identifier)
		if err != nil || p.UserID == nil {
			return err
		}
		u, err := m.Params().Users.Get(tx.Context(), v.TenantID(), *p.UserID)
		login.Identifier = u.Email
		return err
	})
	if err != nil {
		return pagekit.Response{}, err
	}
	return v.Enter(m.Params().Auth.Login(v.Context(), login))
}
