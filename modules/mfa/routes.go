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
		http_server.Handle(server, own("setup", "setUpMFA", "Start setting up an authenticator", http_server.Fresh), m.begin),
		http_server.Handle(server, own("verify", "confirmMFA", "Turn a new authenticator on", http_server.SignedIn), m.verify),
		http_server.Handle(server, own("disable", "disableMFA", "Turn the second factor off", http_server.SignedIn), m.disable),
		http_server.Handle(server, own("enable", "enableMFA", "Turn the second factor on again", http_server.SignedIn), m.enable),
		http_server.Handle(server, own("backup-codes", "replaceBackupCodes", "Replace the backup codes", http_server.SignedIn), m.replaceCodes),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/auth/mfa/backup-codes", ID: "countBackupCodes", Yields: true, Access: http_server.SignedIn,
			Summary: "Count your unused backup codes",
		}, m.countCodes),
		http_server.Handle(server, answer("challenge", "answerChallenge", "Finish signing in with a code"), m.answer),
		http_server.Handle(server, answer("recovery", "answerWithBackupCode", "Finish signing in with a backup code"), m.recover),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodDelete, Path: "/user/:id/mfa", ID: "resetUserMFA", Access: http_server.Permission("user.update"),
			Summary: "Remove a user's second factor", Errors: []*kit.Error{user.ErrNotFound, kit.ErrReauthRequired},
		}, m.reset),
	)
}

type setupRequest struct {
	Body struct {
		Code string `json:"code" binding:"max=64" doc:"Required where a factor is on"`
	}
}

func (m *MFA) begin(call *http_server.Call, request *setupRequest) (Enrolment, error) {
	return m.Begin(call.Context(), call.Principal, request.Body.Code)
}

type codeRequest struct {
	Body struct {
		Code string `json:"code" binding:"required,max=64"`
	}
}

type backupCodesResponse struct {
	Message     string                   `json:"message"`
	BackupCodes []string                 `json:"backup_codes"`
	Token       *auth_apis.TokenResponse `json:"token,omitempty" doc:"Where a set-up token turned the factor on, the tokens of the sign-in that was waiting for it"`
	User        *auth_apis.UserInfo      `json:"user,omitempty" doc:"With token"`
}

const keepCodes = "Keep these backup codes; they are not shown again"

func (m *MFA) verify(call *http_server.Call, request *codeRequest) (backupCodesResponse, error) {
	codes, waiting, err := m.confirm(call.Context(), call.Principal, request.Body.Code)
	response := backupCodesResponse{Message: keepCodes, BackupCodes: codes}
	if err == nil && waiting != nil {
		// The factor is on whatever becomes of the sign-in, and the codes must not be lost. The next sign-in meets any refusal again.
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
	Remaining int `json:"remaining" doc:"It is 0 while the factor is off"`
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
		Code string `json:"code" binding:"max=64" doc:"Required unless the factor is already on"`
	}
}

func (m *MFA) enable(call *http_server.Call, request *enableRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The second factor is on"}, m.Enable(call.Context(), call.Principal, request.Body.Code)
}

type challengeRequest struct {
	Body struct {
		Token string `json:"mfa_token" binding:"required"`
		Trust bool   `json:"trust_device" doc:"Ask for trusted_device, with which this device skips the code for the tenant's trust_device_for"`
		Code  string `json:"code" binding:"required,max=64"`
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
		Token string `json:"mfa_token" binding:"required"`
		Trust bool   `json:"trust_device" doc:"Ask for trusted_device, with which this device skips the code for the tenant's trust_device_for"`
		Code  string `json:"backup_code" binding:"required,max=64"`
	}
}

func (m *MFA) recover(call *http_server.Call, request *recoveryRequest) (auth_apis.LoginResponse, error) {
	return m.answerBy(call, request.Body.Token, request.Body.Code, request.Body.Trust)
}

type resetRequest struct {
	ID string `path:"id"`
}

func (m *MFA) reset(call *http_server.Call, request *resetRequest) (http_server.Message, error) {
	return http_server.Message{Message: "The user's second factor has been removed"}, m.Reset(call.Context(), call.TenantID, request.ID)
}
