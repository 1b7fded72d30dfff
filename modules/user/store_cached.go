package user

import (
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/packed"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const selectUser = `SELECT username, email, email_verified_at, unclaimed, unvouched, self_registered, handed_over, email_changed_at, must_change_password, no_email,
	display_name, first_name, last_name, avatar_url, locale, metadata, app_metadata, status, mfa_enabled, oauth_providers, last_login_at, created_at, updated_at,
	(SELECT coalesce(string_agg(role_key, ' '), '') FROM ` + assignments + ` WHERE tenant_id = $1 AND user_id = $2)
	FROM ` + users + ` WHERE tenant_id = $1 AND id = $2`

func queryUser(tenantID, id string) (pipeline.Statement, func() (User, error)) {
	var (
		r     = userRow{TenantID: tenantID, ID: id}
		roles string
		found bool
	)
	scan := func(row pipeline.Row) error {
		err := row.Scan(&r.Username, &r.Email, &r.EmailVerifiedAt, &r.Unclaimed, &r.Unvouched, &r.SelfRegistered, &r.HandedOver, &r.EmailChangedAt, &r.MustChangePassword, &r.NoEmail,
			&r.DisplayName, &r.FirstName, &r.LastName, &r.AvatarURL, &r.Locale, &r.Metadata, &r.AppMetadata, &r.Status, &r.MFAEnabled, &r.OAuthProviders, &r.LastLoginAt, &r.CreatedAt, &r.UpdatedAt,
			&roles)
		found = err == nil
		return err
	}
	return pipeline.Statement{SQL: selectUser, Args: []any{tenantID, id}, Each: scan}, func() (User, error) {
		if !found {
			return User{}, ErrNotFound
		}
		u := r.user()
		u.Roles, u.OAuthProviders = slices.AppendSeq(u.Roles, strings.FieldsSeq(roles)), slices.Clone(u.OAuthProviders)
		slices.Sort(u.Roles)
		return u, nil
	}
}

func loadUser(tx *database.Tx, id string) (User, error) {
	return cache.Query[User](queryUser).In(tx, id)
}

var userCodec = cache.Codec[User]{
	Pack: func(w packed.Writer, u User) packed.Writer {
		return w.Flags(u.MFAEnabled, u.MustChangePassword, u.Unclaimed, u.Unvouched, u.NoEmail, u.selfRegistered, u.handedOver, u.EmailVerified).
			Texts(u.Username, u.Email, u.DisplayName, u.FirstName, u.LastName, u.AvatarURL, u.Locale, string(u.Metadata), string(u.AppMetadata), string(u.Status)).
			List(u.Roles).List(u.OAuthProviders).
			OptionalTime(u.EmailVerifiedAt).OptionalTime(u.LastLoginAt).OptionalTime(u.emailChangedAt).Time(u.CreatedAt).Time(u.UpdatedAt)
	},
	Unpack: func(tenantID, id string, r packed.Reader) (u User) {
		u.TenantID, u.ID = tenantID, id
		r.Flags(&u.MFAEnabled, &u.MustChangePassword, &u.Unclaimed, &u.Unvouched, &u.NoEmail, &u.selfRegistered, &u.handedOver, &u.EmailVerified)
		u.Username, u.Email, u.DisplayName, u.FirstName, u.LastName, u.AvatarURL, u.Locale = r.Text(), r.Text(), r.Text(), r.Text(), r.Text(), r.Text(), r.Text()
		u.Metadata, u.AppMetadata, u.Status = kit.Object(r.Text()), kit.Object(r.Text()), Status(r.Text())
		u.Roles, u.OAuthProviders = r.List(), r.List()
		u.EmailVerifiedAt, u.LastLoginAt, u.emailChangedAt, u.CreatedAt, u.UpdatedAt = r.OptionalTime(), r.OptionalTime(), r.OptionalTime(), r.Time(), r.Time()
		return u
	},
}
