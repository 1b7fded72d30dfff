package config

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spf13/viper"
)

// hostViper is another program's instance, with the environment prefix SHOP.
func hostViper(t *testing.T, format, text string, env ...string) *viper.Viper {
	t.Helper()
	for _, pair := range env {
		if name, text, ok := strings.Cut(pair, "="); ok {
			t.Setenv(name, text)
		}
	}
	v := viper.New()
	v.SetEnvPrefix("shop")
	v.SetEnvKeyReplacer(envReplacer)
	v.AutomaticEnv()
	v.SetConfigType(format)
	if err := v.ReadConfig(strings.NewReader(text)); err != nil {
		t.Fatal(err)
	}
	return v
}

func TestSectionOfAnotherProgramsViper(t *testing.T) {
	v := hostViper(t, "toml", `
		server = {host = "the program's", port = 80, colour = "red"}
		[lk.server]
		port = 2
		timeout = "7d"
		password = "replaced"
		origins = ["a", "b"]
		hooks.my-crm = {url = "crm", users = 2}`,
		"SHOP_SERVER_DEBUG=off", "LATCHKEY_SERVER_DEBUG=off", "SHOP_LK_SERVER_PORT=3", "SHOP_LK_SERVER_MODE=RS256",
		"SHOP_LK_SERVER_PASSWORD_FILE="+write(t, "0123456\n"), "SHOP_LK_SERVER_HOOKS_MY_CRM_EVENTS=a, b", "SHOP_LK_SERVER_HOOKS_HEAD_OFFICE_SECRET=s")
	v.Set("lk.server.mode", "EdDSA")
	before := v.AllSettings()
	got := mustDecode(t, Source{Viper: v, Section: "lk", File: write(t, "server: {database: db}")})
	want := sample{
		Host: "default", Port: 3, Debug: true, Timeout: 168 * time.Hour, Mode: "EdDSA", Origins: []string{"a", "b"}, Password: "0123456", Database: "db",
		Hooks: map[string]hook{"my-crm": {URL: "crm", Users: 2, Events: []string{"a", "b"}}, "head_office": {Secret: "s"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if after := v.AllSettings(); !reflect.DeepEqual(after, before) {
		t.Errorf("the program's settings became %v", after)
	}
}

func TestSectionFollowsTheProgramsEnvironmentRules(t *testing.T) {
	v := hostViper(t, "json", `{"lk": {"server": {"hooks": {"a": {"users": 10000000}}}}}`, "SHOP_LK_SERVER_PORT=3", "SHOP_LK__SERVER__HOST=h")
	v.SetEnvKeyReplacer(strings.NewReplacer(".", "__"))
	if got := mustDecode(t, Source{Viper: v, Section: "lk"}); got.Port != 1 || got.Host != "h" || got.Hooks["a"].Users != 10000000 {
		t.Errorf("got %+v", got)
	}
}

func TestMistakesInASection(t *testing.T) {
	for _, c := range []struct{ file, env, want string }{
		{file: "lk: {server: {prot: 1}}", want: "did you mean lk.server.port?"},
		{file: "lk: {sevrer: {port: 1}}", want: "did you mean lk.server.port?"},
		{file: "lk: {server: {colour: red}}", want: "lk.server takes host, port"},
		{file: "lk: {server: 80}", want: "it is a section"},
		{file: "lk: {logger: {level: info}}", want: "unknown setting lk.logger.level"},
		{file: "lk: {server: {port: -1}}", want: "lk.server.port takes a whole number"},
		{file: "lk: {server: {origins: [a, 1.10]}}", want: "takes a list of plain values; put the value in quotes"},
		{file: "lk: {server: {password: 0123456}}", want: "lk.server.password takes text; put the value in quotes (from"},
		{file: "lk: {server: {origins: [{a: hunter2}]}}", want: "takes a list of plain values"},
		{file: "lk: {server: {password: hunter2, password_file: x}}", want: "keep one"},
		{file: "lk: {app: {secret: hunter2}}", want: "lk.app.secret takes at least"},
		{file: "lk: {server: {port: 2}}", env: "SHOP_LK=hunter2", want: "lk is a section"},
		{env: "SHOP_LK_SERVER_PROT=1", want: "did you mean SHOP_LK_SERVER_PORT?"},
		{env: "SHOP_LK_SMTP_HOST=x", want: "no module of this program reads it"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, _, err := decode(Source{Viper: hostViper(t, "yaml", c.file, c.env), Section: "lk"})
			if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter2") {
				t.Errorf("%q %s gave %v", c.file, c.env, err)
			}
		})
	}
	mustDecode(t, Source{Viper: hostViper(t, "yaml", "lk:\n  server:\n"), Section: "lk"})
}
