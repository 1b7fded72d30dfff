package main

import (
	"context"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func (m *Clinic) addRoutes() error {
	server := m.Params().HTTPServer
	return errors.Join(
		http_server.Handle(server, http_server.Route{
			Method: http.MethodGet, Path: "/patients", ID: "listPatients",
			Summary: "List patients", Access: http_server.Permission("patient:read"),
		}, m.list),
		http_server.Handle(server, http_server.Route{
			Method: http.MethodPost, Path: "/patient", ID: "admitPatient", Status: http.StatusCreated,
			Summary: "Admit a patient", Access: http_server.Permission("patient:write"),
		}, m.admit),
	)
}

type patientList struct {
	kit.PageInfo
	Patients []patient `json:"patients"`
}

func (m *Clinic) patients(ctx context.Context, tenantID string, page kit.Page) (list patientList, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		list.Patients, list.PageInfo, err = listPatients(tx, page)
		return err
	})
	return list, err
}

func (m *Clinic) list(call *http_server.Call, page *kit.Page) (patientList, error) {
	return m.patients(call.Context(), call.TenantID, *page)
}

type admission struct {
	Body struct {
		Name string `json:"name" binding:"required,max=255" doc:"The patient's full name." example:"Ada Lovelace"`
	}
}

func (m *Clinic) admit(call *http_server.Call, request *admission) (patient, error) {
	p := patient{ID: kit.NewID(), Name: request.Body.Name}
	return p, m.Params().Database.Write(call.Context(), call.TenantID, func(tx *database.Tx) error { return insertPatient(tx, p) })
}
