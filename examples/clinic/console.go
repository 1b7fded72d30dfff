package main

import (
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const patientsPath = "/admin/patients"

// console returns the console area that the staff use. The console is in English, so it needs no messages.
func (m *Clinic) console() pagekit.Set {
	read, write := http_server.Permission("patient:read"), http_server.Permission("patient:write")
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{{Path: patientsPath, Access: read, Menu: "Patients", Show: m.showPatients}},
		Actions: []pagekit.Action{
			{Path: patientsPath, Access: write, From: patientsPath, Done: "The patient has been admitted.", Do: m.admitPatient},
			{
				Path: patientsPath + "/discharge", Access: write, From: patientsPath, Done: "The patient has been discharged.", Do: m.dischargePatient,
				Ask: pagekit.Question{Title: "Discharge this patient?", Text: "Their record will be erased.", Button: "Discharge patient"},
			},
		},
		Cards: []pagekit.Card{{Slot: pagekit.UserPage, Permission: "patient:read", Template: "clinic-user.html", Load: m.loadRecord}},
		Figures: []pagekit.Figure{{Label: "Patients", Link: patientsPath, Count: func(v pagekit.Visit) (int64, error) {
			list, err := m.patients(v.Context(), v.TenantID(), kit.Page{Size: 1})
			return list.Total, err
		}}},
	}
}

func (m *Clinic) showPatients(v pagekit.Visit) (pagekit.Response, error) {
	var page kit.Page
	if err := v.Bind(&page); err != nil {
		return pagekit.Response{}, err
	}
	list, err := m.patients(v.Context(), v.TenantID(), page)
	if err != nil {
		return pagekit.Response{}, err
	}
	return v.Render("clinic-patients.html", "Patients", list)
}

func (m *Clinic) admitPatient(v pagekit.Visit) (pagekit.Response, error) {
	name, err := nameOf(v)
	if err == nil {
		err = m.Params().Database.Write(v.Context(), v.TenantID(), func(tx *database.Tx) error { return insertPatient(tx, patient{ID: kit.NewID(), Name: name}) })
	}
	return v.Done(err)
}

func (m *Clinic) dischargePatient(v pagekit.Visit) (pagekit.Response, error) {
	return v.Done(m.Params().Database.Write(v.Context(), v.TenantID(), func(tx *database.Tx) error { return deletePatient(tx, v.Get("patient")) }))
}
