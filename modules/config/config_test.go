package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spf13/viper"
	"golang.org/x/text/encoding/unicode"
)

type hook struct {
	URL    string   `setting:"url"`
	Secret string   `setting:"secret,secret"`
	Events []string `setting:"events"`
	Users  int      `setting:"users"`
	Most   int      `setting:"max_users"`
}

type sample struct {
	Host     string          `setting:"host"`
	Port     int             `setting:"port" min:"0" max:"65535"`
	Debug    bool            `setting:"debug"`
	Timeout  time.Duration   `setting:"timeout" min:"1s"`
	Mode     string          `setting:"mode" oneof:"RS256 EdDSA"`
	Origins  []string        `setting:"origins"`
	Password string          `setting:"password,secret"`
	Database string          `setting:"database,url"`
	Hooks    map[string]hook `setting:"hooks"`
}

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func decode(source Source) (sample, *Config, error) {
	s := sample{Host: "default", Port: 1, Debug: true, Timeout: time.Minute}
	c, err := load("app", source)
	if err == nil {
		err = c.Decode("server", &s)
	}
	if err == nil {
		err = c.Decode("server_apis", &struct {
			On bool `setting:"on"`
		}{})
	}
	if err == nil {
		err = c.CheckUnknown()
	}
	return s, c, err
}

func mustDecode(t *testing.T, source Source) sample {
	t.Helper()
	s, _, err := decode(source)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestLayers(t *testing.T) {
	v := viper.New()
	v.Set("server.origins", []string{"program"})
	v.Set("server.mode", "RS256")
	got := mustDecode(t, Source{
		Flags:   map[string]string{"server.port": "4"},
		Environ: []string{"LATCHKEY_SERVER_PORT=3", "LATCHKEY_SERVER_DEBUG=off", "LATCHKEY_SERVER_TIMEOUT=", "LATCHKEY_SERVER_APIS_ON=1"},
		File:    write(t, "server:\n  port: 2\n  debug: true\n  timeout: 7d\n  mode: eddsa\n  host:\nshop:\n  items: [{a: 1}]\n  open: true"),
		Viper:   v,
	})
	want := sample{Host: "default", Port: 4, Timeout: 168 * time.Hour, Mode: "EdDSA", Origins: []string{"program"}, Hooks: map[string]hook{}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if v.GetInt("server.port") != 4 || !v.GetBool("shop.open") {
		t.Errorf("viper holds %v", v.AllSettings())
	}
}

func TestMapsFromFileAndEnvironment(t *testing.T) {
	got := mustDecode(t, Source{
		File: write(t, "base: &base {url: shared, users: 1}\nserver:\n  hooks:\n    empty:\n    my-crm:\n      <<: *base\n      users: 2"),
		Environ: []string{
			"LATCHKEY_SERVER_HOOKS_MY_CRM_EVENTS=a, b,", "LATCHKEY_SERVER_HOOKS_HEAD_OFFICE_MAX_USERS=9",
			"LATCHKEY_SERVER_HOOKS_BILLING_SECRET_FILE=" + write(t, "\uFEFF s3cret \r\n"),
		},
	})
	want := map[string]hook{
		"empty": {}, "my-crm": {URL: "shared", Users: 2, Events: []string{"a", "b"}}, "head_office": {Most: 9}, "billing": {Secret: " s3cret "},
	}
	if !reflect.DeepEqual(got.Hooks, want) {
		t.Errorf("got %+v, want %+v", got.Hooks, want)
	}
}

func TestTextStaysAsItWasWritten(t *testing.T) {
	for _, password := range []string{"0123456", "1e10", "0x1F", "true", "2024-01-01", "1.10", "пароль"} {
		text := "server:\r\n  password: " + password + "\r\n"
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		for _, file := range []string{text, "\uFEFF" + text, wide, "---\n" + text + "---\n"} {
			if got := mustDecode(t, Source{File: write(t, file)}).Password; got != password {
				t.Errorf("%q read as %q", file, got)
			}
		}
	}
}

func TestMistakesNameTheirCause(t *testing.T) {
	for _, c := range []struct{ file, env, want string }{
		{file: "server:\n  prot: 1", want: "line 2); did you mean server.port?"},
		{file: "server:\n  colour: red", want: "server takes host, port"},
		{file: "sevrer:\n  port: 1", want: "did you mean server.port?"},
		{file: "server: 80", want: "unknown setting server"},
		{file: "server:\n  hooks:\n    a:\n      uri: x", want: "did you mean server.hooks.a.url?"},
		{env: "LATCHKEY_SERVER_PROT=1", want: "did you mean LATCHKEY_SERVER_PORT?"},
		{env: "LATCHKEY_SERVER_HOOKS_A_URI=x", want: "unknown setting LATCHKEY_SERVER_HOOKS_A_URI"},
		{env: "LATCHKEY_SERVER_HOST_FILE=x", want: "unknown setting"},
		{env: "LATCHKEY_SERVER_PORT=70000", want: `server.port takes a whole number from 0 to 65535, not "70000" (from LATCHKEY_SERVER_PORT)`},
		{file: "server: {timeout: 900}", want: "server.timeout takes a duration with a unit"},
		{file: "server: {timeout: -5m}", want: "of at least 1s"},
		{file: "server: {debug: maybe}", want: "server.debug takes true or false"},
		{file: "server: {mode: HS256}", want: "takes one of RS256, EdDSA"},
		{file: "server: {origins: [[a]]}", want: "server.origins takes a list"},
		{file: "server:\n  password: !hunter2", want: "server.password takes text; quote"},
		{file: "server:\n  password: &hunter2", want: "server.password takes text; quote"},
		{file: "server:\n  password: [hunter2]", want: "server.password takes text; quote"},
		{file: "server:\n  password: {hunter2}", want: "server.password takes text; quote"},
		{file: "server:\n  password: *hunter2", want: "put it in quotes"},
		{file: "server:\n  origins: *", want: "line 2: a value starts with * or &; put it in quotes"},
		{file: "server:\n  origins: [*]", want: "line 2: a value starts with * or &; put it in quotes"},
		{file: "server:\n  origins:\n    - *\n", want: "line 3: a value starts with * or &; put it in quotes"},
		{file: "server:\n  origins: [a, *.example.com]", want: "put it in quotes"},
		{file: "server:\n  password: &$hunter2", want: "put it in quotes"},
		{file: "server:\n  password: >hunter2", want: "line 2: a value starts with | or >; put it in quotes"},
		{file: "server:\n  password: hunter2: x", want: "quote a value that holds a colon"},
		{file: "server:\n  password: hunter2\n  password_file: x", want: "keep one"},
		{env: "LATCHKEY_SERVER_PASSWORD_FILE=" + write(t, "\n"), want: "is empty"},
		{env: "LATCHKEY_SERVER_PASSWORD_FILE=missing", want: "server.password: open missing"},
		{env: "LATCHKEY_APP_SECRET=hunter2", want: "app.secret takes at least 32 characters"},
		{file: "server:\n\tport: 1", want: "not tabs"},
		{file: "server:\n  port: 1\n  port: 2", want: "already defined"},
		{file: "server:\n  port: 1\nserver.port: 2", want: "line 3: server.port is set twice"},
		{file: "server:\n  port: 1\n---\nserver:\n  port: 2", want: "second YAML document"},
		{file: "server:\n  host: caf\xe9", want: "line 2 is not UTF-8"},
		{file: "server:\nport: 1", want: "indent it under server"},
		{file: "server:\n\u00A0\u00A0port: 1", want: "line 2 holds a no-break space"},
		{file: "server:\n  port:\u00A01", want: "followed by a no-break space"},
		{file: "server:\n  port:\u00A01\n  host: a", want: "line 2 holds a no-break space"},
		{file: "```yaml\nserver:\n  port: 1\n```", want: "line 1 is a Markdown code fence"},
		{file: "port=8080", want: "expected sections"},
	} {
		_, _, err := decode(Source{File: write(t, c.file), Environ: []string{c.env}})
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter2") || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q %s gave %v, want %q", c.file, c.env, err, c.want)
		}
	}
}

func TestOtherPeoplesKeysAreLeftAlone(t *testing.T) {
	mustDecode(t, Source{
		File: write(t, "api: {name: shop}\nservers: {count: 3}\nserver:\n"),
		Environ: []string{
			"LATCHKEY_TEST_POSTGRES=x", "LATCHKEY_CONFIG=x", "LATCHKEY_SERVER_SERVICE_HOST=192.0.2.1",
			"LATCHKEY_APP_PORT=tcp://192.0.2.1:80", "LATCHKEY_SERVER_PORT_80_TCP_ADDR=192.0.2.1",
		},
	})
}

func TestPrintMasksSecrets(t *testing.T) {
	for url, want := range map[string]string{
		"postgres://lk:hunter2@db:5432/lk":  "postgres://lk:********@db:5432/lk",
		"postgres://db/lk?password=hunter2": "postgres://db/lk?********",
		"postgres://lk:12/hunter2@db/lk":    "'********'",
		"host=db password=hunter2":          "'********'",
		"sqlite:data/lk.db":                 "sqlite:data/lk.db",
	} {
		_, c, err := decode(Source{Flags: map[string]string{"server.database": url, "server.password": "hunter2", "server.hooks.a.secret": "hunter2"}})
		var out strings.Builder
		if err != nil || c.Print(&out) != nil {
			t.Fatal(err)
		}
		if text := out.String(); strings.Contains(text, "hunter2") || !strings.Contains(text, "database: "+want+"\n") || !strings.Contains(text, "timeout: 1m\n") {
			t.Errorf("%s printed as:\n%s", url, text)
		}
	}
}

func FuzzParseFile(f *testing.F) {
	for _, seed := range []string{"a: {b: [1, 2]}", "a: &a {<<: *a}", "a: &x [*x]", "a: &b {c: 1}\nd: {<<: [*b, *b]}", "? [a]\n: b", "\xff\xfea\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		l, _, err := parseFile("f", data)
		if err == nil && l == nil {
			t.Fatal("neither settings nor an error")
		}
	})
}

func TestASecondBuildSeesOnlyTheProgramsOwnValues(t *testing.T) {
	t.Cleanup(viper.Reset)
	viper.Set("server.origins", []string{"program"})
	source := FromProcess(write(t, "server: {hooks: {010: {url: a}}}"))
	source.Flags = map[string]string{"server.origins": "flag"}
	want := mustDecode(t, source)

	source.Flags = nil
	viper.Set("server.port", 7)
	want.Origins, want.Port = []string{"program"}, 7
	for range 2 {
		if got := mustDecode(t, source); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
