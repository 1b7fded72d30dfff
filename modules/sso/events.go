package sso

import "github.com/latchkey/latchkey/modules/events"

func topic(name, key string) events.Topic {
	return events.Topic{Name: name, ResourceType: "sso_connection", ResourceID: key}
}

// ConnectionCreated is the event sso_connection.create.
type ConnectionCreated struct {
	Key     string   `json:"key"`
	Type    string   `json:"type"`
	Domains []string `json:"domains"`
}

// Topic implements events.Event.
func (e ConnectionCreated) Topic() events.Topic { return topic("sso_connection.create", e.Key) }

// ConnectionUpdated is the event sso_connection.update.
type ConnectionUpdated struct {
	Key string `json:"key"`
	// Fields names the fields that changed.
	Fields  []string `json:"fields"`
	Domains []string `json:"domains"`
	Enforce bool     `json:"enforce"`
	// Detached is true if the issuer changed, so every linked identity was removed.
	Detached bool `json:"detached,omitempty"`
}

// Topic implements events.Event.
func (e ConnectionUpdated) Topic() events.Topic { return topic("sso_connection.update", e.Key) }

// ConnectionDeleted is the event sso_connection.delete.
type ConnectionDeleted struct {
	Key string `json:"key"`
}

// Topic implements events.Event.
func (e ConnectionDeleted) Topic() events.Topic { return topic("sso_connection.delete", e.Key) }

// ConnectionTested is the event sso_connection.test: a trial sign-in has finished.
type ConnectionTested struct {
	Key    string `json:"key"`
	Passed bool   `json:"passed"`
	// UserID is the administrator who began it.
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e ConnectionTested) Topic() events.Topic {
	t := topic("sso_connection.test", e.Key)
	t.ActorID = e.UserID
	return t
}
