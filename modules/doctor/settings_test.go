package doctor_test

import (
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/kit"
)

// careless is a composer's module that tags no setting as secret.
type careless struct {
	kit.Module[*kit.Params]
	settings struct {
		APIKey  string   `setting:"api_key"`
		License string   `setting:"license_key"`
		Servers []string `setting:"servers"`
	}
}

func (m *careless) InitDefaultConfigs() { m.BindSettings(&m.settings) }

func TestSettingsAreShownOnlyToTheOperatorAndMasked(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		hook := "whsec_" + strings.Repeat("c2VjcmV0", 5)
		s := env.StartWith(kit.Define("billing", func() *careless { return &careless{} }),
			"billing.api_key=hush1", "billing.license_key=hush12", "auth.lockout_duration=20m",
			"billing.servers=https://ops:hush2@a.test/x,https://hush3@b.test,https://c.test/?key=hush4&hush5#hush6,amqp://ops:hu/sh7@d.test,https://ops:hush8?x@e.test,ops:hush13@tcp(f.test)/db",
			"account.reset_url=https://app.test/reset?token={token}&sig=hush9", "mailer.username=hush10", "mailer.password=hush10", "mailer.host=127.0.0.1", "mailer.from=ops@example.com",
			"webhook.endpoints.crm.url=http://127.0.0.1/hush11", "webhook.endpoints.crm.events=none.at_all", "webhook.endpoints.crm.secret="+hook)
		s.AddTenant("acme")
		s.AddUser("acme/boss", "admin")
		s.Login("admin").Post("/role", J{"key": "desk", "permissions": []string{"user.*", "policy.*"}}).Want(201)
		s.AddUser("clerk", "desk")

		v := s.Browse("admin").Open("/admin/").Follow("Settings").Sees(200, "auth.lockout_duration 20m the command line", "auth.lockout_attempts 5 Default",
			"billing.api_key ********", "https://********@a.test/x", "https://app.test/reset?token={token}&sig=********", "mailer.password ********")
		Lacks(t, "the page", v.Body, "hush", "sh7", hook, Secret, Password)
		v.Press("Search", "keywords", "LOCKOUT", "source", "set").Sees(200, "auth.lockout_duration").Misses("auth.lockout_attempts", "billing")
		for _, name := range []string{"acme/boss", "clerk"} {
			s.Browse(name).Open("/admin/").Misses("Settings").Open("/admin/settings").Sees(403)
		}
	})
}
