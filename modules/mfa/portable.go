package mfa

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

func (m *MFA) part() portable.Part {
	return portable.Part{Module: "mfa", Export: m.exportFactors, Sift: siftFactors, Import: m.importFactors}
}

func (m *MFA) exportFactors(tx *database.Tx, batch portable.Batch) error {
	byID, ids := batch.ByID()
	factors, err := portable.Find[factorRow](tx.Table(factorTable), "user_id", ids)
	if err != nil {
		return err
	}
	for _, f := range factors {
		if len(f.Secret) == 0 {
			continue
		}
		secret, err := m.openSecret(f, f.Secret)
		if err != nil {
			return fmt.Errorf("the second factor of the user %q: %w", f.UserID, err)
		}
		byID[f.UserID].Factor = &portable.Factor{Secret: secret, LastStep: f.LastStep}
	}
	codes, err := portable.Find[backupRow](tx.Table(backupTable).Order("user_id, hash"), "user_id", ids)
	for _, code := range codes {
		if f := byID[code.UserID].Factor; f != nil {
			f.BackupCodes = append(f.BackupCodes, portable.BackupCode{Hash: code.Hash, Used: code.Used})
		}
	}
	return err
}

func siftFactors(_ *database.Tx, batch portable.Batch) error {
	for _, u := range batch {
		if u.Factor == nil {
			continue
		}
		if _, err := totp.GenerateCode(u.Factor.Secret, time.Now()); err != nil || u.Factor.Secret == "" {
			u.Refusal = errors.New("totp_secret is not base32")
		}
		if slices.ContainsFunc(u.Factor.BackupCodes, func(code portable.BackupCode) bool { return len(code.Hash) == 0 }) {
			u.Refusal = errors.New("a backup code has no hash")
		}
	}
	return nil
}

func (m *MFA) importFactors(tx *database.Tx, batch portable.Batch) error {
	var factors []factorRow
	var codes []backupRow
	for _, u := range batch {
		if u.Factor == nil {
			continue
		}
		f := factorRow{TenantID: tx.TenantID(), UserID: u.ID, LastStep: u.Factor.LastStep}
		f.Secret = m.secretSeal.Encrypt([]byte(u.Factor.Secret), f.sealContext())
		factors = append(factors, f)
		for _, code := range u.Factor.BackupCodes {
			codes = append(codes, backupRow{TenantID: f.TenantID, UserID: u.ID, Hash: code.Hash, Used: code.Used})
		}
	}
	if err := portable.Insert(tx, factorTable, factors); err != nil {
		return err
	}
	return portable.Insert(tx, backupTable, codes)
}
