package main

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/latchkeytest"
)

// browser keeps cookies, and the page that it has come to.
type browser struct {
	t          *testing.T
	client     http.Client
	base, page string
}

func newBrowser(t *testing.T, server *latchkeytest.App) *browser {
	jar, _ := cookiejar.New(nil)
	return &browser{t: t, client: http.Client{Jar: jar}, base: server.URL}
}

var formToken = regexp.MustCompile(`name="csrf" value="([^"]+)"`)

// visit opens a page or, with pairs of names and values, sends a form. The page that follows must say want.
func (b *browser) visit(path, want string, pairs ...string) *browser {
	b.t.Helper()
	method, form := http.MethodGet, url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		method, form[pair[0]] = http.MethodPost, pair[1:]
	}
	if token := formToken.FindStringSubmatch(b.page); token != nil && len(form) > 0 {
		form.Set("csrf", token[1])
	}
	request, _ := http.NewRequestWithContext(b.t.Context(), method, b.base+path, strings.NewReader(form.Encode()))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := b.client.Do(request)
	if err != nil {
		b.t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if b.page = html.UnescapeString(string(body)); err != nil || !strings.Contains(b.page, want) {
		b.t.Fatalf("%s does not say %q (%v):\n%s", path, want, err, b.page)
	}
	return b
}

func TestPages(t *testing.T) {
	server := latchkeytest.Start(t, app.Modules(), Module("clinic"))
	const password = latchkeytest.Password
	server.Do("POST", "/apis/v1/auth/register", object{"email": "bea@example.com", "password": password}).Want(201)
	server.Do("POST", "/apis/v1/auth/email/verify/confirm", object{"token": server.Mail("bea@example.com").Token}).Want(200)
	doctor := server.User("patient:*", "user.read")
	var list patientList
	doctor.Do("GET", "/apis/v1/patients", nil).Want(200).Decode(&list)
	bea := list.Patients[0]

	newBrowser(t, server).visit("/account/login", "Sign in with your patient ID").
		visit(byIDPath, "Incorrect email address", "identifier", bea.ID, "password", "wrong").
		visit(byIDPath, "Incorrect email address", "identifier", "unknown", "password", password).
		visit(byIDPath, "What is your name?", "identifier", bea.ID, "password", password).
		visit(welcomePath, "Enter a name", "name", " ").
		visit(welcomePath, "Your patient ID is <strong>"+bea.ID, "name", "Bea").
		visit(recordPath, "Your name has been saved", "name", "Bea Ray").
		visit(patientsPath, "You do not have access")

	newBrowser(t, server).visit("/account/login", "Console", "identifier", doctor.Email, "password", password).
		visit(recordPath, "You are not a patient").
		visit(patientsPath, "has been admitted", "name", "Abe").
		visit("/admin/", "<small>Patients</small><b>2</b>").
		visit("/admin/user?id="+*bea.UserID, "Bea Ray").
		visit(patientsPath+"/discharge", "Discharge this patient?", "patient", bea.ID).
		visit(patientsPath+"/discharge", "has been discharged", "patient", bea.ID, "confirmed", "yes").
		visit("/admin/", "<small>Patients</small><b>1</b>")
}
