package mailer

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/mail"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/deliveries"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
)

// Mail is an email to render. Templates can use its fields.
type Mail struct {
	Template string
	// To is the recipient's email address, without a display name.
	To string
	// UserID is the user that the email is about. The email and its log entry are deleted together with that user.
	UserID string
	// Name is how to greet the recipient, and may be empty.
	Name string
	Link string
	// ExpiresIn is how long the link works, in words.
	ExpiresIn string
	// Values holds whatever else the template needs.
	Values map[string]string
	// Locale is the recipient's language, such as "pt-BR". It is used if the user in UserID has none. If both are empty, the tenant's language is used.
	Locale string

	// Life and Phrases are for Latchkey's own modules. They are translated into ExpiresIn and more Values once the language is known.
	Life    catalogue.Phrase
	Phrases map[string]catalogue.Phrase

	// AppName and TenantID are filled in by Queue.
	AppName, TenantID string
}

// Message is a rendered email that is ready to send.
type Message struct {
	// ID is the same in every attempt.
	ID      string       `json:"-"`
	From    mail.Address `json:"-"`
	To      string       `json:"-"`
	Subject string       `json:"subject"`
	Text    string       `json:"text"`
	HTML    string       `json:"html"`
}

// Transport delivers messages. A failed delivery is retried unless its error is wrapped by jobs.Permanent.
// The error appears in the email log, so it must not quote the message.
type Transport interface {
	Send(context.Context, Message) error
}

// UseTransport makes the mailer deliver through transport, in place of SMTP.
func UseTransport(transport Transport) fx.Option {
	return fx.Provide(func() Transport { return transport })
}

// Queue renders an email, which is sent only if tx commits.
func (m *Mailer) Queue(tx *database.Tx, content Mail) error {
	content.TenantID = tx.TenantID()
	r, err := m.Params().Rules.Of(tx.Context(), content.TenantID)
	if err != nil {
		return err
	}
	locale, err := m.localeOf(tx, content.UserID)
	if err != nil {
		return err
	}
	content.Locale = m.Params().Catalogue.Match(locale, content.Locale)
	b, err := m.Params().Rules.Brand(tx.Context(), content.TenantID, m.Params().Config.App().Name)
	if err != nil {
		return err
	}
	message, err := m.render(content, b, r.Locale)
	if err != nil {
		return err
	}
	payload, err := json.Marshal(message)
	if err != nil {
		return err
	}
	return m.queue.Add(tx, jobs.Job{Recipient: message.To, Kind: content.Template, UserID: content.UserID, Payload: payload})
}

func (m *Mailer) render(content Mail, b brand.Brand, tenantsLocale string) (Message, error) {
	to, err := ident.Email(content.To)
	if err != nil {
		return Message{}, kit.Invalid("the recipient", err.Error())
	}
	parsed, known := m.templates[content.Template]
	if !known {
		return Message{}, fmt.Errorf("there is no mail template %q", content.Template)
	}
	t, err := parsed()
	if err != nil {
		return Message{}, err
	}
	// A name with line breaks could pass for a paragraph of ours.
	content.Name, content.AppName = ident.OneLine(content.Name), m.Params().Config.App().Name
	message, err := t.render(m.wordsFor(t, content.Locale, tenantsLocale).Named(b.Name), content, lookOf(b, m.Params().HTTPServer.PublicURL()))
	message.To = to
	return message, err
}

func (m *Mailer) deliver(ctx context.Context, job jobs.Job) error {
	message := Message{ID: job.ID, To: job.Recipient}
	if err := json.Unmarshal(job.Payload, &message); err != nil {
		return jobs.Permanent(err)
	}
	if err := m.send(ctx, message); err != nil || !m.prints() {
		return err
	}
	return jobs.Noted(printed)
}

func (m *Mailer) send(ctx context.Context, message Message) error {
	// An import gives such email addresses to users who have none. A relay might still route one, and the bounce would count against the sender.
	if ident.GetsNoMail(message.To) {
		return jobs.Permanent(fmt.Errorf("%s, so nothing was sent", deliveries.InvalidDomain))
	}
	ctx, cancel := context.WithTimeout(ctx, m.settings.Timeout)
	defer cancel()
	message.From = m.from
	return m.transport.Send(ctx, message)
}

// printed is the log's note on an email that was only printed.
const printed = "printed"

func (m *Mailer) prints() bool { return m.Params().Transport == nil && m.settings.Host == "" }

// console is the transport of a server that has no mail server yet.
type console struct{ out io.Writer }

func (c console) Send(_ context.Context, message Message) error {
	_, err := fmt.Fprintf(c.out, "\n--- Mail, printed because no mail server is set ---\nTo: %s\nSubject: %s\n\n%s---\n",
		message.To, message.Subject, message.Text)
	return err
}
