package main

import (
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

type patient struct {
	TenantID string  `json:"-"`
	ID       string  `json:"id"`
	Name     string  `json:"name"`
	UserID   *string `json:"user_id" doc:"Where the patient has an account"`
}

func insertPatient(tx *database.Tx, p patient) error {
	p.TenantID = tx.TenantID()
	return tx.DB().Table("patients").Create(&p).Error
}

func listPatients(tx *database.Tx, page kit.Page) ([]patient, kit.PageInfo, error) {
	return database.Paged[patient](tx.Table("patients"), "name, id", page) // tx.Table adds the tenant.
}
