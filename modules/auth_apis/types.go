package auth_apis

import (
	"encoding/json"
	"time"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/user"
)

// LoginRequest is a request to POST /auth/login.
type LoginRequest struct {
	Body LoginRequestBody
}

// LoginRequestBody is the body of a LoginRequest.
type LoginRequestBody struct {
	Identifier    string          `json:"identifier" binding:"required" doc:"The user's username or email address." example:"ada@example.com"`
	Password      string          `json:"password" binding:"required" doc:"The user's password." example:"tulip-Harbour-47"`
	MFACode       string          `json:"mfa_code,omitempty" doc:"A code from the user's authenticator app, or a backup code. Sending it here saves the separate challenge request."`
	Remember      bool            `json:"remember,omitempty" doc:"Whether to keep the session for auth.remember_expiry instead of auth.refresh_token_expiry. The default is false."`
	DeviceToken   string          `json:"device_token,omitempty" doc:"A token of your own to store with the session, such as one for push notifications."`
	DeviceInfo    json.RawMessage `json:"device_info,omitempty" doc:"A JSON object or string that describes the device. It is stored with the session."`
	TrustedDevice string          `json:"trusted_device,omitempty" doc:"The trusted_device token from an earlier sign-in. While it is valid, no second factor is asked for."`
}

// LoginResponse is the response of every sign-in method.
type LoginResponse struct {
	Message       string        `json:"message"`
	Token         TokenResponse `json:"token"`
	User          *UserInfo     `json:"user,omitempty"`
	TrustedDevice string        `json:"trusted_device,omitempty" doc:"Returned after a challenge with trust_device, if the tenant allows trusted devices. Send it with later sign-ins to skip the second factor."`
}

// RefreshRequest is a request to POST /auth/refresh.
type RefreshRequest struct {
	Body RefreshRequestBody
}

// RefreshRequestBody is the body of a RefreshRequest.
type RefreshRequestBody struct {
	RefreshToken string `json:"refresh_token" binding:"required" doc:"The refresh token from the latest sign-in or refresh. Each refresh token can be used once." example:"REFRESH_TOKEN"`
}

// RefreshResponse is the response to a RefreshRequest.
type RefreshResponse LoginResponse

// LogoutRequest is a request to POST /auth/logout.
type LogoutRequest struct {
	Body LogoutRequestBody
}

// LogoutRequestBody is the body of a LogoutRequest.
type LogoutRequestBody struct {
	RefreshToken string `json:"refresh_token" doc:"The refresh token of the session to end. Required unless the request has a Bearer token." example:"REFRESH_TOKEN"`
	AllDevices   bool   `json:"all_devices,omitempty" doc:"Whether to end the user's other sessions too. The default is false."`
}

// LogoutResponse is the response to a LogoutRequest.
type LogoutResponse struct {
	Message string `json:"message"`
}

// TokenResponse is a pair of tokens.
type TokenResponse struct {
	AccessToken      string    `json:"access_token" doc:"A JWT to send in the Authorization header, after the word Bearer."`
	RefreshToken     string    `json:"refresh_token" doc:"A single-use token that gets a new pair of tokens from /auth/refresh."`
	TokenType        string    `json:"token_type" doc:"Always Bearer."`
	ExpiresIn        int64     `json:"expires_in" doc:"The number of seconds until the access token expires."`
	ExpiresAt        time.Time `json:"expires_at" doc:"When the access token expires."`
	RefreshExpiresAt time.Time `json:"refresh_expires_at" doc:"When the refresh token expires."`
}

// UserInfo is a user with the permissions that their roles grant.
type UserInfo struct {
	user.User
	Permissions []string `json:"permissions" doc:"The permissions that the user's roles grant. They may include wildcards, such as user.*."`
}

// ErrorResponse is the body of every error.
type ErrorResponse = http_server.ErrorResponse
