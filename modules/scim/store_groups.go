package scim

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

const (
	groupTable  = "lk_scim_groups"
	memberTable = "lk_scim_members"
)

// groupRow is also part of a line in an export.
type groupRow struct {
	TenantID     string    `json:"-"`
	ID           string    `json:"-"`
	Realm        string    `json:"realm"`
	ConnectionID *string   `json:"connection"`
	Name         string    `json:"name"`
	NameKey      string    `json:"-"`
	ExternalID   string    `json:"external_id,omitempty"`
	CreatedAt    time.Time `json:"created_at"`
	UpdatedAt    time.Time `json:"updated_at"`
}

type memberRow struct{ TenantID, GroupID, UserID string }

func groupsIn(tx *database.Tx, realm string) *gorm.DB {
	return tx.Table(groupTable).Where("realm = ?", realm)
}

func oneGroup(query *gorm.DB) (groupRow, error) {
	g, found, err := database.One[groupRow](query)
	if err == nil && !found {
		err = errNoGroup
	}
	return g, err
}

func findGroup(tx *database.Tx, realm, id string) (groupRow, error) {
	return oneGroup(groupsIn(tx, realm).Where("id = ?", id))
}

func findAnyGroup(tx *database.Tx, id string) (groupRow, error) {
	return oneGroup(tx.Table(groupTable).Where("id = ?", id))
}

func groupsOfRealm(tx *database.Tx, realm string) (all []groupRow, err error) {
	err = groupsIn(tx, realm).Find(&all).Error
	return all, err
}

func allGroups(tx *database.Tx) (all []groupRow, err error) {
	err = tx.Table(groupTable).Order("id").Find(&all).Error
	return all, err
}

func listGroupRows(tx *database.Tx, realm string, where *term, w window) ([]groupRow, int64, error) {
	members := column{equals: func(id string) (condition, error) {
		return condition{"id IN (SELECT group_id FROM " + memberTable + " WHERE tenant_id = ? AND user_id = ?)", []any{tx.TenantID(), id}}, nil
	}}
	return page[groupRow](groupsIn(tx, realm), columns{
		"id": {sql: "id"}, "externalid": {sql: "external_id"}, "displayname": {sql: "name_key", key: ident.Fold}, "members": members, "members.value": members,
		"meta.created": {sql: "created_at", kind: moment}, "meta.lastmodified": {sql: "updated_at", kind: moment},
	}, where, "*", "id", w)
}

func checkGroupName(tx *database.Tx, g groupRow) error {
	switch other, err := oneGroup(groupsIn(tx, g.Realm).Where("name_key = ?", g.NameKey)); {
	case errors.Is(err, errNoGroup), err == nil && other.ID == g.ID:
		return nil
	default:
		return cmp.Or(err, because(errUniqueness, "A group with the displayName %q exists", g.Name))
	}
}

// putGroup adds or replaces a group. The caller holds the tenant's lock.
func putGroup(tx *database.Tx, g groupRow) error {
	if err := checkGroupName(tx, g); err != nil {
		return err
	}
	return tx.DB().Table(groupTable).Clauses(clause.OnConflict{
		Columns:   []clause.Column{{Name: "tenant_id"}, {Name: "id"}},
		DoUpdates: clause.AssignmentColumns([]string{"name", "name_key", "external_id", "updated_at"}),
	}).Create(&g).Error
}

func removeGroup(tx *database.Tx, id string) error {
	return tx.Table(groupTable).Where("id = ?", id).Delete(nil).Error
}

func membersOf(tx *database.Tx, groupID string) (ids []string, err error) {
	err = tx.Table(memberTable).Where("group_id = ?", groupID).Order("user_id").Pluck("user_id", &ids).Error
	return ids, err
}

func membersAmong(tx *database.Tx, groupID string, userIDs []string) ([]string, error) {
	rows, err := portable.Find[memberRow](tx.Table(memberTable).Where("group_id = ?", groupID), "user_id", userIDs)
	ids := make([]string, len(rows))
	for i, row := range rows {
		ids[i] = row.UserID
	}
	return ids, err
}

func insertMembers(tx *database.Tx, groupID string, userIDs []string) error {
	rows := make([]memberRow, len(userIDs))
	for i, id := range userIDs {
		rows[i] = memberRow{tx.TenantID(), groupID, id}
	}
	return portable.Insert(tx, memberTable, rows)
}

func deleteMembers(tx *database.Tx, groupID string, userIDs []string) error {
	for some := range slices.Chunk(userIDs, 256) {
		if err := tx.Table(memberTable).Where("group_id = ? AND user_id IN ?", groupID, some).Delete(nil).Error; err != nil {
			return err
		}
	}
	return nil
}

func leaveGroups(tx *database.Tx, realm, userID string) error {
	return tx.Table(memberTable).Where("user_id = ? AND group_id IN (?)", userID, groupsIn(tx, realm).Select("id")).Delete(nil).Error
}

func memberRowsOf(tx *database.Tx, userIDs []string) ([]memberRow, error) {
	return portable.Find[memberRow](tx.Table(memberTable).Order("user_id, group_id"), "user_id", userIDs)
}

// membership is a user's place in a group.
type membership struct{ UserID, GroupID, Name, ExternalID string }

// membershipsOf makes two queries, since a planner that thinks groups small would join from the group's side.
func membershipsOf(tx *database.Tx, realm string, userIDs ...string) (all []membership, err error) {
	rows, err := memberRowsOf(tx, userIDs)
	if err != nil {
		return nil, err
	}
	byID := map[string]groupRow{}
	for _, row := range rows {
		byID[row.GroupID] = groupRow{}
	}
	groups, err := portable.Find[groupRow](tx.Table(groupTable), "id", slices.Collect(maps.Keys(byID)))
	for _, g := range groups {
		byID[g.ID] = g
	}
	for _, row := range rows {
		if g := byID[row.GroupID]; g.Realm == realm {
			all = append(all, membership{row.UserID, g.ID, g.Name, g.ExternalID})
		}
	}
	return all, err
}
