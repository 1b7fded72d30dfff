package app_test

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"
	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// refuses checks an answer's status and code, and then its details, each written field:reason.
func refuses(t *testing.T, r *Response, want string) {
	t.Helper()
	got := r.Text("code")
	for _, detail := range gjson.Get(r.Body, "details").Array() {
		got += " " + detail.Get("field").String() + ":" + detail.Get("reason").String()
	}
	if got = fmt.Sprint(r.Status, " ", got); got != want {
		t.Errorf("%s\n got %s\nwant %s", r, got, want)
	}
}

func TestDetailsNameEveryBadFieldWithItsReason(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start("oauth.providers.github.client_id=id", "oauth.providers.github.client_secret=secret")
		admin, long := s.Login("admin"), strings.Repeat("x", 256)
		admin.Post("/role", J{"key": "solo", "max_users": 1, "self_assignable": true}).Want(201)
		s.AddUser("ada", "solo")
		bob := "/user/" + s.AddUser("bob").ID
		client := func(id string, more J) J {
			maps.Copy(more, J{"client_id": id, "name": "Wiki", "redirect_uris": []string{"https://wiki.example/"}})
			return more
		}
		admin.Post("/oidc/client", client("wiki", J{})).Want(201)
		const invalid = "400 VALIDATION_ERROR "
		for _, row := range []struct {
			route string
			body  J
			want  string
		}{
			{"POST /auth/register", J{}, invalid + "email:required password:required"},
			{"POST /auth/register", J{"email": "x", "username": long, "password": "short", "password_confirmation": "other", "role": "none"},
				invalid + "email:invalid username:too_long password:too_short password_confirmation:mismatch role:unknown"},
			{"POST /auth/register", J{"email": "ada@example.com", "username": "BOB", "password": Password}, "409 EMAIL_EXISTS email:taken username:taken"},
			{"POST /auth/register", J{"email": "new@example.com", "username": "bob", "password": Password}, "409 USERNAME_EXISTS username:taken"},
			{"POST /auth/register", J{"email": "ada@example.com", "password": "password123"}, "400 WEAK_PASSWORD password:too_common email:taken"},
			{"POST /auth/register", J{"email": "ada@example.com", "first_name": 7}, invalid + "first_name:invalid password:required email:taken"},
			{"POST /auth/register", J{"email": "new@example.com", "password": Password, "role": "none"}, "403 INSUFFICIENT_PERMISSIONS role:unknown"},
			{"POST /auth/register", J{"email": "new@example.com", "password": Password, "role": "admin"}, "403 INSUFFICIENT_PERMISSIONS role:not_allowed"},
			{"POST /auth/register", J{"email": "new@example.com", "password": Password, "role": "solo"}, "409 ROLE_FULL role:not_allowed"},
			{"POST /auth/login", J{"identifier": long, "device_info": 1}, invalid + "password:required identifier:too_long device_info:invalid"},
			{"POST /auth/password/forgot", J{"email": " "}, invalid + "email:required"},
			{"POST /auth/password/reset", J{"new_password": "short", "password_confirmation": "x"}, invalid + "token:required new_password:too_short password_confirmation:mismatch"},
			{"GET /auth/oauth/github?redirect_uri=https://other.example/", nil, invalid + "code_challenge:required redirect_uri:not_allowed"},
			{"PUT /me", J{"username": "ada", "metadata": 1, "avatar_url": "https://example.com/" + strings.Repeat(long, 8)}, invalid + "metadata:invalid avatar_url:too_long username:taken"},
			{"PUT /me/password", J{}, invalid + "new_password:required current_password:required"},
			{"PUT /me/password", J{"new_password": "short"}, invalid + "current_password:required new_password:too_short"},
			{"PUT /me/password", J{"current_password": Password, "new_password": Password}, "400 SAME_PASSWORD new_password:unchanged"},
			{"PUT /me/email", J{"new_email": "x"}, invalid + "new_email:invalid password:required"},
			{"PUT /me/email", J{"new_email": "ada@example.com"}, invalid + "password:required"},
			{"PUT /me/email", J{"new_email": "ada@example.com", "password": Password}, "409 EMAIL_EXISTS new_email:taken"},
			{"POST /me/access-key", J{"permissions": []string{"a b"}, "expires_at": "2001-01-01T00:00:00Z"}, invalid + "name:required permissions:invalid expires_at:invalid"},
			{"POST /auth/mfa/challenge", J{"code": long}, invalid + "mfa_token:required code:too_long"},
			{"GET /users?page=-1&page_size=101&match=like&orderby=age&keywords=1+2+3+4+5+6+7+8+9", nil,
				invalid + "page:too_small page_size:too_large match:invalid orderby:invalid keywords:too_long"},
			{"POST /user", J{"email": "ada@example.com", "username": "ada"}, "409 EMAIL_EXISTS email:taken username:taken"},
			{"POST /user", J{"email": "ada@example.com", "roles": []string{"none"}}, invalid + "roles:unknown email:taken"},
			{"POST /user", J{"email_verified": "perhaps", "status": "gone"}, invalid + "email_verified:invalid status:invalid email:required"},
			{"POST /user", J{"email": "new@example.com", "roles": []string{"solo"}}, "409 ROLE_FULL roles:not_allowed"},
			{"PUT " + bob, J{"email": "ada@example.com", "username": "ada"}, "409 EMAIL_EXISTS email:taken username:taken"},
			{"PUT " + bob, J{"email": "", "username": "bob", "roles": []string{"none"}}, invalid + "email:required roles:unknown"},
			{"PUT " + bob + "/password", J{"new_password": "short", "must_change_password": "perhaps"}, invalid + "must_change_password:invalid new_password:too_short"},
			{"POST " + bob + "/roles", J{"role": "user"}, "409 ROLE_ALREADY_ASSIGNED role:taken"},
			{"POST " + bob + "/roles", J{"role": "none"}, "404 NOT_FOUND role:unknown"},
			{"POST " + bob + "/roles", J{"role": "solo"}, "409 ROLE_FULL role:not_allowed"},
			{"POST " + bob + "/reset-access", J{"email": "ada@example.com"}, "409 EMAIL_EXISTS email:taken"},
			{"POST /role", J{"key": "solo"}, "409 ALREADY_EXISTS key:taken"},
			{"POST /role", J{"key": "solo", "max_users": -1}, invalid + "max_users:too_small key:taken"},
			{"POST /role", J{"name": long, "permissions": []string{"a b"}}, invalid + "key:required name:too_long permissions:invalid"},
			{"POST /role", J{"key": long}, invalid + "key:too_long"},
			{"PUT /role/solo", J{"max_users": "many", "description": long}, invalid + "max_users:invalid description:too_long"},
			{"POST /tenant", J{"id": "default", "admin": J{"email": "a@example.com", "password": Password}}, "409 ALREADY_EXISTS id:taken"},
			{"POST /tenant", J{"id": "default", "admin": J{"email": "a@example.com", "password": "short"}}, "400 WEAK_PASSWORD admin.password:too_short id:taken"},
			{"POST /tenant", J{"id": long, "admin": J{"email": "x"}}, invalid + "admin.password:required id:too_long admin.email:invalid"},
			{"POST /tenant", J{"id": "A B"}, invalid + "admin:required id:invalid"},
			{"PUT /tenant/default", J{"name": 7, "status": "disabled"}, invalid + "name:invalid status:not_allowed"},
			{"POST /oidc/client", client("wiki", J{}), "409 ALREADY_EXISTS client_id:taken"},
			{"POST /oidc/client", J{"client_id": "wiki", "roles": []string{"none"}}, invalid + "name:required redirect_uris:required roles:unknown client_id:taken"},
			{"POST /oidc/client", client(long, J{"public": "perhaps"}), invalid + "public:invalid client_id:too_long"},
			{"PUT /oidc/client/wiki", J{"first_party": "perhaps", "public": true}, invalid + "first_party:invalid public:not_allowed"},
		} {
			method, path, _ := strings.Cut(row.route, " ")
			var body any
			if method != http.MethodGet {
				body = row.body
			}
			refuses(t, admin.Do(method, path, body), row.want)
		}
		schemas := s.Get("//openapi.json").OK()
		Contains(t, schemas.Text("components.schemas.Detail.required"), "reason")
		Contains(t, schemas.Text("components.schemas.Detail.properties.reason.description"), "taken")
	})
}

func TestDetailsTellNobodyWhoHasAnAccount(t *testing.T) {
	t.Parallel()
	mistakes := map[string]J{
		"400 WEAK_PASSWORD password:too_short":      {"password": "short"},
		"400 VALIDATION_ERROR first_name:invalid":   {"password": Password, "first_name": 7},
		"403 INSUFFICIENT_PERMISSIONS role:unknown": {"password": Password, "role": "none"},
	}
	register := func(s *Server, more J) *Response {
		body := J{"email": "ada@example.com", "username": "ada"}
		maps.Copy(body, more)
		return s.Post("/auth/register", body)
	}
	for _, later := range []string{"false", "true"} {
		s := SQLite(t).Start("account.conceal_existing_email=true", "account.create_after_verification="+later)
		s.AddUser("ada")
		for want, body := range mistakes {
			refuses(t, register(s, body), want)
		}
		register(s, J{"password": Password}).Want(201)
	}

	s := SQLite(t).Start("account.registration=false")
	s.AddUser("ada")
	refuses(t, register(s, J{"first_name": 7, "role": "none"}), "400 VALIDATION_ERROR first_name:invalid")

	s = SQLite(t).Start()
	s.AddUser("ada")
	s.Login("admin").Put("/role/user", J{"max_users": 1}).OK()
	refuses(t, register(s, J{"password": "short"}), "400 WEAK_PASSWORD password:too_short")
	refuses(t, register(s, J{"password": Password, "role": "none"}), "403 INSUFFICIENT_PERMISSIONS role:unknown")

	// An application's hook stands before everything that the tenant's data decides.
	env := SQLite(t)
	s = env.StartWith(fx.Invoke(func(users *user.UserManager) {
		users.BeforeRegister(0, func(_ context.Context, a user.Applicant) error {
			switch a.User.LastName {
			case "Invited":
				return nil
			case "Barred":
				return kit.ErrForbidden.About("last_name", kit.ReasonNotAllowed)
			}
			return kit.Invalid("last_name", "is not on the list")
		})
	}))
	s.AddUser("ada")
	refuses(t, register(s, J{"password": Password, "role": "none"}), "400 VALIDATION_ERROR last_name:invalid")
	refuses(t, register(s, J{"password": Password, "first_name": 7}), "400 VALIDATION_ERROR first_name:invalid")
	refuses(t, register(s, J{"password": Password, "last_name": "Barred"}), "403 INSUFFICIENT_PERMISSIONS last_name:not_allowed")
	refuses(t, register(s, J{"password": Password, "last_name": "Invited"}), "409 EMAIL_EXISTS email:taken username:taken")

	// So does an administrator's right to make the change.
	admin := s.Login("admin")
	admin.Post("/role", J{"key": "desk", "permissions": []string{"user.create", "user.update"}}).Want(201)
	s.AddUser("clerk", "desk")
	clerk, taken := s.Login("clerk"), J{"email": "ada@example.com", "status": "gone"}
	refuses(t, clerk.Post("/user", taken), "400 VALIDATION_ERROR status:invalid email:taken")
	refuses(t, clerk.Put("/user/"+admin.UserID, taken), "400 VALIDATION_ERROR status:invalid")
	bob := "/user/" + s.AddUser("bob").ID
	refuses(t, clerk.Put(bob, taken), "400 VALIDATION_ERROR status:invalid email:taken")
	env.Advance(16 * time.Minute)
	clerk = s.SessionOf(s.Refresh(clerk.RefreshToken)) // It is no longer fresh, and may change no address.
	refuses(t, clerk.Put(bob, taken), "400 VALIDATION_ERROR status:invalid")
	s.Login("admin").Put("/role/user", J{"permissions": []string{"wiki.read"}}).OK()
	refuses(t, clerk.Post("/user", taken), "400 VALIDATION_ERROR status:invalid")
}

func TestDetailsTellAStaleSessionNoMoreThanARightRequestWould(t *testing.T) {
	t.Parallel()
	stale := SQLite(t).Start("auth.strict_reauth=true").Login("admin")
	admin := stale.With("X-Reauth-Token", stale.Post("/auth/reauth", J{"password": Password}).OK().Text("reauth_token"))
	client := J{"client_id": "shop", "name": "Shop", "redirect_uris": []string{"https://shop.example.com/back"}}
	admin.Post("/oidc/client", client).Want(201)
	client["name"], client["roles"] = 7, []string{"none"}
	refuses(t, admin.Post("/tenant", J{"id": "default"}), "400 VALIDATION_ERROR admin:required id:taken")
	refuses(t, admin.Put("/oidc/client/shop", client), "400 VALIDATION_ERROR name:invalid roles:unknown")

	refuses(t, stale.Post("/tenant", J{"id": "default"}), "400 VALIDATION_ERROR admin:required")
	refuses(t, stale.Post("/oidc/client", client), "400 VALIDATION_ERROR name:invalid")
	refuses(t, stale.Put("/oidc/client/shop", client), "400 VALIDATION_ERROR name:invalid")
}
