package auth_apis

import (
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func (m *AuthAPIs) login(call *http_server.Call, request *LoginRequest) (LoginResponse, error) {
	ctx := rules.WithDevice(call.Context(), func() rules.Device { return rules.Device{Trust: strings.Fields(request.Body.TrustedDevice)} })
	return SignedIn(m.Params().Auth.Login(ctx, request.Body.login(call.TenantID)))
}

func checkLogin(call *http_server.Call, request *LoginRequest) kit.FieldErrors {
	return request.Body.login(call.TenantID).Check()
}

func (b LoginRequestBody) login(tenantID string) auth.Login {
	return auth.Login{
		TenantID: tenantID, Identifier: b.Identifier, Password: b.Password, MFACode: b.MFACode,
		Device: auth.Device{Remember: b.Remember, Token: b.DeviceToken, Info: b.DeviceInfo},
	}
}

// SignedIn converts the result of any sign-in method into the common sign-in response.
func SignedIn(grant *auth.Grant, err error) (LoginResponse, error) {
	if err != nil {
		return LoginResponse{}, err
	}
	return answer("Login successful", grant), nil
}

func (m *AuthAPIs) refresh(call *http_server.Call, request *RefreshRequest) (RefreshResponse, error) {
	grant, err := m.Params().Auth.Refresh(call.Context(), call.TenantID, request.Body.RefreshToken)
	if err != nil {
		return RefreshResponse{}, err
	}
	return RefreshResponse(answer("Token refreshed successfully", grant)), nil
}

func answer(message string, grant *auth.Grant) LoginResponse {
	return LoginResponse{
		Message: message,
		Token: TokenResponse{
			AccessToken: grant.AccessToken, RefreshToken: grant.RefreshToken, TokenType: "Bearer",
			ExpiresIn: int64(grant.ExpiresIn / time.Second), ExpiresAt: grant.ExpiresAt, RefreshExpiresAt: grant.RefreshExpiresAt,
		},
		User: &UserInfo{User: grant.User, Permissions: grant.Permissions},
	}
}

func (m *AuthAPIs) logout(call *http_server.Call, request *LogoutRequest) (LogoutResponse, error) {
	in := auth.Logout{
		TenantID: call.TenantID, RefreshToken: request.Body.RefreshToken, AccessToken: call.Bearer(), AllDevices: request.Body.AllDevices,
	}
	if in.RefreshToken == "" {
		if in.AccessToken == "" {
			return LogoutResponse{}, kit.Invalid("refresh_token", "is required, unless a Bearer token is sent")
		}
		if err := m.Params().HTTPServer.RequireTenantHeader(call); err != nil {
			return LogoutResponse{}, err
		}
	}
	return LogoutResponse{Message: "Logged out successfully"}, m.Params().Auth.Logout(call.Context(), in)
}
