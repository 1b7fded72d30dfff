package rbac

import "github.com/latchkey/latchkey/modules/events"

func topic(name, key string) events.Topic {
	return events.Topic{Name: name, ResourceType: "role", ResourceID: key}
}

// Created is the event role.create.
type Created struct {
	Role Role `json:"role"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return topic("role.create", e.Role.Key) }

// Updated is the event role.update: something other than its permissions changed.
type Updated struct {
	Role Role `json:"role"`
}

// Topic implements events.Event.
func (e Updated) Topic() events.Topic { return topic("role.update", e.Role.Key) }

// PermissionsUpdated is the event role.permissions.update.
type PermissionsUpdated struct {
	Key     string   `json:"key"`
	Added   []string `json:"added"`
	Removed []string `json:"removed"`
}

// Topic implements events.Event.
func (e PermissionsUpdated) Topic() events.Topic { return topic("role.permissions.update", e.Key) }

// Deleted is the event role.delete. The role's holders lose it with no event of their own.
type Deleted struct {
	Role Role `json:"role"`
}

// Topic implements events.Event.
func (e Deleted) Topic() events.Topic { return topic("role.delete", e.Role.Key) }
