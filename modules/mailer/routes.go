package mailer

import (
	"github.com/latchkey/latchkey/internal/deliveries"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

type mailLog struct {
	jobs.Record
	To       string `json:"to" doc:"The recipient's email address."`
	Template string `json:"template" doc:"The name of the email's template, such as verify_email."`
	Printed  bool   `json:"printed" doc:"Whether the email was only printed, because no mail server was configured. Its status is sent in that case too."`
}

type mailLogsResponse struct {
	kit.PageInfo
	MailLogs []mailLog `json:"mail_logs"`
}

func (m *Mailer) log() deliveries.Log {
	log := deliveries.Log{
		Jobs: m.Params().Jobs, Name: logName, Path: "/admin/mail", Title: "Emails", Recipient: "Recipient", Kind: "Template", Order: -200,
		Empty:   "Emails appear here when they are sent, without their content.",
		Retries: "An email that fails is retried for a day, unless the mail server rejects it permanently.",
	}
	if m.prints() {
		log.Warning = "No mail server is set, so mail is only printed to the server's output and reaches nobody. To send it, set " + m.GetConfigPath("host") + "."
	}
	return log
}

func (m *Mailer) pages() pagekit.Set { return m.log().Pages() }

func (m *Mailer) addRoutes() error {
	return deliveries.Routes[mailLog, mailLogsResponse]{
		List:     http_server.Route{Path: "/mail-logs", ID: "listMailLogs", Summary: "List the email log"},
		Retry:    http_server.Route{Path: "/mail-log/:id/retry", ID: "retryMail", Summary: "Retry sending an email"},
		Queued:   "The email is queued",
		Entry:    func(r jobs.Record) mailLog { return mailLog{r, r.Recipient, r.Kind, r.Note == printed} },
		Response: func(info kit.PageInfo, entries []mailLog) mailLogsResponse { return mailLogsResponse{info, entries} },
	}.Add(m.Params().HTTPServer, m.log())
}
