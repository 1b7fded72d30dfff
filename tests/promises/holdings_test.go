package promises

import (
	"encoding/json"
	"net/url"
	"time"
)

// holdings is what people, browsers and programs had in their hands when a
// database was recorded. Later releases add fields to it, and rename none.
type holdings struct {
	// At is the application's time. The checks set the clock just after it, so nothing expires with the years.
	At       time.Time
	Password string
	// Users holds ids by name. Each has the address name@example.com.
	Users    map[string]string
	Sessions map[string]tokens
	// SpentRefreshToken is the one before that of the session "refreshed".
	SpentRefreshToken string
	Factors           map[string]factor
	Challenges        []string
	AccessKeys        map[string]string
	Passkey           heldPasskey
	// Links holds mailed links by purpose.
	Links map[string]string
	// Callback is what a provider was about to send a browser back with, and Code what an app had been given.
	Callback url.Values
	Code     string
	Browsers []browser
	// QueuedWebhook and FailedMail are ids of jobs.
	QueuedWebhook, FailedMail string
	Answers                   []answer
	// OIDC is nil for a release that had no OpenID Connect provider.
	OIDC *heldByClients `json:",omitempty"`
}

// heldByClients is what olga's browser and the client "wiki" had.
type heldByClients struct {
	Secret, PreviousSecret string
	Cookie                 string
	Grant                  tokens
	// Code had not been redeemed, and the device was waiting for an answer.
	Code, DeviceCode, UserCode string
	// Revoked is a token of the client's own.
	Revoked string
}

type tokens struct{ Access, Refresh string }

type factor struct {
	Secret string
	// The first of the backup codes has been used.
	Backup []string
}

type heldPasskey struct {
	Seed, Handle string
	// Options are those of a sign-in that had begun.
	Options string
}

// browser holds three Cookie headers, under the settings that decide cookies' names.
type browser struct {
	Settings                     []string
	Session, Challenge, Provider string
	// FormToken is from a page that was open, and Callback goes with Provider.
	FormToken string
	Callback  url.Values
}

// answer is what the release answered to a GET in one of the sessions.
type answer struct {
	Session, Path string
	Body          json.RawMessage
}
