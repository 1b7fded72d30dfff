package invitation

import "github.com/latchkey/latchkey/modules/events"

func topic(name, id string) events.Topic {
	return events.Topic{Name: name, ResourceType: "invitation", ResourceID: id}
}

// Created is the event invitation.create. It omits the email address, because someone
// who never joins has no account whose deletion would remove it from the audit log.
type Created struct {
	InvitationID string `json:"invitation_id"`
	// TenantID is the tenant that the invitee will join.
	TenantID string `json:"tenant_id"`
	// Roles is empty if the invitation gives the default roles.
	Roles []string `json:"roles"`
}

// Topic implements events.Event.
func (e Created) Topic() events.Topic { return topic("invitation.create", e.InvitationID) }

// Resent is the event invitation.resend.
type Resent Created

// Topic implements events.Event.
func (e Resent) Topic() events.Topic { return topic("invitation.resend", e.InvitationID) }

// Revoked is the event invitation.revoke.
type Revoked Created

// Topic implements events.Event.
func (e Revoked) Topic() events.Topic { return topic("invitation.revoke", e.InvitationID) }

// Accepted is the event invitation.accept, which is about the user who accepted.
type Accepted struct {
	InvitationID string   `json:"invitation_id"`
	UserID       string   `json:"user_id"`
	Email        string   `json:"email" personal:"true"`
	Roles        []string `json:"roles"`
	// InvitedBy is the inviter's user id, or empty for the command line. For a tenant's first administrator it is a user of the default tenant.
	InvitedBy string `json:"invited_by"`
}

// Topic implements events.Event.
func (e Accepted) Topic() events.Topic { return events.ByUser("invitation.accept", e.UserID) }

func (r invitationRow) event() Created {
	return Created{InvitationID: r.ID, TenantID: r.Target, Roles: r.roles()}
}
