package user

import (
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/events"
)

// Created is the event user.create.
type Created struct {
	UserID string   `json:"user_id"`
	Email  string   `json:"email" personal:"true"`
	Roles  []string `json:"roles"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return events.AboutUser("user.create", e.UserID) }

// Registered is the event user.registered, which replaces user.create for a user who creates their own account.
type Registered Created

// Topic implements events.Event.
func (e Registered) Topic() events.Topic { return events.ByUser("user.registered", e.UserID) }

// EmailVerified is the event user.email_verified: the user has shown that the email address is theirs.
type EmailVerified struct {
	UserID string `json:"user_id"`
	Email  string `json:"email" personal:"true"`
}

// Topic implements events.Event.
func (e EmailVerified) Topic() events.Topic { return events.ByUser("user.email_verified", e.UserID) }

// Updated is the event user.update.
type Updated struct {
	UserID string `json:"user_id"`
	// Fields names the fields that changed.
	Fields []string `json:"fields"`
	Status Status   `json:"status"`
}

// Topic implements events.Event.
func (e Updated) Topic() events.Topic { return events.AboutUser("user.update", e.UserID) }

// EmailChanged is the event user.email_changed.
type EmailChanged struct {
	UserID   string `json:"user_id"`
	OldEmail string `json:"old_email" personal:"true"`
	Email    string `json:"email" personal:"true"`
	// Before is the user before the change.
	Before *User `json:"-"`
}

// Topic implements events.Event.
func (e EmailChanged) Topic() events.Topic { return events.AboutUser("user.email_changed", e.UserID) }

// Deleted is the event user.delete, published just before the rows are deleted. A module whose rows have
// no foreign key to lk_users should delete them in a subscriber.
type Deleted struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e Deleted) Topic() events.Topic { return events.AboutUser(wiring.UserErased, e.UserID) }

// Via says how a password was changed.
type Via string

// The ways in which a password can change.
const (
	ViaUser          Via = "user"
	ViaAdministrator Via = "administrator"
	ViaReset         Via = "reset"
	// ViaClaim means that an unclaimed account's password was removed, because the owner of the email address arrived or someone else registered it too.
	ViaClaim Via = "claim"
	// ViaAccessReset means that the password was removed together with every other credential.
	ViaAccessReset Via = "access_reset"
)

// PasswordChanged is the event user.password_changed.
type PasswordChanged struct {
	UserID string `json:"user_id"`
	Via    Via    `json:"via"`
	// EndsSessions is true if the change ends the user's sessions. With ViaUser, the session that made the change is kept.
	EndsSessions bool `json:"ends_sessions"`
	// MustChange is true if the user must replace the new password at their next sign-in.
	MustChange bool `json:"must_change_password,omitempty"`
	// NewOwner is true if a stranger may have created the account. Every credential that was added earlier must then be removed.
	NewOwner bool `json:"-"`
}

// Topic implements events.Event.
func (e PasswordChanged) Topic() events.Topic {
	if e.Via != ViaAdministrator && e.Via != ViaAccessReset {
		return events.ByUser("user.password_changed", e.UserID)
	}
	return events.AboutUser("user.password_changed", e.UserID)
}

// CredentialsRemoved is the event user.credentials_removed. A module that signs users in without a
// password must remove this user's credentials when it sees it.
type CredentialsRemoved struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e CredentialsRemoved) Topic() events.Topic {
	return events.AboutUser("user.credentials_removed", e.UserID)
}

// RoleAssigned is the event role.assign.
type RoleAssigned struct {
	UserID string `json:"user_id"`
	Role   string `json:"role"`
}

// Topic implements events.Event.
func (e RoleAssigned) Topic() events.Topic { return assignmentTopic("role.assign", e.UserID) }

// RoleRemoved is the event role.remove.
type RoleRemoved RoleAssigned

// Topic implements events.Event.
func (e RoleRemoved) Topic() events.Topic { return assignmentTopic("role.remove", e.UserID) }

func assignmentTopic(name, userID string) events.Topic {
	return events.Topic{Name: name, ResourceType: "user_role", ResourceID: userID}
}
