package webhook

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/failure"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
)

type delivery struct {
	jobs.Record
	Endpoint string `json:"endpoint"`
	Event    string `json:"event"`
}

type deliveriesResponse struct {
	kit.PageInfo
	Deliveries []delivery `json:"webhook_deliveries"`
}

func (m *Webhook) addRoutes() error {
	retry := http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodPost, Path: "/webhook-delivery/:id/retry", ID: "retryWebhookDelivery", Access: http_server.Permission("webhook.retry"),
		Summary: "Try a delivery again now", Errors: []*kit.Error{kit.ErrNotFound},
	}, func(call *http_server.Call, r *retryRequest) (http_server.Message, error) {
		return http_server.Message{Message: "The delivery is queued"}, m.Params().Jobs.Retry(call.Context(), call.TenantID, logName, r.ID)
	})
	return errors.Join(retry, http_server.Handle(m.Params().HTTPServer, http_server.Route{
		Method: http.MethodGet, Path: "/webhook-deliveries", ID: "listWebhookDeliveries", Access: http_server.Permission("webhook.read"),
		Summary: "List the deliveries of the tenant's events",
	}, func(call *http_server.Call, q *jobs.Query) (deliveriesResponse, error) {
		records, info, err := m.Params().Jobs.List(call.Context(), call.TenantID, logName, *q)
		response := deliveriesResponse{PageInfo: info, Deliveries: make([]delivery, len(records))}
		for i, r := range records {
			r.Error = failure.Reason(call.TenantID, r.Error)
			response.Deliveries[i] = delivery{Record: r, Endpoint: r.Recipient, Event: r.Kind}
		}
		return response, err
	}))
}

type retryRequest struct {
	ID string `path:"id"`
}
