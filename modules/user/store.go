package user

import (
	"cmp"
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	users       = "lk_users"
	assignments = "lk_user_roles"
	firstAdmins = "lk_first_admins"
)

type userRow struct {
	TenantID           string
	ID                 string
	Username           string
	UsernameKey        *string
	Email              string
	EmailKey           string
	EmailVerifiedAt    *time.Time
	Unclaimed          bool
	Unvouched          bool
	SelfRegistered     bool
	HandedOver         bool
	EmailChangedAt     *time.Time
	PasswordHash       string
	CredentialVersion  int64
	MustChangePassword bool
	NoEmail            bool
	DisplayName        string
	FirstName          string
	LastName           string
	AvatarURL          string
	Locale             string
	Metadata           string
	AppMetadata        string
	Status             string
	MFAEnabled         bool                  `gorm:"column:mfa_enabled"`
	OAuthProviders     database.List[string] `gorm:"column:oauth_providers"`
	LastLoginAt        *time.Time
	CreatedAt          time.Time
	UpdatedAt          time.Time
}

func rowOf(u User) userRow {
	row := userRow{
		TenantID: u.TenantID, ID: u.ID, Username: u.Username, Email: u.Email, EmailKey: ident.Key(u.Email),
		EmailVerifiedAt: u.EmailVerifiedAt, DisplayName: u.DisplayName, FirstName: u.FirstName, LastName: u.LastName,
		AvatarURL: u.AvatarURL, Locale: u.Locale, Metadata: string(u.Metadata), AppMetadata: string(u.AppMetadata), Status: string(u.Status),
		Unclaimed: u.Unclaimed, Unvouched: u.Unvouched, MFAEnabled: u.MFAEnabled, OAuthProviders: u.OAuthProviders, MustChangePassword: u.MustChangePassword, NoEmail: u.NoEmail,
		SelfRegistered: u.selfRegistered, HandedOver: u.handedOver, EmailChangedAt: u.emailChangedAt, LastLoginAt: u.LastLoginAt, CreatedAt: u.CreatedAt, UpdatedAt: u.UpdatedAt,
	}
	if u.Username != "" {
		row.UsernameKey = new(ident.Key(u.Username))
	}
	return row
}

func (r userRow) user() User {
	return User{
		TenantID: r.TenantID, ID: r.ID, Username: r.Username, Email: r.Email,
		EmailVerified: r.EmailVerifiedAt != nil, EmailVerifiedAt: r.EmailVerifiedAt,
		DisplayName: r.DisplayName, FirstName: r.FirstName, LastName: r.LastName, AvatarURL: r.AvatarURL, Locale: r.Locale,
		Metadata: kit.Object(r.Metadata), AppMetadata: kit.Object(r.AppMetadata), Roles: []string{}, Status: Status(r.Status),
		Unclaimed: r.Unclaimed, Unvouched: r.Unvouched, MFAEnabled: r.MFAEnabled, OAuthProviders: r.OAuthProviders, MustChangePassword: r.MustChangePassword, NoEmail: r.NoEmail,
		selfRegistered: r.SelfRegistered, handedOver: r.HandedOver, emailChangedAt: r.EmailChangedAt, LastLoginAt: r.LastLoginAt, CreatedAt: r.CreatedAt, UpdatedAt: r.UpdatedAt,
	}
}

func byID(tx *database.Tx, id string) *gorm.DB { return tx.Table(users).Where("id = ?", id) }

// mustMatch turns a statement that found no user into ErrNotFound.
func mustMatch(result *gorm.DB) error { return database.OrMissing(result, ErrNotFound) }

// column is a column name, which must never come from a client.
type column string

func keyColumn(identifier string) column {
	if ident.IsEmail(identifier) {
		return "email_key"
	}
	return "username_key"
}

func findCredential(tx *database.Tx, by column, value string) (c Credential, err error) {
	err = pipeline.In(tx).Run(pipeline.Statement{
		SQL: "SELECT id, password_hash, credential_version FROM " + users + " WHERE tenant_id = $1 AND " + string(by) + " = $2", Args: []any{tx.TenantID(), value},
		Each: func(row pipeline.Row) error { return row.Scan(&c.UserID, &c.hash, &c.Version) },
	})
	return c, err
}

// errTakenMeanwhile means that another user has the id, the email address or the username.
var errTakenMeanwhile = errors.New("the user's id or one of their names is taken")

const (
	intoUsers = "INSERT INTO " + users + ` (tenant_id, id, username, username_key, email, email_key, email_verified_at, unclaimed, unvouched, self_registered, handed_over,
		email_changed_at, password_hash, credential_version, must_change_password, no_email, display_name, first_name, last_name, avatar_url, locale, metadata, app_metadata,
		status, mfa_enabled, oauth_providers, last_login_at, created_at, updated_at) `
	userValues = "$1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21, $22, $23, $24, $25, $26, $27, $28, $29"
	emailFree  = " WHERE NOT EXISTS (SELECT 1 FROM " + users + " WHERE tenant_id = $1 AND email_key = $6)"
	nameFree   = " AND NOT EXISTS (SELECT 1 FROM " + users + " WHERE tenant_id = $1 AND username_key = $4)"
)

// insertUser checks for a taken name itself if lookFirst is set. The unique index would wait for whoever has
// locked the other user's row, who may in turn be waiting for the RBAC lock.
func insertUser(tx *database.Tx, u User, passwordHash string, lookFirst bool) error {
	source := "VALUES (" + userValues + ")"
	if lookFirst {
		if source = "SELECT " + userValues + emailFree; u.Username != "" {
			source += nameFree
		}
	}
	var inserted int64
	r := rowOf(u)
	err := pipeline.In(tx).Run(pipeline.Statement{
		SQL: intoUsers + source + " ON CONFLICT DO NOTHING",
		Args: []any{
			r.TenantID, r.ID, r.Username, r.UsernameKey, r.Email, r.EmailKey, r.EmailVerifiedAt, r.Unclaimed, r.Unvouched, r.SelfRegistered, r.HandedOver,
			r.EmailChangedAt, passwordHash, FirstCredential, r.MustChangePassword, r.NoEmail, r.DisplayName, r.FirstName, r.LastName, r.AvatarURL, r.Locale, r.Metadata, r.AppMetadata,
			r.Status, r.MFAEnabled, r.OAuthProviders, r.LastLoginAt, r.CreatedAt, r.UpdatedAt,
		},
		Changed: &inserted,
	})
	if err != nil || inserted == 0 {
		return cmp.Or(err, errTakenMeanwhile)
	}
	return insertTerms(tx, u)
}

// updateUser writes only the columns that an update can change, so that it cannot undo a concurrent sign-in or password change.
func updateUser(tx *database.Tx, u User) error {
	err := byID(tx, u.ID).Select("username", "username_key", "email", "email_key", "email_verified_at", "email_changed_at", "unclaimed", "display_name",
		"first_name", "last_name", "avatar_url", "locale", "metadata", "app_metadata", "status", "must_change_password", "no_email", "updated_at").UpdateColumns(rowOf(u)).Error
	if err != nil {
		return err
	}
	return replaceTerms(tx, u)
}

// deleteUser also deletes every module's rows for the user, through their foreign keys.
func deleteUser(tx *database.Tx, id string) error { return byID(tx, id).Delete(nil).Error }

// holdVersion locks the user's row, if the credential is still the current one.
func holdVersion(tx *database.Tx, c Credential) error {
	return mustMatch(byID(tx, c.UserID).Where("credential_version = ?", c.Version).Update("credential_version", c.Version))
}

func touchLastLogin(tx *database.Tx, id string, version int64, now time.Time) error {
	var changed int64
	err := pipeline.In(tx).Run(pipeline.Statement{
		SQL:  "UPDATE " + users + " SET last_login_at = $1 WHERE tenant_id = $2 AND id = $3 AND credential_version = $4",
		Args: []any{now, tx.TenantID(), id, version}, Changed: &changed,
	})
	if err == nil && changed == 0 {
		return ErrNotFound
	}
	return err
}

func replacePassword(tx *database.Tx, id, hash string, mustChange bool, now time.Time) error {
	return mustMatch(byID(tx, id).Updates(map[string]any{
		"password_hash": hash, "must_change_password": mustChange, "credential_version": gorm.Expr("credential_version + 1"), "updated_at": now,
	}))
}

func advanceVersion(tx *database.Tx, id string) error {
	return mustMatch(byID(tx, id).Update("credential_version", gorm.Expr("credential_version + 1")))
}

// provisionalBefore returns the ids of some provisional users who were made before a time.
func provisionalBefore(tx *database.Tx, before time.Time, limit int) (ids []string, err error) {
	err = tx.Table(users).Where("self_registered AND unclaimed AND last_login_at IS NULL AND status = ? AND created_at < ?", string(Active), before).
		Order("created_at").Limit(limit).Pluck("id", &ids).Error
	return ids, err
}

// swapHash does nothing where the password has changed meanwhile.
func swapHash(tx *database.Tx, old Credential, hash string) error {
	return byID(tx, old.UserID).Where("password_hash = ?", old.hash).Update("password_hash", hash).Error
}

func firstAdminSettled(tx *database.Tx) (bool, error) {
	var n int64
	err := tx.Table(firstAdmins).Count(&n).Error
	return n > 0, err
}

// settleFirstAdmin reports whether this transaction is the one to make the first administrator.
func settleFirstAdmin(tx *database.Tx, now time.Time) (bool, error) {
	result := tx.DB().Exec("INSERT INTO "+firstAdmins+" (tenant_id, created_at) VALUES (?, ?) ON CONFLICT DO NOTHING", tx.TenantID(), now)
	return result.RowsAffected == 1, result.Error
}

// holdUser locks the user's row.
func holdUser(tx *database.Tx, id string) error {
	return mustMatch(byID(tx, id).Update("status", gorm.Expr("status")))
}

func updateColumn(tx *database.Tx, id string, name column, value any, now time.Time) error {
	return mustMatch(byID(tx, id).Updates(map[string]any{string(name): value, "updated_at": now}))
}
