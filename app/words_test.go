package app_test

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.uber.org/fx"
	"go.yaml.in/yaml/v3"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// sources returns by path the text of each file that is shipped and whose path matches a pattern.
func sources(t *testing.T, pattern string) map[string]string {
	t.Helper()
	root, wanted, texts := os.DirFS(".."), regexp.MustCompile(pattern), map[string]string{}
	for _, folder := range []string{"internal", "modules"} {
		Must(t, fs.WalkDir(root, folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !wanted.MatchString(path) || strings.HasSuffix(path, "_test.go") {
				return err
			}
			text, err := fs.ReadFile(root, path)
			texts[path] = string(text)
			return err
		}))
	}
	return texts
}

// builtInMessages returns by id the text of every message, with its plural forms in a row.
func builtInMessages(t *testing.T) map[string]string {
	t.Helper()
	all := map[string]string{}
	for _, text := range sources(t, `/messages/(.*\.)?en\.yaml$`) {
		var messages map[string]any
		Must(t, yaml.Unmarshal([]byte(text), &messages))
		for id, message := range messages {
			all[id] = fmt.Sprint(message)
		}
	}
	return all
}

var (
	literal = regexp.MustCompile(`"([a-z_]+(?:\.\w+)*\.?)"( ?\+)?`)
	// What is not known to be an id from where it stands is known by its form.
	namesMessage = regexp.MustCompile(`(?:(?:\{\{-?|\()\s*(?:t|rich) |\.(?:Saying|T)\()"(\w+\.[\w.]*\w)"(?: ?\+)?` +
		`|"((?:error|problem|common|\w+\.(?:error|mail|page))\.[\w.]*\w)"(?: ?\+)?`)
)

func TestEveryMessageThatIsNamedExistsAndEveryOneIsNamed(t *testing.T) {
	t.Parallel()
	messages := builtInMessages(t)
	unused := maps.Clone(messages)
	for path, text := range sources(t, `\.(go|html|txt)$`) {
		for _, match := range namesMessage.FindAllStringSubmatch(text, -1) {
			id := match[1] + match[2]
			if _, exists := messages[id]; !exists && !strings.HasSuffix(match[0], "+") && filepath.Ext(id) != ".html" {
				t.Errorf("%s names the message %s, which does not exist", path, id)
			}
		}
		for _, match := range literal.FindAllStringSubmatch(text, -1) {
			name := match[1]
			delete(unused, name)
			delete(unused, name+"_minutes") // Pages add this to the id of an error that has a long wait.
			if isPrefix := match[2] != "" || strings.HasSuffix(name, "."); isPrefix && strings.Count(name, ".") > 1 {
				maps.DeleteFunc(unused, func(id, _ string) bool { return strings.HasPrefix(id, name) })
			}
		}
	}
	Equal(t, "messages that nothing names", slices.Sorted(maps.Keys(unused)), nil)
}

var placeholder = regexp.MustCompile(`\{\{\.\w+\}\}`)

// pseudoLanguage adds a language in which each message is only its number and its placeholders, and makes
// it the default. English is there beside it, for careless code to use. It returns the mark of each message by id.
func pseudoLanguage(env *Env) (marks map[string]string) {
	t := env.T
	t.Helper()
	file, marks := map[string]string{}, map[string]string{}
	for id, text := range builtInMessages(t) {
		marks[id] = fmt.Sprintf("⟦%d⟧", len(marks))
		file[id] = marks[id] + strings.Join(placeholder.FindAllString(text, -1), " ")
	}
	text, err := yaml.Marshal(file)
	Must(t, err)
	env.Settings = env.With("app.messages_dir="+filepath.Dir(WriteFile(t, "qaa.yaml", string(text))), "app.languages=qaa,ja", "app.name=Клиника")
	return marks
}

// everyMail does whatever sends a mail, apart from linking a provider.
func everyMail(env *Env) []Letter {
	inbox := env.Mail()
	s := env.Start("account.magic_link=true", "account.email_code=true", "account.mail_cooldown=0s", "account.conceal_existing_email=true", "http_server.trusted_proxies=127.0.0.1")
	latest := func(to string) string {
		s.Settle()
		letters := slices.DeleteFunc(inbox.All(), func(l Letter) bool { return l.Recipients[0] != to || l.Link() == "" })
		return letters[len(letters)-1].Token()
	}
	register := func(email, username string) {
		s.Post("/auth/register", J{"email": email, "username": username, "password": Password, "display_name": "Ада <&'+>"}).Want(201)
		s.Settle()
	}
	register("ada@example.com", "ada")
	s.Post("/auth/email/verify/confirm", J{"token": latest("ada@example.com"), "password": Password}).OK()
	register("ada@example.com", "other")
	register("bob@example.com", "ada")
	s.Post("/auth/email-code", J{"email": "ada@example.com"}).OK()
	s.Post("/auth/magic-link", J{"email": "ada@example.com"}).OK()
	s.Settle()
	s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
	s.Post("/auth/password/reset", J{"token": latest("ada@example.com"), "new_password": Password}).OK()

	ada, admin := s.Login("ada"), s.Login("admin")
	path := "/user/" + ada.Get("/auth/me").Text("user.id")
	ada.Post("/me/access-key", J{"name": "backups"}).Want(201)
	s.Passkey().AddTo(ada)
	ada.Put("/me/email", J{"new_email": "ada@example.org", "password": Password}).OK()
	s.Post("/auth/email/verify/confirm", J{"token": latest("ada@example.org"), "password": Password}).OK()

	ada = s.Login("ada")
	phone := env.Enrol(ada)
	ada.Post("/auth/mfa/backup-codes", J{"code": phone.Next()}).OK()
	ada.Post("/auth/mfa/disable", J{"code": phone.Next()}).OK()
	phone = env.Enrol(ada)
	for range 5 {
		ada.Post("/auth/mfa/disable", J{"code": phone.At(9)})
	}
	admin.Delete(path + "/mfa").OK()
	admin.Put(path+"/password", J{"new_password": "another password"}).OK()
	admin.Post(path+"/reset-access", J{"email": "ada@example.org"}).OK()
	admin.Post("/invitation", J{"email": "dee@example.com"}).Want(201)
	admin.Put("/policy", J{"sign_in_alerts": true, "terms_url": "https://example.com/1", "privacy_url": "https://example.com/2"}).OK()
	s.AddUser("eve")
	s.Login("eve")
	s.With("X-Forwarded-For", "192.0.2.1").Login("eve")

	// An address that is not proved is not told the new one.
	cy := admin.Post("/user", J{"email": "cy@example.com", "username": "cy", "password": Password, "email_verified": false}).Want(201)
	s.Stop()
	s = env.Start("account.mail_cooldown=0s", "auth.require_verified_email=false")
	s.Login(cy.Text("user.username")).Put("/me/email", J{"new_email": "cy@example.org", "password": Password}).OK()
	s.Post("/auth/email/verify/confirm", J{"token": latest("cy@example.org"), "password": Password}).OK()
	s.Settle()

	_, err := env.Command("mail", "test", "ada@example.com")
	Must(env.T, err)
	return inbox.All()
}

func TestNoEnglishIsLeftInMail(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	marks := pseudoLanguage(env)
	notWords := regexp.MustCompile(`<[^>]*>|&\w+;|https?://[^\s<]+|\w+@example\.(com|org)`)
	var all strings.Builder
	for _, letter := range everyMail(env) {
		text := strings.Join([]string{letter.Subject, letter.Text, letter.HTML}, "\n")
		if words := regexp.MustCompile(`[A-Za-z]+`).FindAllString(notWords.ReplaceAllString(text, " "), -1); words != nil {
			t.Errorf("%q is left in:\n%s", words, letter.Text)
		}
		all.WriteString(text)
	}
	// The first needs a provider, the second is for a composer's mail, and the others are for replaced templates.
	unreached := []string{"oauth.mail.credential", "mail.button", "account.mail.email_changed.another_address", "account.mail.email_change_requested.another_address"}
	for id, mark := range marks {
		if strings.Contains("."+id, ".mail.") && !slices.Contains(unreached, id) && !strings.Contains(all.String(), mark) {
			t.Errorf("no mail has shown %s", id)
		}
	}
}

func TestProblemsSayHowPagesWordThem(t *testing.T) {
	t.Parallel()
	var all *catalogue.Catalogue
	var flows *account.Account
	s := SQLite(t).StartWith(fx.Populate(&all, &flows))
	words := all.English()
	for want, in := range map[string]account.Registration{
		"email: This field is required. password: This field is required.":                                                {},
		"email: Enter a valid email address, such as name@example.com. password: Password must be at least 8 characters.": {Email: "ada", Password: "short"},
		"display_name: This must be at most 255 characters. password: This password is too long. Use at most 72 characters. Accented letters, non-Latin letters, and emoji count as more than one.": {
			Email: "ada@example.com", Password: strings.Repeat("x", 73), Profile: user.Profile{DisplayName: new(strings.Repeat("x", 256))},
		},
		"password_confirmation: The passwords don't match.": {Email: "ada@example.com", Password: Password, PasswordConfirmation: new("x")},
	} {
		_, err := flows.Register(t.Context(), kit.DefaultTenant, in)
		refusal, _ := errors.AsType[*kit.Error](err)
		var got []string
		for _, detail := range refusal.Details {
			w := refusal.DetailWordings[detail]
			got = append(got, detail.Field+": "+words.Text(w.ID, w.Pairs...))
		}
		Equal(t, "problems", strings.Join(got, " "), want)
		Equal(t, "the wording of the whole", refusal.Wording.ID, refusal.DetailWordings[refusal.Details[0]].ID)
	}
	s.Post("/auth/register", J{"password": Password}).Has("details", `[{"field":"email","code":"VALIDATION_ERROR","reason":"required","message":"email is required"}]`)

	reworded := user.ErrEmailExists.WithMessage("Taken")
	Equal(t, "what another message keeps", fmt.Sprint(reworded.Wording.ID, reworded.Fields), "[email new_email]")
	copied := *kit.ErrRefused
	copied.Message = "Closed today"
	Equal(t, "a copy with its own message", web.Sentence(words, &copied), "Closed today.")
}
