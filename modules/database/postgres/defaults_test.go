package postgres_test

import (
	"fmt"
	"strings"
	"testing"

	"go.uber.org/fx"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/sqldriver"
	"github.com/latchkey/latchkey/modules/database"
)

func setUnusualDefaults(t *testing.T, url, isolation string) {
	t.Helper()
	var script string
	for name, value := range map[string]string{
		"default_transaction_isolation": isolation, "default_transaction_deferrable": "on", "synchronous_commit": "off",
		"TimeZone": "Asia/Kathmandu", "DateStyle": "German", "IntervalStyle": "sql_standard", "bytea_output": "escape",
		"standard_conforming_strings": "off", "client_encoding": "LATIN1", "row_security": "off", "array_nulls": "off",
		"statement_timeout": "7s", "lock_timeout": "200ms", "idle_in_transaction_session_timeout": "1ms",
	} {
		script += fmt.Sprintf("ALTER ROLE CURRENT_USER SET %s = '%s';", name, value)
	}
	query(t, url, script)
}

// spy notes how each change to these tables commits. A deferred trigger runs at the commit.
var spy = migration("spy", `CREATE TABLE commits (what text);
INSERT INTO commits VALUES ('migration ' || current_setting('transaction_isolation'));
-- +goose StatementBegin
CREATE FUNCTION note_commit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
	INSERT INTO commits VALUES (concat_ws(' ', TG_TABLE_NAME, current_setting('transaction_isolation'), current_setting('synchronous_commit')));
	RETURN NULL;
END $$;
DO $$ DECLARE name text; BEGIN FOREACH name IN ARRAY ARRAY['lk_sessions', 'river_job', 'river_leader', 'river_queue'] LOOP
	EXECUTE format('CREATE CONSTRAINT TRIGGER spy AFTER INSERT OR UPDATE ON %I INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION note_commit()', name);
END LOOP; END $$;
-- +goose StatementEnd`)

// checkUnusualDefaults takes an Env whose role has them, and a URL of that role with no pooler.
func checkUnusualDefaults(env *Env, direct, isolation string) {
	t := env.T
	inbox := env.Mail()
	s := env.StartWith(spy)
	works(s, inbox, "ada")

	admin := s.Login("admin")
	admin.Post("/role", J{"key": "owner", "max_users": 2}).Want(201)
	Equal(t, "holders of a capped role", Tally(Race(12, func(i int) *Response {
		return admin.Post("/user", J{"email": fmt.Sprint(i, "@example.com"), "roles": []string{"owner"}})
	})), map[string]int{"OK": 2, "ROLE_FULL": 10})
	Equal(t, "sign-ins", Tally(Race(16, func(int) *Response { return s.TryLogin("admin", Password) })), map[string]int{"OK": 16})
	token := s.Login("admin").RefreshToken
	refreshes := Tally(Race(8, func(int) *Response { return s.Refresh(token) }))
	Equal(t, "refreshes that won, and that failed", []int{refreshes["OK"], refreshes["UNAVAILABLE"]}, []int{1, 0})

	const name = `Zoë \ 李`
	id := admin.Post("/user", J{"email": "zoe@example.com", "display_name": name}).Want(201).Text("user.id")
	Equal(t, "the stored name", query(t, direct, "SET client_encoding = UTF8; SET row_security = on; SET latchkey.tenant = 'default'",
		"SELECT display_name FROM lk_users WHERE id = '"+id+"'"), name)
	stored, err := s.Users.Get(t.Context(), "default", id)
	Must(t, err)
	Equal(t, "the stored time", stored.CreatedAt.Unix(), env.Now().Unix())
	Equal(t, "a backslash and the timeouts", s.Column(`SELECT concat_ws(' ', '\n', current_setting('statement_timeout'), current_setting('lock_timeout'))`), []string{`\n 0 0`})

	Eventually(t, "River has a leader", func() bool { return len(s.Column("SELECT leader_id FROM river_leader")) == 1 })
	Equal(t, "commits", s.Column("SELECT DISTINCT what FROM commits ORDER BY 1"), []string{
		"lk_sessions read committed on", "migration read committed",
		"river_job read committed on", "river_leader read committed on", "river_queue read committed on",
	})
	var own string
	Must(t, s.Database.GetDB().Raw("SELECT concat_ws(' ', current_setting('transaction_isolation'), current_setting('statement_timeout'))").Scan(&own).Error)
	Equal(t, "the defaults of an application's own query", own, isolation+" 7s")
	s.Stop()
	Lacks(t, "the log", s.Log.String(), "SQLSTATE", `"level":"error"`)
}

func TestUnusualServerDefaults(t *testing.T) {
	t.Parallel()
	env := Postgres(t)
	env.SuperuserURL() // Only then is the role the test's own.
	url := env.Settings["database.url"]
	setUnusualDefaults(t, url, "repeatable read")
	checkUnusualDefaults(env, url, "repeatable read")
}

func TestGuardedPool(t *testing.T) {
	t.Parallel()
	env := Postgres(t)
	url := env.Settings["database.url"]
	name := "latchkey-" + t.Name() + fmt.Sprint(env.Now().UnixNano())
	if !strings.Contains(url, "?") {
		url += "?"
	}
	var plumbing sqldriver.Plumbing
	s := env.StartWith(fx.Populate(&plumbing), "database.max_conn_lifetime=1s", "database.url="+url+"&statement_timeout=9s&application_name="+name)
	Equal(t, "a timeout that the URL chose", s.Column("SHOW statement_timeout"), []string{"9s"})

	rivers, err := plumbing.Writer()
	Must(t, err)
	_, err = rivers.ExecContext(t.Context(), "VACUUM river_queue") // Like River's REINDEX, it refuses a transaction.
	Must(t, err)

	started := s.Column("SELECT now()::text")[0]
	Eventually(t, "every connection has been replaced, the feed's too", func() bool {
		return len(s.Column("SELECT pid FROM pg_stat_activity WHERE application_name = ? AND backend_start < ?::text::timestamptz", name, started)) == 0
	})

	Contains(t, fmt.Sprint(s.Database.Read(t.Context(), "default", func(tx *database.Tx) error {
		return tx.DB().Exec("DELETE FROM lk_sessions").Error
	})), "unavailable")
	Contains(t, fmt.Sprint(s.Database.Write(t.Context(), "default", func(tx *database.Tx) error {
		tx.DB().Exec("SELECT 1/0") // Its error is dropped on purpose.
		return nil
	})), "rollback")
}
