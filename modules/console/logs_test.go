package console_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/eventnames"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
)

type ownEvent struct{ name string }

func (e ownEvent) Topic() events.Topic {
	return events.Topic{Name: e.name, ResourceType: "patient_record", ResourceID: "p-17"}
}

func TestAuditActionsArePickedFromAList(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		for tenantID, names := range map[string][]string{"default": {"patient.admitted", "user.created"}, "acme": {"ward.closed"}} {
			for _, name := range names {
				Must(t, s.Database.Write(t.Context(), tenantID, func(tx *database.Tx) error { return s.Bus.Publish(tx, ownEvent{name}) }))
			}
		}
		v := s.Browse("admin").Open("/admin/audit")
		Equal(t, "the actions", v.All("select")[0].Text(), "Any Patient admitted Signed in Tenant created User created (user.create) User created (user.created)")
		Equal(t, "the resource types", v.All("select")[1].Text(), "Any Patient record Tenant User")
		Equal(t, "rows", len(v.Press("Filter", "action_type", "patient.admitted").Sees(200, "p-17").All("tr")), 2)
		Contains(t, v.All("td")[0].Text(), "Patient admitted")
		v.Open("/admin/audit?action_type=tenant.delete").Sees(200, "Tenant deleted", "No entries match")

		ada := s.AddUser("ada").ID
		s.Login("admin").Delete("/user/" + ada).OK()
		v.Open("/admin/audit").Sees(200, ada+" (deleted)").Misses("ada@example.com")
		for _, e := range s.Events("") {
			if _, composed := e.Event.(ownEvent); !composed {
				Contains(t, strings.Join(eventnames.Own(), " "), e.Name)
			}
		}
	})
}

func TestADeliveryNamesItsResource(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		endpoint := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
		defer endpoint.Close()
		s := env.Start("webhook.endpoints.crm.url="+endpoint.URL, "webhook.endpoints.crm.events=user.update,role.create,tenant.create",
			"webhook.endpoints.crm.secret=whsec_"+strings.Repeat("c2VjcmV0", 5))
		api, ada := s.Login("admin"), s.AddUser("ada").ID
		api.Post("/role", J{"key": "hooks", "permissions": []string{"webhook.read"}}).Want(201)
		api.Post("/role", J{"key": "lister", "permissions": []string{"user.list"}}).Want(201)
		s.AddTenant("acme")
		api.Put("/user/"+ada, J{"first_name": "Ada"}).OK()
		s.AddUser("ops", "hooks")
		s.AddUser("clerk", "hooks", "lister")
		s.Settle()

		api.Get("/webhook-deliveries").Has("webhook_deliveries.#.resource_id", `["`+ada+`","acme","lister","hooks"]`, "webhook_deliveries.0.resource_type", "user")
		v := s.Browse("admin").Open("/admin/webhooks").Sees(200, "User updated", "Role created").Follow("ada@example.com").On("/admin/user")
		v.Open("/admin/webhooks").Follow("lister").On("/admin/role")
		s.Browse("clerk").Open("/admin/webhooks").Sees(200, ada).Misses("ada@example.com", "acme", "lister")
		s.Browse("ops").Open("/admin/webhooks").Sees(200, "User updated").Misses(ada, "acme", "lister")
		s.Login("ops").Get("/webhook-deliveries").Has("webhook_deliveries.#.resource_id", `["","","",""]`)

		// A delivery from before the columns existed still has its user.
		s.Exec("UPDATE lk_jobs SET resource_type = '', resource_id = ''")
		v.Open("/admin/webhooks").Sees(200, "ada@example.com")
		api.Delete("/user/" + ada).OK()
		v.Open("/admin/webhooks").Misses("ada@example.com", ada)
	})
}
