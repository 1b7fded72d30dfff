package auth_apis

import (
	"errors"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/user"
)

type meResponse struct {
	User UserInfo `json:"user"`
}

func (m *AuthAPIs) me(call *http_server.Call, _ *http_server.Empty) (meResponse, error) {
	u, err := m.Params().Users.Get(call.Context(), call.TenantID, call.Principal.UserID)
	if errors.Is(err, user.ErrNotFound) {
		err = auth.ErrSessionNotFound
	}
	u.Roles = call.Principal.Roles // An access key with limited permissions has no roles.
	return meResponse{User: UserInfo{User: u, Permissions: call.Principal.Permissions}}, err
}

// WriteJSON implements traffic.SelfEncoder. TestMeIsEncodedAsByTheLibrary fails if a field is missing here.
func (r *meResponse) WriteJSON(j *traffic.JSON) {
	u := &r.User
	j.Text(`{"user":{"id":`, u.ID)
	j.Text(`,"tenant_id":`, u.TenantID)
	j.Text(`,"username":`, u.Username)
	j.Text(`,"email":`, u.Email)
	j.Bool(`,"email_verified":`, u.EmailVerified)
	j.Time(`,"email_verified_at":`, u.EmailVerifiedAt)
	j.Text(`,"display_name":`, u.DisplayName)
	j.Text(`,"first_name":`, u.FirstName)
	j.Text(`,"last_name":`, u.LastName)
	j.Text(`,"avatar_url":`, u.AvatarURL)
	j.Text(`,"locale":`, u.Locale)
	j.Object(`,"metadata":`, u.Metadata)
	j.Object(`,"app_metadata":`, u.AppMetadata)
	j.Texts(`,"roles":`, u.Roles)
	j.Text(`,"status":`, string(u.Status))
	j.Bool(`,"mfa_enabled":`, u.MFAEnabled)
	j.Bool(`,"must_change_password":`, u.MustChangePassword)
	j.Texts(`,"oauth_providers":`, u.OAuthProviders)
	j.Time(`,"last_login_at":`, u.LastLoginAt)
	j.Time(`,"created_at":`, &u.CreatedAt)
	j.Time(`,"updated_at":`, &u.UpdatedAt)
	if u.Lock != nil {
		j.Time(`,"locked_until":`, u.Lock.Until)
	}
	j.Texts(`,"permissions":`, u.Permissions)
	j.Raw("}}")
}
