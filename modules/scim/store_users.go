package scim

import (
	"cmp"
	"encoding/json"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

const userTable = "lk_scim_users"

// userRow is what a directory has sent about a user.
type userRow struct {
	TenantID, UserID     string
	UserName             string
	UserNameKey          *string
	ExternalID           string
	Attributes           string
	Created, Deactivated bool
	UpdatedAt            time.Time `gorm:"autoUpdateTime:false"`
}

// account is a user together with their userRow, whose fields are zero where there is none.
type account struct {
	ID, Email                        string
	FirstName, LastName, DisplayName string
	Status                           user.Status
	CreatedAt, UpdatedAt             time.Time

	UserName             string
	UserNameKey          *string
	ExternalID           string
	Attributes           string
	Created, Deactivated bool
	ProvisionedAt        *time.Time
}

func (a account) isDeleted() bool { return a.ProvisionedAt != nil && a.UserNameKey == nil }

// isShutOut reports whether an administrator, and not SCIM, has disabled the account.
func (a account) isShutOut() bool { return a.Status != user.Active && !a.Deactivated }

func (a account) changedAt() time.Time {
	if a.ProvisionedAt != nil && a.ProvisionedAt.After(a.UpdatedAt) {
		return *a.ProvisionedAt
	}
	return a.UpdatedAt
}

func (a account) row(tx *database.Tx) userRow {
	name := cmp.Or(a.UserName, a.Email)
	return userRow{
		TenantID: tx.TenantID(), UserID: a.ID, UserName: name, UserNameKey: new(ident.Key(name)), ExternalID: a.ExternalID,
		Attributes: cmp.Or(a.Attributes, "{}"), Created: a.Created, Deactivated: a.Deactivated,
	}
}

const accountColumns = `u.id, u.email, u.first_name, u.last_name, u.display_name, u.status, u.created_at, u.updated_at,
	s.user_name, s.user_name_key, s.external_id, s.attributes, s.created, s.deactivated, s.updated_at AS provisioned_at`

func accounts(tx *database.Tx) *gorm.DB {
	return tx.DB().Table("lk_users u").Joins("LEFT JOIN "+userTable+" s ON s.tenant_id = u.tenant_id AND s.user_id = u.id").Where("u.tenant_id = ?", tx.TenantID())
}

// visible leaves out an account that a stranger may have created. The directory would mistake it for its own user's, and give it their roles.
func visible(tx *database.Tx, r reach) *gorm.DB {
	suffixes := make([]any, len(r.domains))
	for i, domain := range r.domains {
		suffixes[i] = "%@" + escapeLike(domain)
	}
	return accounts(tx).Where("NOT u.unclaimed AND NOT u.unvouched AND (s.user_id IS NULL OR s.user_name_key IS NOT NULL)").
		Where("(FALSE"+strings.Repeat(" OR u.email_key"+like, len(suffixes))+")", suffixes...)
}

func oneAccount(query *gorm.DB, id string) (account, error) {
	a, found, err := database.One[account](query.Select(accountColumns).Where("u.id = ?", id))
	if err == nil && !found {
		err = errNoUser
	}
	return a, err
}

func findAccount(tx *database.Tx, r reach, id string) (account, error) {
	return oneAccount(visible(tx, r), id)
}

func findAnyAccount(tx *database.Tx, id string) (account, error) { return oneAccount(accounts(tx), id) }

func withinReach(tx *database.Tx, r reach, ids []string) (map[string]bool, error) {
	rows, err := portable.Find[struct{ ID string }](visible(tx, r).Select("u.id"), "u.id", ids)
	reached := make(map[string]bool, len(rows))
	for _, row := range rows {
		reached[row.ID] = true
	}
	return reached, err
}

// holdersOfName returns the users within reach who have a userName. That is one to whom a directory gave it, or
// one who has none and has it as their email address. Two companies in one tenant may each use the same name.
func holdersOfName(tx *database.Tx, r reach, key string) ([]string, error) {
	var named, unnamed []string
	err := cmp.Or(
		visible(tx, r).Where("s.user_name_key = ?", key).Pluck("u.id", &named).Error,
		visible(tx, r).Where("u.email_key = ? AND s.user_id IS NULL", key).Pluck("u.id", &unnamed).Error)
	return append(named, unnamed...), err
}

// userColumns are the attributes that a filter may name. userName and externalId are looked up first, so that no planner scans the join for them.
func userColumns(tx *database.Tx, r reach) columns {
	among := func(ids []string, err error) (condition, error) {
		return condition{"u.id IN ?", []any{append(ids, "")}}, err
	}
	email := column{sql: "u.email_key", key: ident.Key}
	manager := column{equals: func(id string) (condition, error) {
		stored, err := json.Marshal(id)
		return condition{"replace(coalesce(s.attributes, ''), ?, '') <> coalesce(s.attributes, '')", []any{`"manager":{"value":` + string(stored) + "}"}}, err
	}}
	return columns{
		"manager": manager, "manager.value": manager,
		"id": {sql: "u.id"},
		"username": {sql: "coalesce(s.user_name_key, u.email_key)", key: ident.Key, equals: func(value string) (condition, error) {
			return among(holdersOfName(tx, r, ident.Key(value)))
		}},
		"externalid": {sql: "coalesce(s.external_id, '')", equals: func(value string) (condition, error) {
			var ids []string
			err := tx.Table(userTable).Where("external_id = ?", value).Limit(maxCount).Pluck("user_id", &ids).Error
			return among(ids, err)
		}},
		"emails": email, "emails.value": email, "emails.type": {sql: "'work'", key: ident.Fold}, "emails.primary": {sql: "TRUE", kind: truth},
		"displayname": {sql: "u.display_name", kind: words}, "name.givenname": {sql: "u.first_name", kind: words}, "name.familyname": {sql: "u.last_name", kind: words},
		"active":            {sql: "(u.status = 'active')", kind: truth},
		"meta.created":      {sql: "u.created_at", kind: moment},
		"meta.lastmodified": {sql: "CASE WHEN s.updated_at > u.updated_at THEN s.updated_at ELSE u.updated_at END", kind: moment},
	}
}

func listAccounts(tx *database.Tx, r reach, where *term, w window) ([]account, int64, error) {
	return page[account](visible(tx, r), userColumns(tx, r), where, accountColumns, "u.id", w)
}

func findUserRows(tx *database.Tx, ids ...string) ([]userRow, error) {
	return portable.Find[userRow](tx.Table(userTable), "user_id", ids)
}

func putUserRow(tx *database.Tx, row userRow) error {
	return tx.DB().Table(userTable).Clauses(clause.OnConflict{
		Columns:   []clause.Column{{Name: "tenant_id"}, {Name: "user_id"}},
		DoUpdates: clause.AssignmentColumns([]string{"user_name", "user_name_key", "external_id", "attributes", "deactivated", "updated_at"}),
	}).Create(&row).Error
}

func clearDeactivated(tx *database.Tx, userID string) error {
	return tx.Table(userTable).Where("user_id = ? AND deactivated", userID).Update("deactivated", false).Error
}

// isProvisioned counts a user whom the directory has only put in a group. It is false once the tenant has no token left.
func isProvisioned(tx *database.Tx, userID string) (bool, error) {
	rows, err := findUserRows(tx, userID)
	memberships, memberErr := memberRowsOf(tx, []string{userID})
	if err := cmp.Or(err, memberErr); err != nil || len(memberships) == 0 && (len(rows) == 0 || rows[0].UserNameKey == nil) {
		return false, err
	}
	return hasRows(tx, tokenTable)
}
