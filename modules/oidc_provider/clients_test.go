package oidc_provider_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	stock "github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestClientsOverREST(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env, "http_server.public_url=https://id.example", "oidc_provider.clients.own.public=true", "oidc_provider.clients.own.redirect_uris="+callback)
		made := s.admin.Post("/oidc/client", J{"name": " Wiki ", "client_id": "Wiki.1", "redirect_uris": list(" "+callback, callback), "scopes": list("a:b c:d")}).Want(201).
			Has("client.name", "Wiki", "client.issuer", "https://id.example", "client.redirect_uris.#", "1", "client.scopes", `["a:b","c:d"]`, "client.grant_types", `["authorization_code","refresh_token"]`)
		Equal(t, "a URL-safe secret", regexp.MustCompile(`^lks_[\w-]{43}$`).MatchString(made.Text("client_secret")), true)
		s.admin.Get("/oidc/client/Wiki.1").Has("client", made.Text("client"), "client_secret", "")
		s.admin.Put("/oidc/client/Wiki.1", J{"name": "Handbook", "scopes": []string{}, "client_id": "ignored"}).OK().Has("client.scopes", "[]", "client.redirect_uris.0", callback)
		Equal(t, "fields", fmt.Sprint(s.Events("oidc_client.update")[0].Event), "{Wiki.1 [name scopes]}")
		s.admin.Put("/oidc/client/Wiki.1", J{"public": true}).Want(400).Has("details.0.field", "public")
		s.admin.Get("/oidc/clients").Has("total", "2", "clients.#.id", `["own","Wiki.1"]`)
		s.admin.Get("/oidc/clients?page_size=1").Has("clients.#.id", `["own"]`)
		s.admin.Get("/oidc/clients?page_size=1&page=2").Has("clients.#.id", `["Wiki.1"]`)
		s.admin.Put("/oidc/client/own", J{"name": "x"}).Want(409, "READ_ONLY")
		s.admin.Delete("/oidc/client/own").Want(409, "READ_ONLY")
		s.admin.Post("/oidc/client/"+s.add("public", true).id+"/secret", nil).Want(400)
		s.admin.Post("/oidc/client/Wiki.1/secret", J{"overlap": -1}).Want(400)

		key := newSigner(t, "k")
		for _, c := range []struct {
			field string
			body  J
		}{
			{"name", J{"name": " "}}, {"client_id", J{"client_id": "latchkey"}}, {"client_id", J{"client_id": notesURL}}, {"client_id", J{"client_id": ".."}},
			{"redirect_uris", J{"redirect_uris": []string{}}}, {"redirect_uris", J{"redirect_uris": list("http://app.example/")}}, {"redirect_uris", J{"redirect_uris": list("data:x")}},
			{"post_logout_redirect_uris", J{"post_logout_redirect_uris": list("javascript:x")}}, {"grant_types", J{"grant_types": list("implicit")}},
			{"grant_types", J{"grant_types": list("refresh_token")}}, {"grant_types", J{"public": true, "grant_types": list("client_credentials")}},
			{"scopes", J{"scopes": list("a*b")}}, {"resources", J{"resources": list("latchkey")}}, {"roles", J{"roles": list("nobody")}},
			{"backchannel_logout_uri", J{"backchannel_logout_uri": "gopher://x"}}, {"jwks_uri", J{"jwks_uri": "http://app.example/keys"}},
			{"jwks", J{"jwks": J{"keys": []J{}}}}, {"jwks", J{"jwks": keySetOf(t, "k", key.key)}}, {"jwks", J{"jwks": keySetOf(t, "k", []byte("shared"))}},
			{"public", J{"public": true, "jwks": key.keySet(t)}},
		} {
			for name, value := range (J{"name": "x", "redirect_uris": list(callback)}) {
				if c.body[name] == nil {
					c.body[name] = value
				}
			}
			s.admin.Post("/oidc/client", c.body).Want(400, "VALIDATION_ERROR").Has("details.#.field", `["`+c.field+`"]`)
		}
		for _, id := range list("own", "raced") {
			tally := Tally(Race(5, func(int) *Response {
				return s.admin.Post("/oidc/client", J{"name": "x", "client_id": id, "redirect_uris": list(callback)})
			}))
			Equal(t, id, tally["ALREADY_EXISTS"], map[string]int{"own": 5, "raced": 4}[id])
		}
		s.admin.Delete("/oidc/client/Wiki.1").OK()
		s.admin.Get("/oidc/client/Wiki.1").Want(404, "NOT_FOUND")
		s.admin.Get("/audit-logs?resource_type=oidc_client&resource_id=Wiki.1").Has("audit_logs.#.action_type", `["oidc_client.delete","oidc_client.update","oidc_client.create"]`)
	})
}

func TestNobodyTakesChargeOfAStrongerClient(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env, "auth.access_token_expiry=1h")
	s.admin.Post("/role", J{"key": "integrator", "permissions": list("oidc_client.*", "notes:read")}).Want(201)
	s.AddUser("ian", "integrator")
	ian := s.Login("ian")
	weak := ian.Post("/oidc/client", J{"name": "Ian's", "redirect_uris": list(callback), "scopes": list("openid", "notes:read")}).Want(201).Text("client.id")
	for field, value := range (J{"scopes": list("notes:*"), "first_party": true, "resources": list(notesURL)}) {
		ian.Post("/oidc/client", J{"name": "x", "redirect_uris": list(callback), field: value}).Want(403, "INSUFFICIENT_PERMISSIONS")
		ian.Put("/oidc/client/"+weak, J{field: value}).Want(403, "INSUFFICIENT_PERMISSIONS")
		strong := "/oidc/client/" + s.add(field, value).id
		ian.Put(strong, J{"redirect_uris": list("https://ian.example/"), "scopes": []string{}, "first_party": false, "resources": []string{}}).Want(403, "INSUFFICIENT_PERMISSIONS")
		ian.Post(strong+"/secret", nil).Want(403, "INSUFFICIENT_PERMISSIONS")
	}
	// A client with no scopes may ask for those of the shared resource, and Ian lacks one of them.
	ian.Post("/oidc/client/"+s.add().id+"/secret", nil).Want(403, "INSUFFICIENT_PERMISSIONS")
	plain := ian.Post("/oidc/client", J{"name": "x", "redirect_uris": list(callback)}).Want(201).Has("client.scopes.0", "openid").Text("client.id")
	ian.Put("/oidc/client/"+plain, J{"scopes": []string{}}).Want(403, "INSUFFICIENT_PERMISSIONS")
	ian.Delete("/oidc/client/" + plain).OK()
	rekeyed := s.add("name", "Theirs", "scopes", list("email")).id
	ian.Post("/oidc/client/"+rekeyed+"/secret", nil).OK()

	key := s.SessionOf(s.Post("/auth/access-key", J{"access_key": s.admin.Post("/me/access-key", J{"name": "CI"}).Text("key")}).OK())
	key.Delete("/me/application/"+weak).Want(403, "INSUFFICIENT_PERMISSIONS")
	env.Advance(16 * time.Minute)
	for _, stale := range []*Session{ian, key} {
		stale.Post("/oidc/client", J{"name": "x", "redirect_uris": list(callback)}).Want(403, "REAUTH_REQUIRED")
		stale.Put("/oidc/client/"+weak, J{"name": "x"}).Want(403, "REAUTH_REQUIRED")
		stale.Post("/oidc/client/"+weak+"/secret", nil).Want(403, "REAUTH_REQUIRED")
	}
	s.Login("admin").Post("/user/"+ian.UserID+"/reset-access", nil).OK().Has("clients.#.client_id", `["`+weak+`","`+rekeyed+`"]`)
	s.Browse("admin").Open("/admin/user?id="+ian.UserID).Sees(200, "Ian's", "Theirs")
}

func TestClientsInSettings(t *testing.T) {
	t.Parallel()
	env, listener := SQLite(t), newPeer(t, httptest.NewServer)
	declared := list("oidc_provider.clients.key.client_id=My.App", "oidc_provider.clients.key.tenant_id=acme", "oidc_provider.clients.key.public=true",
		"oidc_provider.clients.key.redirect_uris="+callback, "http_server.public_url=https://id.example", "oidc_provider.clients.key.backchannel_logout_uri="+listener.URL+"/")
	root := start(env, declared...)
	Contains(t, root.Log.String(), "a tenant that does not exist")
	acme := root.inAcme()
	a, v := &app{acme, "My.App", "", callback}, acme.ada()
	held := a.signIn(v)
	a.at(root).send(root.Visitor()).Sees(400, "no client")

	// These commands have not been given the server's settings.
	_, err := env.Command("client", "create", "--tenant", "acme", "--client-id", "My.App", "--name", "x", "--redirect-uri", callback)
	Contains(t, fmt.Sprint(err), "in the server's settings")
	a.signIn(acme.Browse("acme/boss"))
	_, err = env.Command("user", "reset-access", "boss", "--tenant", "acme")
	Must(t, err)
	Eventually(t, "the client is told of the reset", func() bool { return len(listener.received("/")) == 1 })

	// Once a server has started without the client, declaring it again brings nothing back.
	later := env.Start(declared[4], "jobs.poll_interval=100ms")
	Eventually(t, "the client is told", func() bool { return len(listener.received("/")) == 2 && len(later.Events("oidc_client.delete")) == 1 })
	a = a.at(&site{Server: env.Start(declared...), env: env, tenant: "acme"})
	Equal(t, "its grant and its consent", []bool{a.works(&held), asksConsent(a.send(a.ada()))}, []bool{false, true})

	hidden := root.add("client_id", "moved")
	hiding := env.Start("oidc_provider.clients.moved.public=true", "oidc_provider.clients.moved.redirect_uris="+callback, declared[4])
	Contains(t, hiding.Log.String(), "hides a stored client")
	hiding.Login("admin").Delete("/oidc/client/moved").OK()
	hiding.Login("admin").Delete("/oidc/client/moved").Want(409, "READ_ONLY")
	Eventually(t, "the hidden secret is gone", func() bool { return hidden.refresh("junk").Status == http.StatusUnauthorized })

	off := env.Start(append(declared, "oidc_provider.enabled=false")...)
	off.Get("//.well-known/openid-configuration").Want(404)
	off.Browse("admin").Open("/admin/").Misses("Clients").Open("/account/").Misses("Applications")
	off.As(root.add("first_party", true).signIn(root.ada()).access).Get("/auth/me").Want(401)

	const c = "oidc_provider.clients.x."
	for want, settings := range map[string][]string{
		c + "secret is required":               {c + "redirect_uris=" + callback},
		c + "secret cannot be given":           {c + "redirect_uris=" + callback, c + "public=true", c + "secret=s"},
		c + "redirect_uris is required":        {c + "public=true"},
		c + "redirect_uris cannot hold":        {c + "public=true", c + "redirect_uris=app.example/callback"},
		c + "client_id must differ":            {c + "public=true", c + "redirect_uris=" + callback, "auth.audience=x"},
		c + "tenant_id":                        {c + "public=true", c + "redirect_uris=" + callback, c + "tenant_id=Acme Inc"},
		"unknown setting " + c + "role ":       {c + "public=true", c + "redirect_uris=" + callback, c + "role=staff"},
		"did you mean " + c + "redirect_uris?": {c + "public=true", c + "redirect_uri=" + callback},
		c + "jwks must be":                     {c + "redirect_uris=" + callback, c + "jwks=keys.json"},
		"resources.api.url must be":            {"oidc_provider.resources.api.scopes=a:b"},
		"resources.api.url must differ":        {"oidc_provider.resources.api.url=https://api.example/", "auth.audience=https://api.example"},
		"resources.api.scopes cannot":          {"oidc_provider.resources.api.url=https://api.example/", "oidc_provider.resources.api.scopes=a b"},
		"oidc_provider.allow_outbound take":    {"oidc_provider.allow_outbound=intranet"},
	} {
		_, err := env.TryStart(stock.Modules(), settings...)
		Contains(t, fmt.Sprint(err), want)
	}
}

func TestClientsInTheConsole(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := start(env, "oidc_provider.clients.own.public=true", "oidc_provider.clients.own.redirect_uris="+callback)
	v := s.Browse("admin").Open("/admin/").Follow("Clients").Sees(200, s.issuer())
	v.Follow("own").Sees(200, "declared in the settings", `authority: "`+s.issuer()+`"`).Misses("Delete client")
	v.Open("/admin/clients").Follow("New client").Press("Create client", "name", "<marquee>", "redirect_uris", "nowhere").Sees(400, "absolute URL")
	unsent := *v
	v.Press("Create client", "redirect_uris", callback+"\r\n"+callback+"2").Sees(200, "Copy the client secret now", "OIDC_ISSUER="+s.issuer())
	Equal(t, "markup", len(v.All("marquee")), 0)
	unsent.Press("Create client", "redirect_uris", callback).Sees(409, "exists")
	secretOn := func(v *Visitor) string { return regexp.MustCompile(`lks_[\w-]+`).FindString(v.Body) }
	a := &app{s, gjson.Get(s.admin.Get("/oidc/clients").Body, "clients.1.id").Str, secretOn(v), callback + "2"}
	held := a.signIn(s.ada())

	stale := *v.Open("/admin/client?id=" + a.id).Misses("lks_")
	v.Press("Save client", "name", "Wiki", "roles", "reader").Sees(200, "has been saved", "Wiki")
	stale.Press("Save client").Sees(400, "has changed since")
	asked := *v.Press("Replace secret")
	next := secretOn(v.Press("Replace secret").Sees(200, "previous secret works until"))
	v.Reload().Sees(200, "previous secret works until").Misses("lks_")
	asked.Press("Replace secret").Sees(400, "has changed since")
	Equal(t, "both secrets", []bool{a.works(&held), (&app{s, a.id, next, ""}).works(&held)}, []bool{true, true})

	v.Open("/admin/user?id="+s.adaID).Sees(200, "Applications", "Wiki").Press("Remove access").Press("Remove access").Sees(200, "no longer has access")
	Equal(t, "the grant", a.works(&held), false)
	env.Advance(16 * time.Minute)
	v.Open("/admin/client/new").On("/account/login")
	v.Open("/admin/client?id=" + a.id).Press("Delete client").Press("Delete client").On("/admin/clients").Misses("Wiki")
}

func TestClientsOnTheCommandLine(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := start(env).inAcme()
		run := func(line string) string {
			out, err := env.Command(strings.Fields("client " + line + " --tenant acme")...)
			if err != nil {
				return "failed: " + err.Error()
			}
			return out
		}
		secretIn := regexp.MustCompile(`lks_\S+`).FindString
		a := &app{s, "job", secretIn(run("create --name Job --client-id job --grant-type client_credentials --scope notes:read")), ""}
		a.ownToken().OK().Has("scope", "notes:read")
		Contains(t, run("create --name Wiki"), "failed: --redirect-uri is required")
		Contains(t, run("create --name Wiki --redirect-uri https://a.example/,https://b.example/ --post-logout-redirect-uri htps://a.example/"), "no comma", "looks like a typo")
		Contains(t, run("create --name Wiki --public --redirect-uri https://app.example/a,b"), "/t/acme", "client_id:")
		Contains(t, run("list"), "job", "https://app.example/a,b")

		next := &app{s, "job", secretIn(run("replace-secret job --overlap 0")), ""}
		Eventually(t, "the old secret is refused", func() bool { return a.ownToken().Status == http.StatusUnauthorized })
		next.ownToken().OK()
		Contains(t, run("delete job")+run("delete job"), "Deleted", "failed: There is no such client")
		Eventually(t, "the client is refused", func() bool { return next.ownToken().Status == http.StatusUnauthorized })
		_, err := env.Command("client", "create", "--name", "x", "--redirect-uri", callback, "--tenant", "nowhere")
		Contains(t, fmt.Sprint(err), "tenant")
	})
}

func TestExportCarriesClientsAndConsents(t *testing.T) {
	Each(t, func(t *testing.T, to *Env) {
		from, file := SQLite(t), filepath.Join(t.TempDir(), "export.jsonl")
		settings := list("oidc_provider.dynamic_registration=true", "oidc_provider.clients.own.public=true", "oidc_provider.clients.own.redirect_uris="+callback,
			"oidc_provider.clients.own.tenant_id=acme", "http_server.public_url=https://id.example")
		s := start(from, settings...).inAcme()
		managed := s.add("scopes", list("notes:read"), "roles", list("reader"), "post_logout_redirect_uris", list(goodbye), "jwks", newSigner(t, "k").keySet(t))
		managed.secret = s.admin.Post("/oidc/client/"+managed.id+"/secret", nil).Text("client_secret")
		s.admin.Post("/oidc/client/"+managed.id+"/secret", nil).OK()
		apps := []*app{managed, s.register(J{"redirect_uris": list(callback)}), {s, "own", "", callback}, s.add("client_id", "taken")}
		for _, a := range apps {
			a.signIn(s.ada(), "scope", "openid notes:read")
		}
		_, err := from.Command("user", "export", "-o", file)
		Must(t, err)

		to.Advance(time.Second)
		server := to.Start(settings...)
		server.AddTenant("acme")
		_, err = to.Command("client", "create", "--tenant", "acme", "--client-id", "taken", "--name", "Another", "--public", "--redirect-uri", callback)
		Must(t, err)
		said := ""
		for _, c := range [][2]string{{"--dry-run", "2 new, 0 already"}, {"--tenant=acme", "2 new, 0 already"}, {"--tenant=acme", "0 new, 2 already"}} {
			out, err := to.Command("user", "import", file, c[0])
			said += out
			Contains(t, out+fmt.Sprint(err), c[1], `the client "taken": another client has this id`, "refused")
		}
		Contains(t, said, "Left out 1 consent")
		Eventually(t, "the server knows the roles", func() bool {
			return server.Login("acme/ada").Get("/auth/verify?tenant_id=acme&permission=notes:read").Status == 200
		})
		moved := &site{Server: server, env: to, admin: server.Login("acme/boss"), tenant: "acme"}
		moved.admin.Get("/oidc/client/"+managed.id).Has("client", s.admin.Get("/oidc/client/"+managed.id).Text("client"))
		v := moved.ada()
		for _, a := range apps[:3] {
			a = a.at(moved)
			a.redeem(a.back(a.send(v, "scope", "openid notes:read")).Get("code")).OK()
		}
		Equal(t, "another client of that id asks", asksConsent(apps[3].at(moved).send(v)), true)

		whole, err := os.ReadFile(file)
		Must(t, err)
		for want, edit := range map[string][2]string{
			"redirect_uris has the wrong type": {`"redirect_uris":["` + callback + `"]`, `"redirect_uris":7`}, "secret could not work": {`"hash_keys"`, `"other"`},
			"oidc_consents.scopes has the wrong type": {`"scopes":["openid"]`, `"scopes":7`},
		} {
			out, _ := to.Command("user", "import", "--dry-run", WriteFile(t, "edited.jsonl", strings.ReplaceAll(string(whole), edit[0], edit[1])))
			Contains(t, out, want)
		}

		out, _ := to.Command("user", "import", "--verified", WriteFile(t, "users.csv", "id,email\nclient:billing,eve@example.com\n"))
		Contains(t, out, "starts with client:", "1 refused")
	})
}
