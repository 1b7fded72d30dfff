package tenant

import "github.com/latchkey/latchkey/modules/events"

func topic(name, tenantID string) events.Topic {
	return events.Topic{Name: name, ResourceType: "tenant", ResourceID: tenantID}
}

// Created is the event tenant.create. Like the other tenant events, it is published in the default tenant.
// A subscriber can reach the new tenant by joining the transaction.
type Created struct {
	TenantID string `json:"tenant_id"`
	Name     string `json:"name"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return topic("tenant.create", e.TenantID) }

// Updated is the event tenant.update.
type Updated struct {
	TenantID string  `json:"tenant_id"`
	Name     string  `json:"name"`
	Status   Status  `json:"status"`
	Domains  Domains `json:"domains,omitzero"`
}

// Topic implements events.Event.
func (e Updated) Topic() events.Topic { return topic("tenant.update", e.TenantID) }

// Deleted is the event tenant.delete, published just before the rows are deleted.
type Deleted struct {
	TenantID string `json:"tenant_id"`
	Name     string `json:"name"`
}

// Topic implements events.Event.
func (e Deleted) Topic() events.Topic { return topic("tenant.delete", e.TenantID) }
