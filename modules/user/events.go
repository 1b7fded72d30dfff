package user

import "github.com/latchkey/latchkey/modules/events"

func topic(name, userID string) events.Topic {
	return events.Topic{Name: name, ResourceType: "user", ResourceID: userID}
}

// Created is the event user.create.
type Created struct {
	UserID string   `json:"user_id"`
	Email  string   `json:"email"`
	Roles  []string `json:"roles"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return topic("user.create", e.UserID) }

// PasswordChanged is the event user.password_changed.
type PasswordChanged struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e PasswordChanged) Topic() events.Topic { return topic("user.password_changed", e.UserID) }
