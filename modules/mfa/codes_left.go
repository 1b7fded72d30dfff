package mfa

import (
	"context"
	"slices"

	"github.com/latchkey/latchkey/modules/database"
)

// backupCodesLeft counts the backup codes that would sign the user in. That is none while the factor is off.
func (m *MFA) backupCodesLeft(ctx context.Context, tenantID, userID string) (left int, err error) {
	if u, err := m.Params().Users.Get(ctx, tenantID, userID); err != nil || !u.MFAEnabled {
		return 0, err
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		rows, err := listBackupCodes(tx, userID)
		left = len(slices.DeleteFunc(rows, func(row backupRow) bool { return row.Used }))
		return err
	})
	return left, err
}
