package promises

import (
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"go.uber.org/fx"
	"golang.org/x/crypto/bcrypt"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database/postgres"
	"github.com/latchkey/latchkey/modules/database/sqlite"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
)

// recorder uses every feature that stores something, as its users would, and notes what they hold.
//
//	una, vera   registered themselves; una has not verified her address
//	ines        was imported, with a bcrypt hash
//	pia, quinn  came from a trusted and an untrusted provider
//	boss        administers the tenant acme; the tenant closed is disabled
//
// An administrator made the rest.
type recorder struct {
	*site
	holdings
	server *Server
	admin  *Session
}

// populate leaves jobs in the queues, and a server running that works none of them.
func populate(env *Env) *recorder {
	// A date long past shows that the checks do not lean on the real clock.
	r := &recorder{site: newSite(env, time.Date(2021, time.March, 4, 5, 6, 7, 0, time.UTC)), holdings: holdings{
		Password: Password, Users: map[string]string{}, Sessions: map[string]tokens{}, Factors: map[string]factor{},
		AccessKeys: map[string]string{}, Links: map[string]string{},
	}}
	first := r.Start()
	r.keep("before rotation", first.Login("admin"))
	first.Stop()
	r.command("keys", "rotate")
	r.Advance(6 * time.Minute)
	r.importUser()
	r.server = r.Start()
	r.admin = r.keep("admin", r.server.Login("admin"))

	r.addTenantsAndRoles()
	r.addAccounts()
	r.addSessions()
	r.addLinks()
	r.addLocks()
	r.addBrowsers()
	r.addClients()
	r.addRegistration()
	r.addJobs()
	r.addAnswers()
	r.addUntriedJob()
	r.At = r.Now()
	return r
}

func (r *recorder) command(args ...string) string {
	r.T.Helper()
	printed, err := r.Command(args...)
	if err != nil {
		r.T.Fatalf("%v: %v\n%s", args, err, printed)
	}
	return printed
}

func (r *recorder) keep(name string, s *Session) *Session {
	r.Sessions[name] = tokens{s.AccessToken, s.RefreshToken}
	return s
}

func (r *recorder) create(name string, roles ...string) {
	r.T.Helper()
	r.Users[name] = r.admin.Post("/user", J{
		"email": address(name), "username": name, "password": Password, "roles": append(roles, "user"), "app_metadata": J{"plan": "gold"},
	}).Want(201).Text("user.id")
}

// enrol turns a factor on, and uses its first backup code.
func (r *recorder) enrol(name string) *Session {
	r.T.Helper()
	phone := r.Enrol(r.server.Login(address(name)))
	r.Factors[name] = factor{phone.Secret, phone.Backup}
	session := r.server.SessionOf(r.server.Post("/auth/login", J{"identifier": address(name), "password": Password, "mfa_code": phone.Backup[0]}).OK())
	r.Users[name] = session.UserID
	return session
}

func (r *recorder) importUser() {
	hash, err := bcrypt.GenerateFromPassword([]byte(Password), bcrypt.MinCost)
	Must(r.T, err)
	r.command("user", "import", "--verified", WriteFile(r.T, "users.csv",
		"id,email,password_hash\nlegacy-1,"+address("ines")+","+string(hash)+"\nlegacy-2,"+address("ivan")+","+string(hash)+"\n"))
	r.Users["ivan"] = "legacy-2" // He has never signed in, so he still has that hash.
}

func (r *recorder) addTenantsAndRoles() {
	r.admin.Post("/role", J{"key": "nurse", "name": "Nurse", "permissions": []string{"chart.read", "chart.write"}, "max_users": 2}).Want(201)
	for _, id := range []string{"acme", "closed"} {
		r.admin.Post("/tenant", J{"id": id, "name": strings.ToUpper(id), "admin": J{"email": address("boss"), "password": Password}}).Want(201)
	}
	r.admin.Put("/tenant/closed", J{"status": "disabled"}).OK()
	r.Users["boss"] = r.keep("boss", r.server.Login("acme/"+address("boss"))).UserID
}

func (r *recorder) addAccounts() {
	s := r.server
	for _, name := range []string{"una", "vera"} {
		r.Users[name] = s.Post("/auth/register", J{
			"email": address(name), "username": name, "password": Password, "display_name": name + " Åström 名",
		}).Want(201).Text("user.id")
	}
	r.Links["verify"], r.Links["used"] = r.link(r.T, "una", "verify-email"), r.link(r.T, "vera", "verify-email")
	s.Post("/auth/email/verify/confirm", J{"token": queryOf(r.T, r.Links["used"]).Get("token")}).OK()
	r.admin.Post("/user/"+r.Users["vera"]+"/roles", J{"role": "nurse"}).OK()
	r.create("adam", "nurse")
	r.enrol("adam")
	r.enrol("ines")

	vera := r.keep("vera", r.enrol("vera"))
	for name, body := range map[string]J{"whole": {"name": "Whole"}, "narrowed": {"name": "Narrowed", "permissions": []string{"chart.read"}}} {
		r.AccessKeys[name] = vera.Post("/me/access-key", body).Want(201).Text("key")
	}
	r.keep("narrowed", s.SessionOf(s.Post("/auth/access-key", J{"access_key": r.AccessKeys["narrowed"]}).OK()))
	r.Passkey.Seed = rand.Text()
	passkey := s.PasskeyOf(r.Passkey.Seed)
	passkey.AddTo(vera).Want(201)
	r.Passkey.Handle, r.Passkey.Options = passkey.Handle, s.Post("/auth/passkey/begin", nil).OK().Body
	for range 2 {
		r.Challenges = append(r.Challenges, s.TryLogin("vera", Password).Text("mfa_token"))
	}
	r.create("penny")
	r.Factors["penny"] = factor{Secret: r.keep("penny", s.Login("penny")).Post("/auth/mfa/setup", nil).OK().Text("secret")}

	r.Users["pia"] = signInAt(s.Client, "corp", "pia").OK().Text("user.id")
	r.Users["quinn"] = signInAt(s.Client, "forum", "quinn").OK().Text("user.id")
	r.Users["ulla"] = signInAt(s.Client, "corp", "ulla").OK().Text("user.id")
	r.admin.Put("/user/"+r.Users["ulla"]+"/password", J{"new_password": Password}).OK()
	r.admin.Delete("/user/" + r.Users["ulla"] + "/provider/corp").OK()
	r.Callback, r.Code = leaveFor(s.Client, "corp", "pia"), comeBack(s.Client, "corp", leaveFor(s.Client, "corp", "pia"))
}

func (r *recorder) addSessions() {
	s := r.server
	r.create("sam")
	r.keep("remembered", s.SessionOf(s.Post("/auth/login", J{
		"identifier": "sam", "password": Password, "remember": true, "device_token": "push-1", "device_info": J{"model": "Phone"},
	}).OK()))
	r.SpentRefreshToken = s.Login("sam").RefreshToken
	r.keep("refreshed", s.SessionOf(s.Refresh(r.SpentRefreshToken).OK()))
	r.keep("ended", s.Login("sam")).Post("/auth/logout", nil).OK()
}

func (r *recorder) addLinks() {
	s := r.server
	r.create("mia")
	r.create("carla")
	s.Post("/auth/password/forgot", J{"email": address("adam")}).OK()
	s.Post("/auth/magic-link", J{"email": address("mia")}).OK()
	s.Login("carla").Put("/me/email", J{"new_email": address("carla.new"), "password": Password}).OK()
	r.Links["reset"], r.Links["magic"] = r.link(r.T, "adam", "reset-password"), r.link(r.T, "mia", "magic-link")
	r.Links["change"] = r.link(r.T, "carla.new", "verify-email")
}

func (r *recorder) addLocks() {
	for _, name := range []string{"lars", "cody", "sue"} {
		r.create(name)
	}
	r.enrol("cody")
	for range 5 {
		r.server.TryLogin("lars", "wrong").Want(401)
		r.server.Post("/auth/login", J{"identifier": "cody", "password": Password, "mfa_code": "AAAAA-AAAAA"}).Want(401)
	}
	r.admin.Put("/user/"+r.Users["sue"], J{"status": "suspended"}).OK()
}

func (r *recorder) addBrowsers() {
	r.create("bea", "admin")
	r.create("cleo")
	r.enrol("cleo")
	for _, settings := range []string{
		"http://id.example.com", publicURL, "https://example.com/id", publicURL + " pages.cookie_domain=example.com",
	} {
		b := browser{Settings: strings.Fields("http_server.public_url=" + settings)}
		s := r.Start(b.Settings...)
		signedIn := s.Browse("bea")
		b.Session, b.FormToken = signedIn.Cookies(), signedIn.Field("csrf").Get("value")
		b.Challenge = s.Visitor().Send(http.MethodPost, "/account/login", url.Values{"identifier": {"cleo"}, "password": {Password}}).
			On("/account/second-factor").Cookies()
		away := s.Visitor().Open("/account/provider?name=corp")
		b.Provider, b.Callback = away.Cookies(), consent(away.At.Query(), "pia")
		r.Browsers = append(r.Browsers, b)
		s.Stop()
	}
}

// addRegistration leaves one that has no user yet.
func (r *recorder) addRegistration() {
	s := r.Start("account.create_after_verification=true")
	s.Post("/auth/register", J{"email": address("rosa"), "password": Password}).Want(201)
	r.Links["registration"] = r.link(r.T, "rosa", "verify-email")
	s.Settle()
	s.Stop()
}

func (r *recorder) addJobs() {
	s := r.server
	r.create("quentin")
	r.create("fay")
	r.create("rita")
	s.Settle()
	r.outage.Store(true)
	for _, name := range []string{"quentin", "fay"} {
		s.Post("/auth/password/forgot", J{"email": address(name)}).OK()
	}
	r.admin.Put("/user/"+r.Users["quentin"], J{"first_name": "Quentin"}).OK()
	Eventually(r.T, "every job has been tried", func() bool { return len(s.Column("SELECT id FROM lk_jobs WHERE attempts = 0")) == 0 })
	r.QueuedWebhook = s.Column("SELECT id FROM lk_jobs WHERE status = 'queued' AND log = 'webhook'")[0]
	r.FailedMail = s.Column("SELECT id FROM lk_jobs WHERE status = 'failed'")[0]
}

// addUntriedJob asks for a link while no worker runs, so that only the request is stored.
func (r *recorder) addUntriedJob() {
	r.server.Stop()
	var flows *account.Account
	host := kit.Host{Settings: config.Source{Flags: r.Settings}, Now: r.Now, Command: true, Stdout: io.Discard, Stderr: io.Discard}
	command, err := core.New(host, app.Modules(), fx.Populate(&flows))
	Must(r.T, err)
	ctx := r.T.Context()
	Must(r.T, command.Start(ctx))
	Must(r.T, errors.Join(flows.RequestReset(ctx, kit.DefaultTenant, address("rita")), command.Stop(ctx)))

	// river_leader has a row only while a server runs.
	r.server, err = r.TryStart(fx.Options(core.Modules(sqlite.Driver(), postgres.Driver()), jobs.Module("jobs")))
	Must(r.T, err)
	Eventually(r.T, "River has a leader", func() bool { return len(r.server.Column("SELECT leader_id FROM river_leader")) > 0 })
}

func (r *recorder) addAnswers() {
	until := "to=" + r.Now().UTC().Format(time.RFC3339)
	for _, a := range []answer{
		{Session: "admin", Path: "/users?page_size=100"},
		{Session: "admin", Path: "/users?keywords=%C3%A5str"},
		{Session: "admin", Path: "/roles"},
		{Session: "admin", Path: "/tenants"},
		{Session: "admin", Path: "/audit-logs?resource_id=" + r.Users["vera"] + "&" + until},
		{Session: "admin", Path: "//.well-known/jwks.json"},
		{Session: "boss", Path: "/users"},
		{Session: "boss", Path: "/audit-logs?" + until},
		{Session: "vera", Path: "/me/access-keys"},
		{Session: "vera", Path: "/me/passkeys"},
		{Session: "remembered", Path: "/me/sessions"},
	} {
		a.Body = []byte(r.server.As(r.Sessions[a.Session].Access).Get(a.Path).OK().Body)
		r.Answers = append(r.Answers, a)
	}
}
