package audit

import (
	"net/http"

	"github.com/latchkey/latchkey/modules/http_server"
)

type auditLogsResponse struct {
	AuditLogs []Entry `json:"audit_logs"`
}

func (m *Audit) addRoutes() error {
	return http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodGet, Path: "/audit-logs", ID: "listAuditLogs", Access: http_server.Permission("audit.read"),
		Summary: "List audit log entries, newest first",
	}, func(call *http_server.Call, q *Query) (auditLogsResponse, error) {
		entries, err := m.List(call.Context(), call.TenantID, *q)
		return auditLogsResponse{AuditLogs: entries}, err
	})
}
