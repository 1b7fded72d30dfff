package tenant

import "github.com/latchkey/latchkey/modules/events"

func topic(name, tenantID string) events.Topic {
	return events.Topic{Name: name, ResourceType: "tenant", ResourceID: tenantID}
}

// Created is the event tenant.create, published in the new tenant's transaction.
type Created struct {
	TenantID string `json:"tenant_id"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return topic("tenant.create", e.TenantID) }
