package auth_apis

import (
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

type sessionResponse struct {
	Session auth.Session `json:"session"`
}

func (m *AuthAPIs) session(call *http_server.Call, _ *http_server.Empty) (sessionResponse, error) {
	session, err := m.Params().Auth.Session(call.Context(), call.Principal)
	return sessionResponse{Session: session}, err
}

func (m *AuthAPIs) listSessions(call *http_server.Call, page *kit.Page) (auth.SessionList, error) {
	return m.Params().Auth.Sessions(call.Context(), call.TenantID, call.Principal.UserID, *page)
}

type sessionRequest struct {
	ID string `path:"id" doc:"The session's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

func (m *AuthAPIs) endSession(call *http_server.Call, request *sessionRequest) (http_server.Message, error) {
	err := m.Params().Auth.EndSession(call.Context(), call.TenantID, call.Principal.UserID, request.ID)
	return http_server.Message{Message: "The session has ended"}, err
}

func (m *AuthAPIs) endOtherSessions(call *http_server.Call, _ *http_server.Empty) (http_server.Message, error) {
	return http_server.Message{Message: "Your other sessions have ended"}, m.Params().Auth.EndOtherSessions(call.Context(), call.Principal)
}

func (m *AuthAPIs) revoke(call *http_server.Call, _ *http_server.Empty) (http_server.Message, error) {
	err := m.Params().Auth.EndSessions(call.Context(), call.TenantID, call.Principal.UserID)
	return http_server.Message{Message: "All sessions have ended"}, err
}

type reauthRequest struct {
	Body struct {
		Password string `json:"password" binding:"required" doc:"Your current password." example:"tulip-Harbour-47"`
		MFACode  string `json:"mfa_code" binding:"max=64" doc:"A code from your authenticator app, or a backup code. Required if you have set up an authenticator app."`
	}
}

func (m *AuthAPIs) reauthenticate(call *http_server.Call, request *reauthRequest) (auth.Reauth, error) {
	return m.Params().Auth.ReauthenticateByPassword(call.Context(), call.Principal, request.Body.Password, request.Body.MFACode)
}
