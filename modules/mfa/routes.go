package mfa

import (
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/auth_apis"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

func (m *MFA) addRoutes() error {
	server := m.Params().HTTPServer
	own := func(name, id, summary string, access http_server.Access) http_server.Route {
		return http_server.Route{
			Method: http.MethodPost, Path: "/auth/mfa/" + name, ID: id, Summary: summary, Access: access, Rate: http_server.RateLogin,
			Errors: []*kit.Error{auth.ErrInvalidMFACode, auth.ErrAccountLocked, user.ErrKeyOnOwner, user.ErrUnclaimed, user.ErrLastCredential, kit.ErrReauthRequired},
		}
	}
	answer := func(name, id, summary string) http_server.Route {
		route := own(name, id, summary, http_server.Public)
		route.OwnTenant, route.Errors = true, auth.SignInErrors(auth.ErrInvalidMFACode, errBadChallenge, errExpiredChallenge, kit.ErrTenantMismatch)
		return route
	}
	return errors.Join(
		http_server.Handle(server, own("setup", "setUpMFA", "Start setting up an authenticator app", http_server.Fresh), m.begin),
		http_server.Handle(server, own("verify", "confirmMFA", "Confirm a new authenticator app", http_server.SignedIn), m.verify),
		http_server.Handle(server, own("disable", "disableMFA", "Turn off two-factor authentication", http_server.SignedIn), m.disable),
		http_server.Handle(server, own("enable", "enableMFA", "Turn two-factor authentication back on", http_server.SignedIn), m.enable),
		http_server.Handle(server, own("backup-codes", "replaceBackupCodes", "Replace your backup codes", http_server.SignedIn), m.replaceCodes),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/auth/mfa/backup-codes", ID: "countBackupCodes", Yields: true, Access: http_server.SignedIn,
			Summary: "Count your unused backup codes",
		}, m.countCodes),
		http_server.Handle(server, answer("challenge", "answerChallenge", "Finish signing in with an authenticator code"), m.answer),
		http_server.Handle(server, answer("recovery", "answerWithBackupCode", "Finish signing in with a backup code"), m.recover),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id/mfa", ID: "resetUserMFA", Access: http_server.Permission("user.update"),
			Summary: "Reset a user's two-factor authentication", Errors: []*kit.Error{user.ErrNotFound, kit.ErrReauthRequired},
		}, m.reset),
	)
}

type setupRequest struct {
	Body struct {
		Code string `json:"code" binding:"max=64" doc:"A code from the current authenticator app, or a backup code. Required only if two-factor authentication is already on." example:"123456"`
	}
}

func (m *MFA) begin(call *http_server.Call, request *setupRequest) (Enrolment, error) {
	return m.Begin(call.Context(), call.Principal, request.Body.Code)
}

type codeRequest struct {
	Body struct {
		Code string `json:"code" binding:"required,max=64" doc:"A code from the authenticator app. A backup code also works, except when confirming a new authenticator." example:"123456"`
	}
}

type backupCodesResponse struct {
	Message     string                   `json:"message"`
	BackupCodes []string                 `json:"backup_codes" doc:"Ten backup codes, each of which works once. They are not shown again."`
	Token       *auth_apis.TokenResponse `json:"token,omitempty" doc:"The new session's tokens. Present only if the request used a set-up token, whose sign-in is now complete."`
	User        *auth_apis.UserInfo      `json:"user,omitempty" doc:"The signed-in user. Present only together with token."`
}

const keepCodes = "Keep these backup codes; they are not shown again"

func (m *MFA) verify(call *http_server.Call, request *codeRequest) (backupCodesResponse, error) {
	codes, waiting, err := m.confirm(call.Context(), call.Principal, request.Body.Code)
	response := backupCodesResponse{Message: keepCodes, BackupCodes: codes}
	if err == nil && waiting != nil {
		// The factor stays on even if the sign-in is refused, and the backup codes must not be lost. The next sign-in will report that refusal again.
		if answer, err := auth_apis.SignedIn(m.signIn(rules.AsNobody(call.Context()), *waiting, request.Body.Code)); err == nil {
			response.Token, response.User = &answer.Token, answer.User
		}
	}
	return response, err
}

func (m *MFA) replaceCodes(call *http_server.Call, request *codeRequest) (backupCodesResponse, error) {
	codes, err := m.ReplaceBackupCodes(call.Context(), call.Principal, request.Body.Code)
	return backupCodesResponse{Message: keepCodes, BackupCodes: codes}, err
}

type backupCodeCountResponse struct {
	Remaining int `json:"remaining" doc:"How many backup codes are unused. It is 0 while two-factor authentication is off."`
}

func (m *MFA) countCodes(call *http_server.Call, _ *http_server.Empty) (backupCodeCountResponse, error) {
	left, err := m.backupCodesLeft(call.Context(), call.TenantID, call.Principal.UserID)
	return backupCodeCountResponse{Remaining: left}, err
}

func (m *MFA) disable(call *http_server.Call, request *codeRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The second factor is off"}, m.Disable(call.Context(), call.Principal, request.Body.Code)
}

type enableRequest struct {
	Body struct {
		Code string `json:"code" binding:"max=64" doc:"A code from the authenticator app, not a backup code. Required unless two-factor authentication is already on." example:"123456"`
	}
}

func (m *MFA) enable(call *http_server.Call, request *enableRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The second factor is on"}, m.Enable(call.Context(), call.Principal, request.Body.Code)
}

type challengeRequest struct {
	Body struct {
		Token string `json:"mfa_token" binding:"required" doc:"The mfa_token from the sign-in's MFA_REQUIRED error. It is valid for five minutes." example:"MFA_TOKEN"`
		Trust bool   `json:"trust_device" doc:"Ask for a trusted_device token, which lets this device skip the code for the tenant's trust_device_for. The default is false."`
		Code  string `json:"code" binding:"required,max=64" doc:"A code from the authenticator app, or a backup code." example:"123456"`
	}
}

func (m *MFA) answer(call *http_server.Call, request *challengeRequest) (auth_apis.LoginResponse, error) {
	return m.answerBy(call, request.Body.Token, request.Body.Code, request.Body.Trust)
}

func (m *MFA) answerBy(call *http_server.Call, token, code string, trust bool) (auth_apis.LoginResponse, error) {
	grant, err := m.Answer(call.Context(), call.TenantID, token, code)
	answer, err := auth_apis.SignedIn(grant, err)
	if err == nil && trust {
		answer.TrustedDevice = m.trust(call.Context(), grant)
	}
	return answer, err
}

type recoveryRequest struct {
	Body struct {
		Token string `json:"mfa_token" binding:"required" doc:"The mfa_token from the sign-in's MFA_REQUIRED error. It is valid for five minutes." example:"MFA_TOKEN"`
		Trust bool   `json:"trust_device" doc:"Ask for a trusted_device token, which lets this device skip the code for the tenant's trust_device_for. The default is false."`
		Code  string `json:"backup_code" binding:"required,max=64" doc:"One of the user's unused backup codes." example:"BACKUP_CODE"`
	}
}

func (m *MFA) recover(call *http_server.Call, request *recoveryRequest) (auth_apis.LoginResponse, error) {
	return m.answerBy(call, request.Body.Token, request.Body.Code, request.Body.Trust)
}

type resetRequest struct {
	ID string `path:"id" doc:"The user's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

func (m *MFA) reset(call *http_server.Call, request *resetRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The user's second factor has been removed"}, m.Reset(call.Context(), call.TenantID, request.ID)
}
