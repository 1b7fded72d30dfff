package passkey

import (
	"errors"
	"fmt"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

func (*Passkeys) part() portable.Part {
	return portable.Part{Module: "passkey", Export: exportPasskeys, Sift: siftPasskeys, Import: importPasskeys}
}

func exportPasskeys(tx *database.Tx, batch portable.Batch) error {
	byID, ids := batch.ByID()
	rows, err := portable.Find[passkeyRow](tx.Table(table).Order("user_id, id"), "user_id", ids)
	for _, r := range rows {
		byID[r.UserID].Passkeys = append(byID[r.UserID].Passkeys, portable.Passkey{
			ID: r.ID, Name: r.Name, CredentialID: r.CredentialID, UserHandle: r.UserHandle, PublicKey: r.PublicKey, SignCount: r.SignCount,
			Transports: r.Transports, UserVerified: r.UserVerified, BackupEligible: r.BackupEligible, BackedUp: r.BackedUp, LastUsedAt: r.LastUsedAt, CreatedAt: r.CreatedAt,
		})
	}
	return err
}

func siftPasskeys(tx *database.Tx, batch portable.Batch) error {
	var ids [][]byte
	owners := map[string]*portable.User{}
	for _, u := range batch {
		for _, key := range u.Passkeys {
			if len(key.CredentialID) == 0 || len(key.UserHandle) == 0 || len(key.PublicKey) == 0 {
				u.Refusal = errors.New("a passkey lacks its credential id, user handle or public key")
			}
			ids, owners[string(key.CredentialID)] = append(ids, key.CredentialID), u
		}
	}
	taken, err := portable.Find[passkeyRow](tx.Table(table), "credential_id", ids)
	for _, row := range taken {
		owners[string(row.CredentialID)].Refusal = fmt.Errorf("a passkey belongs to the existing user %q", row.UserID)
	}
	return err
}

func importPasskeys(tx *database.Tx, batch portable.Batch) error {
	var rows []passkeyRow
	for _, u := range batch {
		for _, k := range u.Passkeys {
			rows = append(rows, passkeyRow{
				TenantID: tx.TenantID(), UserID: u.ID, ID: k.ID, Name: k.Name, CredentialID: k.CredentialID, UserHandle: k.UserHandle, PublicKey: k.PublicKey,
				SignCount: k.SignCount, Transports: k.Transports, UserVerified: k.UserVerified, BackupEligible: k.BackupEligible, BackedUp: k.BackedUp,
				LastUsedAt: portable.InUTC(k.LastUsedAt), CreatedAt: k.CreatedAt.UTC(),
			})
		}
	}
	return portable.Insert(tx, table, rows)
}
