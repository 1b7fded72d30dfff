package auth

import (
	"encoding/json"
	"time"

	"github.com/latchkey/latchkey/modules/events"
)

// LoggedIn is the event user.logged_in.
type LoggedIn struct {
	UserID    string   `json:"user_id"`
	SessionID string   `json:"session_id"`
	AMR       []string `json:"amr"`
	// DeviceInfo is left out if it is larger than 512 bytes.
	DeviceInfo json.RawMessage `json:"device_info,omitempty" personal:"true"`
	// AccessKeyID is set if an access key opened the session.
	AccessKeyID string `json:"access_key_id,omitempty"`
	// NewPlace is true if the user has signed in before, but not recently from this IP address.
	NewPlace bool `json:"new_place,omitempty"`
}

// Topic implements events.Event.
func (e LoggedIn) Topic() events.Topic {
	return withKey(events.ByUser("user.logged_in", e.UserID), e.AccessKeyID)
}

func withKey(topic events.Topic, accessKeyID string) events.Topic {
	topic.AccessKeyID = accessKeyID
	return topic
}

// LoginFailed is the event user.login_failed. It omits the identifier that was typed, because users sometimes type their password there.
type LoginFailed struct {
	// UserID is empty if no user has the identifier.
	UserID string `json:"user_id"`
	// Reason is the code of the error.
	Reason string `json:"reason"`
	// Method is the authentication method that was tried, as an amr value. For "key", AccessKeyID identifies the key, if it exists.
	Method      string `json:"method,omitempty"`
	AccessKeyID string `json:"access_key_id,omitempty"`
}

// Topic implements events.Event.
func (e LoginFailed) Topic() events.Topic {
	return withKey(events.AboutUser("user.login_failed", e.UserID), e.AccessKeyID)
}

// Reauthenticated is the event user.reauthenticated.
type Reauthenticated struct {
	UserID    string   `json:"user_id"`
	SessionID string   `json:"session_id"`
	AMR       []string `json:"amr"`
}

// Topic implements events.Event.
func (e Reauthenticated) Topic() events.Topic { return events.ByUser("user.reauthenticated", e.UserID) }

// Locked is the event user.locked.
type Locked struct {
	UserID string    `json:"user_id"`
	Until  time.Time `json:"until"`
	// ByCodes is true if wrong codes caused the lockout, and false if wrong passwords did.
	ByCodes bool `json:"by_codes"`
}

// Topic implements events.Event.
func (e Locked) Topic() events.Topic { return events.AboutUser("user.locked", e.UserID) }

// Unlocked is the event user.unlocked.
type Unlocked struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e Unlocked) Topic() events.Topic { return events.AboutUser("user.unlocked", e.UserID) }

// LoggedOut is the event user.logged_out.
type LoggedOut struct {
	UserID string `json:"user_id"`
	// SessionID is empty if AllDevices is true.
	SessionID  string `json:"session_id,omitempty"`
	AllDevices bool   `json:"all_devices"`
	// ImpersonatorID is set if an administrator has stopped impersonating the user.
	ImpersonatorID string `json:"impersonator_id,omitempty"`
}

// Topic implements events.Event.
func (e LoggedOut) Topic() events.Topic {
	topic := events.ByUser("user.logged_out", e.UserID)
	topic.ImpersonatorID = e.ImpersonatorID
	return topic
}

// ReuseDetected is the event session.reuse_detected: a refresh token was used a second time, so its session was ended.
type ReuseDetected struct {
	UserID    string `json:"user_id"`
	SessionID string `json:"session_id"`
}

// Topic implements events.Event.
func (e ReuseDetected) Topic() events.Topic {
	return events.AboutUser("session.reuse_detected", e.UserID)
}
