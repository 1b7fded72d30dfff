package pages_test

import (
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/user"
)

// compose returns the stock modules, and one more that has only a set. A second set has the same files.
func compose(set func(*auth.AuthManager) pagekit.Set) fx.Option {
	return fx.Options(app.Modules(), pagekit.Add(set), pagekit.Add(func(m *auth.AuthManager) pagekit.Set { return pagekit.Set{Files: set(m).Files} }))
}

func folder(namesAndTexts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for pair := range slices.Chunk(namesAndTexts, 2) {
		files[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	return files
}

func render(template string) func(pagekit.Visit) (pagekit.Response, error) {
	return func(v pagekit.Visit) (pagekit.Response, error) { return v.Render(template, "Own", nil) }
}

func TestAWrongSetStopsStartUp(t *testing.T) {
	t.Parallel()
	const signedIn = http_server.SignedIn
	show := render("own.html")
	for want, set := range map[string]pagekit.Set{
		"must be a permission":        {Pages: []pagekit.Page{{Path: "/admin/own", Access: signedIn, Menu: "Own", Show: show}}},
		"/admin/own/do is in the":     {Actions: []pagekit.Action{{Path: "/admin/own/do", Access: http_server.Public, From: "/admin/", Do: show}}},
		"POST /admin/":                {Actions: []pagekit.Action{{Path: "/admin/", Access: signedIn, From: "/admin/", Do: show}}},
		"no access rule":              {Pages: []pagekit.Page{{Path: "/account/own", Show: show}}},
		"starts with /":               {Pages: []pagekit.Page{{Path: "account/own", Access: signedIn, Show: show}}},
		"and a function":              {Pages: []pagekit.Page{{Path: "/account/own", Access: signedIn}}},
		"GET /account/keys":           {Pages: []pagekit.Page{{Path: "/account/keys", Access: signedIn, Show: show}}},
		"as From":                     {Actions: []pagekit.Action{{Path: "/account/own", Access: signedIn, Do: show}}},
		"in templates/pages":          {Cards: []pagekit.Card{{Slot: pagekit.Profile, Template: "own.html"}}},
		"in templates/console":        {Cards: []pagekit.Card{{Slot: pagekit.UserPage, Template: "login.html"}}},
		"must have Needed":            {Steps: []pagekit.Step{{}}},
		"a Link to a page":            {Figures: []pagekit.Figure{{Link: "/admin/own", Count: func(pagekit.Visit) (int64, error) { return 0, nil }}}},
		"pagekit's slots":             {Cards: []pagekit.Card{{Slot: "profil", Template: "login.html"}}},
		`define the template "token"`: {Files: folder("templates/pages/own.html", `{{define "token"}}none{{end}}`)},
		`no message "own.menu"`:       {Pages: []pagekit.Page{{Path: "/account/own", Access: signedIn, Menu: "own.menu", Show: show}}},
		"two modules have":            {Files: folder("templates/pages/login.html", "mine")},
		`no message "own.title"`:      {Files: folder("templates/pages/own.html", `{{t "own.title"}}`)},
	} {
		_, err := SQLite(t).TryStart(compose(func(*auth.AuthManager) pagekit.Set { return set }))
		Contains(t, fmt.Sprint(err), want)
	}
}

// doorAndTerms is a way to sign in as the administrator, and a step that holds until it has been taken.
func doorAndTerms(sessions *auth.AuthManager) pagekit.Set {
	var agreed sync.Map
	return pagekit.Set{
		Files: folder("assets/own.css", "p {}",
			"templates/pages/door.html", `{{template "button" (.Form "/account/door").Button "Knock" "" "password" "`+Password+`"}}`,
			"templates/pages/terms.html", `<link href="{{.Asset "own.css"}}">{{template "button" (.Form "/account/terms").Button "Agree" ""}}`),
		Cards: []pagekit.Card{{Slot: pagekit.SignIn, Template: "door.html"}},
		Pages: []pagekit.Page{{Path: "/account/terms", Access: http_server.SignedIn, Show: render("terms.html")}},
		Actions: []pagekit.Action{
			{Path: "/account/door", Access: http_server.Public, From: "/account/login", Do: func(v pagekit.Visit) (pagekit.Response, error) {
				return v.Enter(sessions.Login(v.Context(), auth.Login{TenantID: v.TenantID(), Identifier: "admin", Password: v.Get("password")}))
			}},
			{Path: "/account/terms", Access: http_server.SignedIn, From: "/account/terms", Do: func(v pagekit.Visit) (pagekit.Response, error) {
				agreed.Store(v.User().UserID, true)
				return v.Continue()
			}},
		},
		Steps: []pagekit.Step{{Path: "/account/terms", Needed: func(v pagekit.Visit) (bool, error) {
			if v.Get("fail") != "" {
				return false, kit.Refuse("Not today")
			}
			_, done := agreed.Load(kit.CallerFrom(v.Context()).Principal.UserID)
			return !done, nil
		}}},
	}
}

func TestAComposersWayAndStepKeepEveryRule(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s, err := env.TryStart(compose(doorAndTerms), "http_server.public_url=https://example.com/id")
	Must(t, err)
	phone := env.Enrol(s.Login("admin"))

	v := s.Visitor().Open("/account/login?return_to=/id/account/devices")
	v.Press("Knock", "password", "wrong").Sees(401, "Incorrect email address").Press("Knock").On("/account/second-factor")
	s.With("Cookie", v.Cookies()).Get("/auth/verify").Want(401)
	v.Press("Verify", "code", phone.Next()).On("/account/terms")
	Lacks(t, "the cookies", v.Cookies(), "challenge")
	style := v.All("link")[2].Get("href")
	v.Press("Agree").On("/account/devices").Open("https://example.com"+style).HasHeader("Content-Type", "text/css; charset=utf-8")
	s.Visitor().Open("/account/login").Press("Knock").Press("Verify", "code", phone.Next()).On("/account/")

	stranger := s.Visitor()
	stranger.Send("POST", "/account/door?tenant_id=nowhere", url.Values{"password": {Password}}).Sees(404, "find that organization")
	stranger.Header.Set("Sec-Fetch-Site", "cross-site")
	stranger.Send("POST", "/account/door", url.Values{"password": {Password}}).Sees(403, "another site")
}

func TestAComposersActionCountsWrongPasswordsWhateverItsRate(t *testing.T) {
	t.Parallel()
	s, err := SQLite(t).TryStart(compose(doorAndTerms), "rate_limit.login=2/1m")
	Must(t, err)
	v := s.Visitor().Open("/account/login")
	v.Press("Knock", "password", "wrong").Sees(401).Press("Knock", "password", "wrong").Sees(401).Press("Knock").Sees(429)
}

func TestAStepThatFailsOpensNoSession(t *testing.T) {
	t.Parallel()
	s, err := SQLite(t).TryStart(compose(doorAndTerms))
	Must(t, err)
	v := s.Visitor().Send("POST", "/account/door?fail=1", url.Values{"password": {Password}}).Sees(403, "Not today")
	Equal(t, "cookies", v.Cookies(), "")
	s.Login("admin").Get("/me/sessions").Has("total", "1")
}

func TestAComposersOwnSecretIsNotGuessedPastTheLimit(t *testing.T) {
	t.Parallel()
	var userID string
	arrived, release := make(chan bool), make(chan bool)
	s, err := SQLite(t).TryStart(compose(func(sessions *auth.AuthManager) pagekit.Set {
		check := func(v pagekit.Visit) (pagekit.Response, error) {
			if v.Get("slow") != "" {
				arrived <- true
				<-release
			}
			if v.Get("pin") != "1234" {
				return v.Enter(nil, auth.ErrInvalidCredentials)
			}
			return v.Enter(sessions.SignIn(v.Context(), auth.Proof{TenantID: v.TenantID(), UserID: userID, CredentialVersion: user.FirstCredential}))
		}
		return pagekit.Set{Actions: []pagekit.Action{{Path: "/account/pin", Access: http_server.Public, Rate: http_server.RateLogin, From: "/account/login", Do: check}}}
	}), "rate_limit.login=2/1m")
	Must(t, err)
	userID = s.AddUser("ada").ID
	try := func(query, pin string) *Visitor {
		return s.Visitor().Send("POST", "/account/pin"+query, url.Values{"pin": {pin}})
	}
	try("", "1234").On("/account/")

	// The right guess is already in flight when the wrong ones use the limit up.
	inFlight := make(chan *Visitor)
	go func() { inFlight <- try("?slow=1", "1234") }()
	<-arrived
	try("", "1").Sees(401)
	try("", "2").Sees(401)
	close(release)
	Equal(t, "cookies", (<-inFlight).Sees(429).Cookies()+try("", "1234").Sees(429).Cookies(), "")
}

func TestARefusedFormShowsNoFreshPageToAStaleSession(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s, err := env.TryStart(compose(func(*auth.AuthManager) pagekit.Set {
		return pagekit.Set{
			Files: folder("templates/pages/vault.html", `Gold {{template "button" (.Form "/account/vault" "box" "7").Button "Empty" ""}}`),
			Pages: []pagekit.Page{{Path: "/account/vault", Access: http_server.Fresh, Show: render("vault.html")}},
			Actions: []pagekit.Action{{Path: "/account/vault", Access: http_server.SignedIn, From: "/account/vault", Ask: pagekit.Question{Title: "Sure?", Button: "Yes"}, Do: func(v pagekit.Visit) (pagekit.Response, error) {
				return v.Done(kit.Refuse("Box " + v.Get("box") + " is locked"))
			}}},
		}
	}))
	Must(t, err)
	v := s.Browse("admin").Open("/account/vault").Press("Empty").Press("Yes").Sees(403, "Box 7 is locked", "Gold").Press("Empty")
	env.Advance(time.Hour)
	v.Press("Yes").Sees(403, "Box 7 is locked").Misses("Gold")
}

func TestSlotsShowOnlyWhatTheViewerMaySee(t *testing.T) {
	t.Parallel()
	own := func(_ pagekit.Visit, userID string) (any, error) { return "<b>" + userID, nil }
	s, err := SQLite(t).TryStart(compose(func(*auth.AuthManager) pagekit.Set {
		return pagekit.Set{
			Files: folder("templates/pages/own.html", "Card of {{.Data}}.", "templates/console/own.html", "Card of {{.Data}}."),
			Pages: []pagekit.Page{
				{Path: "/admin/wards", Access: http_server.Permission("ward:read"), Menu: "Wards", Show: render("own.html")},
				{Path: "/account/shifts", Access: http_server.Permission("ward:read"), Menu: "Shifts", Show: render("own.html")},
			},
			Cards: []pagekit.Card{
				{Slot: pagekit.Security, Template: "own.html", Load: own},
				{Slot: pagekit.UserPage, Template: "own.html", Permission: "ward:read", Load: own},
			},
			Figures: []pagekit.Figure{{Label: "Free beds", Link: "/admin/wards?free=1", Count: func(pagekit.Visit) (int64, error) { return 417, nil }}},
		}
	}))
	Must(t, err)
	admin := s.Login("admin")
	admin.Post("/role", J{"key": "porter", "permissions": []string{"ward:read"}}).Want(201)
	admin.Post("/role", J{"key": "clerk", "permissions": []string{"user.list", "user.read"}}).Want(201)
	s.AddUser("porter", "porter")
	clerk := s.AddUser("clerk", "clerk")

	s.Browse("porter").Sees(200, "Access keys Shifts").Follow("Console").Sees(200, "Overview Wards", "Free beds 417").Misses("Users")
	v := s.Browse("clerk").Misses("Shifts").Follow("Security").Sees(200, "Card of <b>"+clerk.ID)
	v.Follow("Console").Misses("Wards", "Free beds").Open("/admin/user?id=" + clerk.ID).Sees(200).Misses("Card of").Open("/admin/wards").Sees(403)
	s.Browse("admin").Open("/admin/user?id="+clerk.ID).Sees(200, "Card of <b>"+clerk.ID, "Webhooks Settings Setup checks Wards")
}

func TestAnOperatorsWordsStayText(t *testing.T) {
	t.Parallel()
	words := WriteFile(t, "en.yaml", "pages.login.current: '<i>Hi</i> {{.Email}}'\naccount.page.register.password_hint: 'a|required|b'\nproblem.required: Fill it in.")
	s := SQLite(t).Start("app.messages_dir=" + filepath.Dir(words))
	s.AddUser("ada")
	v := s.Browse("ada").Open("/account/login").Sees(200, "<i>Hi</i> ada@example.com")
	Equal(t, "markup", []int{len(v.All("i")), len(v.All("strong"))}, []int{0, 1})
	v.Press("Sign in").Sees(400, "Fill it in.").Open("/account/register").Sees(200, "a|required|b")
	s.Post("/auth/login", J{"password": Password}).Want(400).Has("error", "identifier is required")
}
