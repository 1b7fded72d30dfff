package mailer_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
)

func messagesDir(t *testing.T, name, text string) string {
	t.Helper()
	return "app.messages_dir=" + filepath.Dir(WriteFile(t, name, text))
}

func TestOperatorsSentenceStaysText(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	s := env.Start("app.name=Acme", messagesDir(t, "en.yaml", `
account.mail.reset_password.subject: "Back into {{.AppName}}\r\nBcc: thief@example.com"
account.mail.reset_password.text: <b>Fish</b> & chips
account.mail.hours: {one: sixty minutes, other: "{{.Count}} h"}
mail:
  greeting_by_name: |
    Dear {{.Name}}!
`))
	s.Login("admin").Post("/user", J{"email": "ada@example.com", "display_name": "<i>{{.AppName}}</i>"}).Want(201)
	s.Post("/auth/password/forgot", J{"email": "ada@example.com"}).OK()
	letter := inbox.Take("ada@example.com", "Back into")
	Equal(t, "headers", []string{letter.Subject, letter.Header.Get("Bcc")}, []string{"Back into Acme Bcc: thief@example.com", ""})
	Contains(t, letter.Text, "Dear <i>{{.AppName}}</i>!\n\n<b>Fish</b> & chips\n", "expires in sixty minutes", "Your password won't change.")
	Contains(t, letter.HTML, "Dear &lt;i&gt;{{.AppName}}&lt;/i&gt;!", "&lt;b&gt;Fish&lt;/b&gt; &amp; chips")
}

func TestReplacedTemplateUsesOperatorsMessages(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox := env.Mail()
	folder := filepath.Dir(WriteFile(t, "verify_email.txt", `Subject: {{t "custom.welcome" "Who" .To}}`+"\n\n{{.Greeting}} {{.Link}} {{.ExpiresIn}}"))
	register(env.Start("mailer.templates_dir="+folder, messagesDir(t, "en.yaml", "custom.welcome: Welcome, {{.Who}}")), "ada@example.com", "")
	letter := inbox.Take("ada@example.com", "Welcome, ada@example.com")
	Equal(t, "text", letter.Text, "Hello, "+letter.Link()+" 24 hours\n")
}

func TestMessagesAsEditorsSaveThem(t *testing.T) {
	t.Parallel()
	const file = "---\r\nmailer.mail.test.subject: Grüße # Ours\r\nmailer.mail.test.text: 42\r\n---\r\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)
	Must(t, err)
	for name, text := range map[string]string{"en.yaml": "\uFEFF" + file, "EN.YML": wide} {
		env := SQLite(t)
		inbox := env.Mail()
		env.Settings = env.With(messagesDir(t, name, text))
		_, err := env.Command("mail", "test", "ada@example.com")
		Must(t, err)
		letter := inbox.Take("ada@example.com", "")
		Equal(t, name, letter.Subject+"|"+letter.Text, "Grüße|Hello,\n\n42\n")
	}
}

func TestBadMessagesStopStartUp(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for _, c := range [][3]string{
		{"german.yaml", "mail.greeting: Hallo", "german.yaml: name the file after its language"},
		{"en.json", "{}", "no file such as en.yaml"},
		{"en.yaml", "mail.greting: Hi", "mail.greting: this replaces nothing"},
		{"en.yaml", "mail.greeting: Hi {{.Name}}", "no placeholder Name; this message has AppName"},
		{"en.yaml", "mail.greeting: Hi {{print .AppName .Name}}", "no placeholder Name"},
		{"en.yaml", "mail.greeting: Hi {{.AppName.Short}}", "Short"},
		{"en.yaml", "mail.greeting: Hi {.AppName}", "two braces"},
		{"en.yaml", "mail.greeting: {{.AppName}}", "line 1: put a text that starts with {{ in quotes"},
		{"en.yaml", "mail.greeting: We are #1", `line 1: YAML takes "#1" for a comment`},
		{"en.yaml", `mail.greeting: " "`, "mail.greeting: it has no text"},
		{"en.yaml", "mail.greeting:", "mail.greeting: it has no text"},
		{"en.yaml", "mail.greeting: {}", "line 1"},
		{"en.yaml", "mail.greeting: [Hi]", "line 1"},
		{"en.yaml", "mail.greeting: Hi\nmail.greeting: Ho", "also in en.yaml"},
		{"en.yaml", "mail.greeting: Hi\n---\nmail.button: Go", "more than one"},
		{"en.yaml", "mail.greeting: {one: Hi, other: Ho}", "no plural forms"},
		{"en.yaml", "account.mail.hours: {other: long, zero: never}", `here has "zero"`},
		{"en.yaml", "mail.greeting: Gr\xfc\xdfe", "save it as UTF-8"},
	} {
		_, err := env.TryStart(app.Modules(), messagesDir(t, c[0], c[1]))
		Contains(t, fmt.Sprint(err), "app.messages_dir", c[2])
	}
}
