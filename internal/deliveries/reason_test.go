package deliveries_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/emersion/go-smtp"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/deliveries"
	"github.com/latchkey/latchkey/modules/database"
)

const advice = "cannot talk to mail.corp:587 with mailer.tls set to starttls (port 465 usually takes implicit, 587 starttls, and a local catcher none): "

var stored = map[string]string{
	"": "",
	advice + "dial failed: dial tcp 10.0.0.7:587: connect: connection refused":              "the server refused the connection",
	advice + "timed out after 30s":                                                          "the server did not answer in time",
	advice + "SMTP AUTH failed: 535 5.7.8 mail.corp rejects relay@corp":                     "the mail server answered 535 5.7.8",
	"sending SMTP RCPT TO command: 550 5.10.0.7 says no, affected message ID: <1@corp>":     "the mail server answered 550",
	"dial tcp: lookup crm.corp on 10.0.0.2:53: no such host":                                "the server's name could not be resolved",
	"tls: failed to verify certificate: x509: certificate is valid for vault, not crm.corp": "a secure connection to the server could not be made",
	"proxyconnect tcp: dial tcp [fd00::1]:443: connect: no route to host":                   "the connection to the server failed",
	"the endpoint answered 502 Bad Gateway":                                                 "the endpoint answered 502 Bad Gateway",
	"POST https://api.corp/send?key=hunter2 gave nothing":                                   "the delivery failed; the operator's log has the cause",
}

func TestReasons(t *testing.T) {
	for text, want := range stored {
		Equal(t, "for another tenant", deliveries.Reason("acme", text), want)
		Equal(t, "for the operator", deliveries.Reason("default", text), text)
	}
}

func FuzzReasonNamesNoHost(f *testing.F) {
	for text := range stored {
		f.Add(text)
	}
	harmless := regexp.MustCompile(`^[A-Za-z ';-]*(\d{3}( [45]\.\d{1,3}\.\d{1,3}| [A-Za-z '-]+)?)?$`)
	f.Fuzz(func(t *testing.T, text string) {
		if got := deliveries.Reason("acme", text); !harmless.MatchString(got) || strings.Contains(got, "corp") {
			t.Errorf("%q is shown as %q", text, got)
		}
	})
}

func TestOnlyTheDefaultTenantSeesTheOperatorsHosts(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		env.MailWith(&MailServer{OnRecipient: func(string) error {
			return &smtp.SMTPError{Code: 550, EnhancedCode: smtp.EnhancedCode{5, 1, 1}, Message: "relay.corp knows no such mailbox"}
		}})
		s := env.Start()
		s.AddTenant("acme")
		for tenantID, want := range map[string][2]string{
			"default": {"relay.corp", "crm.corp"}, "acme": {"the mail server answered 550 5.1.1", "name could not be resolved"},
		} {
			s.AddUser(tenantID+"/boss", "admin")
			s.In(tenantID).Post("/auth/password/forgot", J{"email": "boss@example.com"}).OK()
			Must(t, s.Database.Write(t.Context(), tenantID, func(tx *database.Tx) error {
				return tx.DB().Table("lk_jobs").Create(J{
					"tenant_id": tenantID, "id": "old-" + tenantID, "log": "webhook", "queue": "webhook_crm", "recipient": "crm", "kind": "user.create",
					"user_id": "", "outlives_user": true, "status": "failed", "attempts": 36, "created_at": env.Now().UTC(), "updated_at": env.Now().UTC(),
					"error": "dial tcp: lookup crm.corp on 10.0.0.2:53: no such host",
				}).Error
			}))
			boss, browser := s.Login(tenantID+"/boss"), s.Browse(tenantID+"/boss")
			Eventually(t, "the mail has failed", func() bool { return boss.Get("/mail-logs?status=failed").Text("total") == "1" })
			for i, places := range [][2]string{{"/mail-logs", "/admin/mail"}, {"/webhook-deliveries", "/admin/webhooks"}} {
				for _, body := range []string{boss.Get(places[0]).OK().Body, browser.Open(places[1]).OK().Body} {
					if Contains(t, body, want[i]); tenantID != "default" {
						Lacks(t, places[0], body, ".corp", "10.0.0.2")
					}
				}
			}
		}
	})
}
