package main

import (
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

type patient struct {
	TenantID string  `json:"-"`
	ID       string  `json:"id"`
	Name     string  `json:"name"`
	UserID   *string `json:"user_id" doc:"The id of the patient's account, or null if they have none."`
}

func insertPatient(tx *database.Tx, p patient) error {
	p.TenantID = tx.TenantID()
	return tx.DB().Table("patients").Create(&p).Error
}

func listPatients(tx *database.Tx, page kit.Page) ([]patient, kit.PageInfo, error) {
	return database.Paged[patient](tx.Table("patients"), "name, id", page) // tx.Table adds the tenant.
}

func patientByID(tx *database.Tx, id string) (patient, error) {
	p, _, err := database.One[patient](tx.Table("patients").Where("id = ?", id))
	return p, err
}

func patientOfUser(tx *database.Tx, userID string) (patient, error) {
	p, _, err := database.One[patient](tx.Table("patients").Where("user_id = ?", userID))
	return p, err
}

func renamePatient(tx *database.Tx, userID, name string) error {
	return tx.Table("patients").Where("user_id = ?", userID).Update("name", name).Error
}

func deletePatient(tx *database.Tx, id string) error {
	return tx.Table("patients").Where("id = ?", id).Delete(nil).Error
}
