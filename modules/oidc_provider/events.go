package oidc_provider

import "github.com/latchkey/latchkey/modules/events"

func clientTopic(name, clientID string) events.Topic {
	return events.Topic{Name: name, ResourceType: "oidc_client", ResourceID: clientID}
}

// ClientCreated is the event oidc_client.create.
type ClientCreated struct {
	ClientID string `json:"client_id"`
	Name     string `json:"name"`
	// Source is "administrator", "dynamic_registration" or "metadata_document".
	Source     string   `json:"source"`
	FirstParty bool     `json:"first_party"`
	Scopes     []string `json:"scopes"`
}

// Topic implements events.Event.
func (e ClientCreated) Topic() events.Topic { return clientTopic("oidc_client.create", e.ClientID) }

// ClientUpdated is the event oidc_client.update.
type ClientUpdated struct {
	ClientID string `json:"client_id"`
	// Fields names the fields that changed. A new secret is listed as "secret".
	Fields []string `json:"fields"`
}

// Topic implements events.Event.
func (e ClientUpdated) Topic() events.Topic { return clientTopic("oidc_client.update", e.ClientID) }

// ClientDeleted is the event oidc_client.delete.
type ClientDeleted struct {
	ClientID string `json:"client_id"`
	Name     string `json:"name"`
}

// Topic implements events.Event.
func (e ClientDeleted) Topic() events.Topic { return clientTopic("oidc_client.delete", e.ClientID) }

// Authorized is the event oidc.authorized, published when a user signs in to a client. SessionID is the grant's id, which is also the sid of its tokens.
type Authorized struct {
	UserID    string   `json:"user_id"`
	ClientID  string   `json:"client_id"`
	SessionID string   `json:"session_id"`
	Scopes    []string `json:"scopes"`
	Resources []string `json:"resources"`
}

// Topic implements events.Event.
func (e Authorized) Topic() events.Topic { return events.ByUser("oidc.authorized", e.UserID) }

// Revoked is the event oidc.revoked: a client has ended a grant, by revoking a token or by signing out.
type Revoked struct {
	UserID    string `json:"user_id"`
	ClientID  string `json:"client_id"`
	SessionID string `json:"session_id"`
}

// Topic implements events.Event.
func (e Revoked) Topic() events.Topic { return events.AboutUser("oidc.revoked", e.UserID) }

// ConsentGranted is the event oidc.consent_granted. It lists all that the user has now allowed the client.
type ConsentGranted struct {
	UserID    string   `json:"user_id"`
	ClientID  string   `json:"client_id"`
	Scopes    []string `json:"scopes"`
	Resources []string `json:"resources"`
}

// Topic implements events.Event.
func (e ConsentGranted) Topic() events.Topic { return events.ByUser("oidc.consent_granted", e.UserID) }

// ConsentRevoked is the event oidc.consent_revoked.
type ConsentRevoked struct {
	UserID   string `json:"user_id"`
	ClientID string `json:"client_id"`
}

// Topic implements events.Event.
func (e ConsentRevoked) Topic() events.Topic {
	return events.AboutUser("oidc.consent_revoked", e.UserID)
}
