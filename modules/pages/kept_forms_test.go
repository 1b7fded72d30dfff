package pages_test

import (
	"bytes"
	"image"
	"image/png"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const formGone = "no longer available"

func keptForms(s *Server) int { return len(s.Column("SELECT id FROM lk_kept_forms")) }

// notes is a composer's action that needs a fresh session, and counts the notes that it has saved.
type notes struct {
	saved   atomic.Int64
	sweeper *jobs.Jobs
}

func (n *notes) start(t *testing.T, env *Env) *Server {
	s, err := env.TryStart(fx.Options(fx.Populate(&n.sweeper), compose(func(*auth.AuthManager) pagekit.Set {
		return pagekit.Set{
			Files: folder("templates/pages/notes.html",
				`{{$f := .Form "/account/notes" "id" "7"}}{{template "form" $f}}{{template "field" $f.Field "text" "Text" ""}}<button>Save</button></form>`),
			Pages: []pagekit.Page{{Path: "/account/notes", Access: http_server.SignedIn, Show: render("notes.html")}},
			Actions: []pagekit.Action{{
				Path: "/account/notes", Access: http_server.Fresh, From: "/account/notes",
				Do: func(v pagekit.Visit) (pagekit.Response, error) {
					n.saved.Add(1)
					return v.Render("message.html", "Saved "+v.Get("id")+" "+v.Get("text"), struct {
						Text, Next string
						Failed     bool
					}{})
				},
			}},
		}
	})))
	Must(t, err)
	return s
}

func write(v *Visitor, text string) *Visitor {
	return v.Open("/account/notes").Press("Save", "text", text)
}

func TestAKeptFormIsFinishedOnce(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var n notes
		s, replica := n.start(t, env), n.start(t, env)
		s.AddUser("ada")
		v := s.Browse("ada")
		env.Advance(time.Hour)
		Equal(t, "Cancel", write(v, "first").Follow("Cancel").At.RequestURI(), "/account/notes?id=7")
		asked := write(v, "a heartfelt note").At.String()
		Lacks(t, "the URL, the cookies and the database", asked+v.Cookies()+s.Dump("default"), "heartfelt")
		v.Open(v.At.Query().Get("return_to")).On("/account/login")
		resume := confirm(v).On("/account/resume-form").At.String()
		v.Open(resume)
		Equal(t, "notes saved by GET", n.saved.Load(), 0)

		form := url.Values{"csrf": {v.Field("csrf").Get("value")}, "latchkey_form": {v.Field("latchkey_form").Get("value")}}
		pages := Race(8, func(i int) string {
			return copyOf([]*Server{s, replica}[i%2], v).Send("POST", "/account/notes?id=7", form).Body
		})
		Equal(t, "notes saved", n.saved.Load(), 1)
		Contains(t, strings.Join(pages, ""), "Saved 7 a heartfelt note", formGone)
		v.Open(resume).Sees(200, formGone)
	})
}

func TestAKeptFormIsOnlyForItsBrowserAndSession(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	var n notes
	s := n.start(t, env)
	s.AddUser("ada")
	s.AddUser("bob")
	v := s.Browse("ada")
	env.Advance(time.Hour)

	// Another browser that shares the session cannot leave a form for this one.
	confirm(v.Open(write(copyOf(s, v), "planted").At.String())).Sees(200, formGone)

	for _, name := range []string{"ada", "bob"} {
		env.Advance(time.Hour)
		write(v, "mine").Follow("Use another account").Press("Sign in", "identifier", name, "password", Password).Sees(200, formGone)
		v.Send("POST", "/account/notes", url.Values{"csrf": {v.Field("csrf").Get("value")}, "latchkey_form": {v.At.Query().Get("form")}}).Sees(200, formGone)
	}
	env.Advance(time.Hour)
	write(v, "mine").Press("Confirm", "identifier", "ada", "password", Password).Sees(200, formGone)
	v.Open("/account/").Sees(200, "ada@example.com")
	Equal(t, "notes saved", n.saved.Load(), 0)
}

func TestKeptFormsAreFewAndBrief(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		var n notes
		s := n.start(t, env)
		ada := s.AddUser("ada").ID
		v := s.Browse("ada")
		token := v.Field("csrf").Get("value")
		env.Advance(time.Hour)
		send := func(v *Visitor, token, text string) *Visitor {
			return v.Send("POST", "/account/notes", url.Values{"csrf": {token}, "text": {text}})
		}
		send(v, "wrong", "forged")
		send(v, token, strings.Repeat("long", 100_000))
		for _, v.Header = range []http.Header{{"Sec-Fetch-Site": {"same-site"}}, {"Origin": {"https://other.example"}}, {"Sec-Fetch-Mode": {"cors"}}} {
			send(v, token, "forged")
		}
		v.Header = http.Header{}
		Equal(t, "forms kept from refused requests", keptForms(s), 0)
		Race(12, func(int) *Visitor { return send(copyOf(s, v), token, "many") })
		Equal(t, "forms kept", keptForms(s), 5)

		// A button that is pressed late asks again, and still has its form.
		confirm(write(v, "slow"))
		env.Advance(16 * time.Minute)
		confirm(v.Press("Continue")).On("/account/resume-form")
		env.Advance(14*time.Minute + time.Second)
		v.Press("Continue").Sees(200, formGone)
		Must(t, n.sweeper.Sweep(t.Context()))
		Equal(t, "forms after a sweep", keptForms(s), 0)

		env.Advance(time.Hour)
		write(v, "last")
		Equal(t, "forms kept", keptForms(s), 1)
		s.Login("admin").Delete("/user/" + ada).OK()
		Equal(t, "forms of an erased user", keptForms(s), 0)
		Equal(t, "notes saved", n.saved.Load(), 0)
	})
}

func TestTheConsoleKeepsItsForms(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	v := s.Browse("admin").Open("/admin/user/new")
	env.Advance(time.Hour)
	const chosen = "seven quiet lanterns"
	confirm(v.Press("Create user", "email", "new@example.com", "password", chosen))
	Lacks(t, "the page and the database", v.Body+s.Dump("default"), chosen)
	v.Press("Continue").On("/admin/user").Sees(200, "new@example.com")
	s.TryLogin("new@example.com", chosen).OK()

	// A form that is refused after all comes back as it was typed, without its password.
	v.Open("/admin/user/new")
	env.Advance(time.Hour)
	confirm(v.Press("Create user", "email", "new@example.com", "password", chosen)).Press("Continue").Sees(409)
	Equal(t, "the address", v.Field("email").Get("value"), "new@example.com")
	Lacks(t, "the page", v.Body, chosen)

	env.Advance(time.Hour)
	for _, path := range []string{"/admin/user/new", "/admin/role/new", "/admin/tenant/new", "/admin/client/new"} {
		v.Open(path).Sees(200, confirmTitle).Follow("Cancel").On("/admin/")
	}

	var logo, body bytes.Buffer
	Must(t, png.Encode(&logo, image.NewGray(image.Rect(0, 0, 9, 9))))
	form := multipart.NewWriter(&body)
	v.Open("/admin/branding")
	for _, name := range []string{"csrf", "seen"} {
		Must(t, form.WriteField(name, v.Field(name).Get("value")))
	}
	file, err := form.CreateFormFile("logo", "logo.png")
	Must(t, err)
	_, err = file.Write(logo.Bytes())
	Must(t, err)
	Must(t, form.Close())
	sent, err := s.With("Cookie", v.Cookies()).With("Content-Type", form.FormDataContentType()).Try("POST", "//admin/branding", body.String())
	Must(t, err)
	v.Header.Set("Cookie", strings.Split(sent.Header.Get("Set-Cookie"), ";")[0])
	confirm(v.Open(sent.Header.Get("Location"))).Press("Continue").On("/admin/branding")
	Equal(t, "the logo", v.Open(s.Login("admin").Get("/policy").Text("policy.logo")).Body, logo.String())
}

func TestAFormThatCannotBeSentAgainComesBackFilledIn(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	s.AddUser("ada")
	v := s.Browse("ada").Open("/account/security")
	env.Advance(time.Hour)
	confirm(v.Press("Add passkey", "name", "My laptop")).Sees(200, "You can now finish")
	Equal(t, "the passkey's name", v.Field("name").Get("value"), "My laptop")
	Equal(t, "forms kept", keptForms(s), 0)
}

func TestAKeptFormIsReadBeforeItIsSentOrDiscarded(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	ada, v := s.AddUser("ada").ID, s.Browse("admin")
	plant := func(path string, form url.Values) *Visitor {
		form.Set("csrf", v.Open("/account/").Field("csrf").Get("value"))
		env.Advance(time.Hour)
		return confirm(v.Send("POST", path, form))
	}
	plant("/admin/user/new?username=ignored", url.Values{"email": {"eve@example.com"}, "password": {Password}, "chose_roles": {"on"}, "roles": {"admin"}})
	resume := v.Sees(200, "User: new", "eve@example.com", "Roles admin", "URL: Username ignored", "Password ••••").At.String()
	Lacks(t, "the page", v.Body, Password, "autofocus")
	v.Press("Cancel").On("/admin/user/new").Open(resume).Sees(200, formGone)
	s.TryLogin("eve@example.com", Password).Want(401)

	plant("/admin/user/password?id="+ada, url.Values{"new_password": {Password + "!"}}).Sees(200, "User: password", "User ada@example.com")
	plant("/admin/policy", url.Values{"allowed_domains": {""}, "Api_Key": {"hush"}}).Sees(200, "Allowed domains –").Misses("hush")
	plant("/account/keys", url.Values{"name": {"Backups"}, "expires_at": {"never"}})
	Equal(t, "the key's own form", v.Field("name").Get("value"), "Backups")
	v.Press("Create key").Sees(200, "Copy your new key", "Never expires")

	// Neither a field of another form nor an answer to the question disguises what will happen.
	plant("/account/delete", url.Values{"confirmed": {"yes"}, "display_name": {"Ada"}}).Sees(200, "Action Delete account").Press("Continue").Sees(200, "Delete your account?")
	plant("/admin/users/bulk", url.Values{"confirmed": {"yes"}, "action": {"assign"}, "chosen_role": {"admin"}, "user": {ada}}).Press("Continue").Sees(200, "ada@example.com")
	s.Login("ada").Get("/me").Has("user.roles", `["user"]`)
}
