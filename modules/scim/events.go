package scim

import "github.com/latchkey/latchkey/modules/events"

// TokenCreated is the event scim_token.create.
type TokenCreated struct {
	TokenID    string   `json:"token_id"`
	Name       string   `json:"name"`
	Domains    []string `json:"domains,omitempty"`
	Connection string   `json:"connection,omitempty"`
}

// Topic implements events.Event.
func (e TokenCreated) Topic() events.Topic {
	return events.Topic{Name: "scim_token.create", ResourceType: "scim_token", ResourceID: e.TokenID}
}

// TokenDeleted is the event scim_token.delete.
type TokenDeleted struct {
	TokenID string `json:"token_id"`
}

// Topic implements events.Event.
func (e TokenDeleted) Topic() events.Topic {
	return events.Topic{Name: "scim_token.delete", ResourceType: "scim_token", ResourceID: e.TokenID}
}

// The values of Change in the events below.
const (
	created     = "created"
	updated     = "updated"
	deactivated = "deactivated"
	reactivated = "reactivated"
	deleted     = "deleted"
)

// UserChanged is the event scim.user_changed. It records which token caused the accompanying user events, which have no actor.
type UserChanged struct {
	UserID  string `json:"user_id"`
	TokenID string `json:"token_id"`
	// Change is created, updated, deactivated, reactivated or deleted.
	Change string `json:"change"`
}

// Topic implements events.Event.
func (e UserChanged) Topic() events.Topic { return events.AboutUser("scim.user_changed", e.UserID) }

// GroupChanged is the event scim.group_changed.
type GroupChanged struct {
	GroupID string `json:"group_id"`
	TokenID string `json:"token_id"`
	Name    string `json:"name"`
	// Change is created, updated or deleted.
	Change string `json:"change"`
	// Added and Removed count members.
	Added   int `json:"added"`
	Removed int `json:"removed"`
}

// Topic implements events.Event.
func (e GroupChanged) Topic() events.Topic {
	return events.Topic{Name: "scim.group_changed", ResourceType: "scim_group", ResourceID: e.GroupID}
}
