package invitation

import (
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/pipeline"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	table          = "lk_invitations"
	mailCountTable = "lk_invitation_counts"
)

type invitationRow struct {
	// TenantID is the inviter's tenant, and Target is the tenant that the invitee will join.
	TenantID, Target string
	ID               string
	Hash             []byte
	Email, EmailKey  string
	Roles            database.List[string]
	// InviterID is empty for the command line.
	InviterID string
	// If Narrowed is true, only the inviter's permissions that NarrowedTo covers are counted.
	Narrowed   bool
	NarrowedTo database.List[string]
	// Contested is true once someone who could not grant the roles has changed an account with the invited email address.
	// Suspects has the ids of those accounts. It survives a resend, since one of them may get the email address back.
	Contested                    bool
	Suspects                     database.List[string]
	Accepted                     bool
	CreatedAt, SentAt, ExpiresAt time.Time
}

func (r invitationRow) firstAdmin() bool { return r.Target != r.TenantID }

// roles never returns nil, so that an empty list is [] in JSON.
func (r invitationRow) roles() []string { return append([]string{}, r.Roles...) }

func open(tx *database.Tx) *gorm.DB { return tx.Table(table).Where("NOT accepted") }

// one returns the zero row, which has no id, if nothing matches.
func one(query *gorm.DB) (invitationRow, error) {
	row, _, err := database.One[invitationRow](query)
	return row, err
}

func findByHash(tx *database.Tx, target string, hash []byte) (invitationRow, error) {
	return one(tx.Table(table).Where("hash = ? AND target = ?", hash, target))
}

func findByID(tx *database.Tx, id string) (invitationRow, error) {
	return one(open(tx).Where("id = ?", id))
}

// queryOpen takes the key of a cache.InvitationTo.
func queryOpen(tenantID, key string) (pipeline.Statement, func() (bool, error)) {
	found := false
	target, emailKey, _ := strings.Cut(key, " ")
	return pipeline.Statement{
		SQL: "SELECT 1 FROM " + table + " WHERE tenant_id = $1 AND target = $2 AND email_key = $3 AND NOT accepted", Args: []any{tenantID, target, emailKey},
		Each: func(pipeline.Row) error {
			found = true
			return nil
		},
	}, func() (bool, error) { return found, nil }
}

func findByAddress(tx *database.Tx, target, emailKey string) (invitationRow, error) {
	return one(open(tx).Where("target = ? AND email_key = ?", target, emailKey))
}

// findFirstAdmin looks in the default tenant for an invitation to another tenant.
func findFirstAdmin(tx *database.Tx, target string) (invitationRow, error) {
	return one(open(tx).Where("target = ?", target))
}

func listSentBy(tx *database.Tx, inviterID string) (rows []invitationRow, err error) {
	err = open(tx).Where("inviter_id = ?", inviterID).Order("id").Find(&rows).Error
	return rows, err
}

func listOpen(tx *database.Tx, firstAdmins bool, page kit.Page) ([]invitationRow, kit.PageInfo, error) {
	query := open(tx)
	if !firstAdmins {
		query = query.Where("target = tenant_id")
	}
	return database.Paged[invitationRow](query, "id DESC", page)
}

// putInvitation inserts an invitation, replacing any with the same id.
func putInvitation(tx *database.Tx, row invitationRow) error {
	if err := deleteInvitation(tx, row.ID); err != nil {
		return err
	}
	return tx.DB().Table(table).Create(&row).Error
}

func deleteInvitation(tx *database.Tx, id string) error {
	return open(tx).Where("id = ?", id).Delete(nil).Error
}

// markAccepted keeps only what is needed to tell a second click that the first one worked.
func markAccepted(tx *database.Tx, id string) error {
	return database.OrMissing(open(tx).Where("id = ?", id).Updates(map[string]any{"accepted": true, "email": "", "email_key": ""}), errUsed)
}

func setContested(tx *database.Tx, id string, contested bool, suspects database.List[string]) error {
	return open(tx).Where("id = ?", id).Updates(map[string]any{"contested": contested, "suspects": suspects}).Error
}

// disown stops a user's invitations from relying on any of that user's permissions.
func disown(tx *database.Tx, inviterID string) error {
	return open(tx).Where("inviter_id = ?", inviterID).Updates(map[string]any{"narrowed": true, "narrowed_to": database.List[string]{}}).Error
}

type mailCountRow struct {
	Sent      int
	ExpiresAt time.Time
}

// findMailCount returns the zero row if there is no unexpired count.
func findMailCount(tx *database.Tx, hash []byte, now time.Time) (mailCountRow, error) {
	row, _, err := database.One[mailCountRow](tx.Table(mailCountTable).Where("hash = ? AND expires_at > ?", hash, now))
	return row, err
}

func putMailCount(tx *database.Tx, hash []byte, row mailCountRow) error {
	return tx.DB().Exec("INSERT INTO "+mailCountTable+` (tenant_id, hash, sent, expires_at) VALUES (?, ?, ?, ?)
		ON CONFLICT (tenant_id, hash) DO UPDATE SET sent = excluded.sent, expires_at = excluded.expires_at`,
		tx.TenantID(), hash, row.Sent, row.ExpiresAt).Error
}
