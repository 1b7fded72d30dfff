package invitation

import (
	"context"
	"errors"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	statusPending = "pending"
	statusExpired = "expired"
	statusVoid    = "void"
)

type invitationList struct {
	kit.PageInfo
	Invitations []custody.Invitation `json:"invitations"`
}

// seesFirstAdmins reports whether the caller may see the invitations to other tenants.
func seesFirstAdmins(ctx context.Context) bool {
	caller := kit.CallerFrom(ctx).Principal
	return caller == nil || caller.Can(mayCreateTenant)
}

// list returns a page of the invitations that have not been accepted, newest first.
func (m *invitations) list(ctx context.Context, tenantID string, page kit.Page) (list invitationList, err error) {
	var rows []invitationRow
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		rows, list.PageInfo, err = listOpen(tx, seesFirstAdmins(ctx), page)
		return err
	})
	list.Invitations = make([]custody.Invitation, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		list.Invitations[i], err = m.describe(ctx, rows[i])
	}
	return list, err
}

// find returns an invitation that has not been accepted, and that the caller may see.
func (m *invitations) find(ctx context.Context, tenantID, id string) (row invitationRow, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		row, err = findByID(tx, id)
		return err
	})
	if err == nil && (row.ID == "" || row.firstAdmin() && !seesFirstAdmins(ctx)) {
		err = errNotFound
	}
	return row, err
}

// hold takes the locks of an invitation from find, and reads it again.
func (m *invitations) hold(tx *database.Tx, row *invitationRow) error {
	if err := m.lock(tx, *row); err != nil {
		return err
	}
	now, err := m.find(tx.Context(), row.TenantID, row.ID)
	if err == nil {
		*row = now
	}
	return err
}

func (m *invitations) describe(ctx context.Context, row invitationRow) (custody.Invitation, error) {
	if !m.Now().Before(row.ExpiresAt) {
		return row.shown(statusExpired), nil
	}
	_, err := m.judge(ctx, row)
	refusal, ok := errors.AsType[*kit.Error](err)
	if !ok || refusal.Status >= kit.ErrInternal.Status {
		return row.shown(statusPending), err
	}
	shown := row.shown(statusVoid)
	if shown.VoidReason = refusal.Message; refusal.Is(errVoid) {
		shown.VoidReason = refusal.Unwrap().Error()
	}
	return shown, nil
}

func (r invitationRow) shown(status string) custody.Invitation {
	return custody.Invitation{
		ID: r.ID, TenantID: r.Target, Email: r.Email, Roles: r.roles(), InvitedBy: r.InviterID,
		Status: status, CreatedAt: r.CreatedAt, SentAt: r.SentAt, ExpiresAt: r.ExpiresAt,
	}
}
