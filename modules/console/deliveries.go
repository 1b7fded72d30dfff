package console

import (
	"errors"

	"github.com/latchkey/latchkey/internal/failure"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
)

// deliveryLog is a log of the jobs module. Its permissions start with its name.
type deliveryLog struct{ Name, Path, Title, Recipient, Kind, Empty string }

func (m *console) logs() (all []deliveryLog) {
	if m.Params().Mailer != nil {
		all = append(all, deliveryLog{"mail", "/admin/mail", "Mail", "To", "Template", "Links and notices show here when they are mailed, without their content."})
	}
	if m.Params().Webhook != nil {
		all = append(all, deliveryLog{"webhook", "/admin/webhooks", "Webhooks", "Endpoint", "Event", "Events show here once the setting webhook.endpoints names a place to send them."})
	}
	return all
}

func (m *console) addDeliveries() (err error) {
	for _, log := range m.logs() {
		err = errors.Join(err,
			m.addArea(log.Title, log.Path, log.Name+".read", func(v *web.Visit) (web.Response, error) { return m.showDeliveries(v, log) }),
			m.AddActions(web.Action{
				Path: log.Path + "/retry", Access: needs(log.Name + ".retry"), From: log.Path, Done: "It is being tried again.",
				Do: func(v *web.Visit) (web.Response, error) {
					return v.Done(m.Params().Jobs.Retry(v.Context(), v.Tenant, log.Name, v.Get("delivery")))
				},
			}))
	}
	return err
}

func (m *console) showDeliveries(v *web.Visit, log deliveryLog) (web.Response, error) {
	page := struct {
		kit.PageInfo
		Log     deliveryLog
		Records []jobs.Record
	}{Log: log}
	q, err := web.Query[jobs.Query](v)
	if err == nil {
		page.Records, page.PageInfo, err = m.Params().Jobs.List(v.Context(), v.Tenant, log.Name, q)
	}
	if err != nil {
		return web.Response{}, err
	}
	for i, r := range page.Records {
		page.Records[i].Error = failure.Reason(v.Tenant, r.Error)
	}
	return v.Render("deliveries.html", log.Title, page)
}
