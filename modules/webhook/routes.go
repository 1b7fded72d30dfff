package webhook

import (
	"github.com/latchkey/latchkey/internal/deliveries"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

type delivery struct {
	jobs.Record
	Endpoint string `json:"endpoint" doc:"The name of the endpoint in the setting webhook.endpoints."`
	Event    string `json:"event" doc:"The name of the event, such as user.registered."`
	Type     string `json:"resource_type" doc:"The type of the resource that the event is about, as in the audit log."`
	Resource string `json:"resource_id" doc:"The id of that resource. Empty unless you have the permission audit.read, or may read or list that type of resource."`
}

type deliveriesResponse struct {
	kit.PageInfo
	Deliveries []delivery `json:"webhook_deliveries"`
}

func (m *Webhook) log() deliveries.Log {
	return deliveries.Log{
		Jobs: m.Params().Jobs, Name: logName, Path: "/admin/webhooks", Title: "Webhooks", Recipient: "Endpoint", Kind: "Event", OfEvents: true, Order: -100,
		Retries: "A delivery that fails is retried for three days, unless the endpoint answers 410 Gone.",
		Empty:   "Deliveries appear here once you add an endpoint to the setting webhook.endpoints.",
	}
}

func (m *Webhook) pages() pagekit.Set { return m.log().Pages() }

func (m *Webhook) addRoutes() error {
	return deliveries.Routes[delivery, deliveriesResponse]{
		List:   http_server.Route{Path: "/webhook-deliveries", ID: "listWebhookDeliveries", Summary: "List webhook deliveries"},
		Retry:  http_server.Route{Path: "/webhook-delivery/:id/retry", ID: "retryWebhookDelivery", Summary: "Retry a webhook delivery"},
		Queued: "The delivery is queued",
		Entry:  func(r jobs.Record) delivery { return delivery{r, r.Recipient, r.Kind, r.ResourceType, r.ResourceID} },
		Response: func(info kit.PageInfo, entries []delivery) deliveriesResponse {
			return deliveriesResponse{info, entries}
		},
	}.Add(m.Params().HTTPServer, m.log())
}
