package mailer

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/failure"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
)

type mailLog struct {
	jobs.Record
	To       string `json:"to"`
	Template string `json:"template"`
}

type mailLogsResponse struct {
	kit.PageInfo
	MailLogs []mailLog `json:"mail_logs"`
}

func (m *Mailer) addRoutes() error {
	retry := http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodPost, Path: "/mail-log/:id/retry", ID: "retryMail", Access: http_server.Permission("mail.retry"),
		Summary: "Try a mail again now", Errors: []*kit.Error{kit.ErrNotFound},
	}, func(call *http_server.Call, r *retryRequest) (http_server.Message, error) {
		return http_server.Message{Message: "The mail is queued"}, m.Params().Jobs.Retry(call.Context(), call.TenantID, logName, r.ID)
	})
	return errors.Join(retry, http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodGet, Path: "/mail-logs", ID: "listMailLogs", Access: http_server.Permission("mail.read"),
		Summary: "List the tenant's mail, without its content",
	}, func(call *http_server.Call, q *jobs.Query) (mailLogsResponse, error) {
		records, info, err := m.Params().Jobs.List(call.Context(), call.TenantID, logName, *q)
		response := mailLogsResponse{PageInfo: info, MailLogs: make([]mailLog, len(records))}
		for i, r := range records {
			r.Error = failure.Reason(call.TenantID, r.Error)
			response.MailLogs[i] = mailLog{Record: r, To: r.Recipient, Template: r.Kind}
		}
		return response, err
	}))
}

type retryRequest struct {
	ID string `path:"id"`
}
