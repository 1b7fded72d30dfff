package config

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spf13/viper"
	"go.uber.org/fx"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDoubtfulSettingsWarn(t *testing.T) {
	for _, c := range []struct{ file, env, want string }{
		{file: "server:\n  password: #hunter2", want: "has no value, because # starts a comment"},
		{file: "server:\r\n  password: ##hunter2\r\n  port: 1\r\n", want: "has no value"},
		{file: "server:\n  origins: #hunter2\napp:\n  name: x", want: "has no value"},
		{file: "server:\n  hooks:\n    a:\n      secret: #hunter2", want: "server.hooks.a.secret (from"},
		{file: "server:\n  password: hunter2 #hunter2", want: "ends before the #"},
		{file: "app:\n  name: Team #1", want: "ends before the #"},
		{file: "server:\n  password: &hunter2 hunter2", want: "loses its first word"},
		{file: "server:\n  password: “hunter2”", want: "quotation marks"},
		{file: "server:\n  password: |\n    hunter2\n", want: "line break"},
		{file: "server:\n  password: \"${hunter2}\"", want: "not expanded; set LATCHKEY_SERVER_PASSWORD"},
		{file: "server:\n  host: $SMTP_HOST", want: "not expanded"},
		{env: "LATCHKEY_SERVER_PASSWORD=hunter2\r", want: "line break"},
		{env: `LATCHKEY_SERVER_PASSWORD="hunter2"`, want: "quotation marks"},
		{env: "latchkey_server_password=hunter2", want: "in capitals"},
		{env: "LATCHKEY_server_password=hunter2", want: "did you mean LATCHKEY_SERVER_PASSWORD?"},
		{env: "LATCHKEY__SERVER__PASSWORD=hunter2", want: "did you mean LATCHKEY_SERVER_PASSWORD?"},
		{env: "LATCHKEY_PASSWORD=hunter2", want: "did you mean LATCHKEY_SERVER_PASSWORD?"},
		{file: "shop: {password:hunter2}\nserver:", want: "shop.{...} (from"},
		{file: "shop: {password:hunter2: x}\nserver:", want: "shop.password... (from"},
		{env: "latchkey_server_password: hunter2=x", want: "latchkey_server_password... is ignored"},
		{file: "shop: &unused {a: hunter2}", want: "shop.a (from"},
		{file: "sh\u200Bop: 1", want: `"sh\u200bop"`},

		{file: "server: #remark\n  password: # fill this in\n  port: 80 #default\n  host: db #production\n  mode: RS256 #1"},
		{file: "server:\n  password: \"a #b\" #remark\n  host: a#b\n  #database: x\n  origins:\n  #- a"},
		{file: "server:\n  password: #hunter2", env: "LATCHKEY_SERVER_PASSWORD=x"},
		{file: "x-hook: &hook {url: a}\nx-name: &name b\nserver: {host: *name, hooks: {a: *hook, b: {<<: *hook}}}\nshop:"},
		{env: "LATCHKEY_CONFIG=x"}, {env: "LATCHKEY_TEST_REDIS=x"}, {env: "LATCHKEY_PORT=tcp://192.0.2.1:80"}, {env: "LATCHKEY_SERVICE_HOST=192.0.2.1"},
	} {
		_, settings, err := decode(Source{File: write(t, c.file), Environ: []string{c.env}})
		if err != nil {
			t.Errorf("%q %s gave %v", c.file, c.env, err)
			continue
		}
		got := strings.Join(settings.Warnings(), "\n")
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") || strings.Contains(got, "hunter2") || strings.Contains(got, "\n") {
			t.Errorf("%q %s warned %q, want %q", c.file, c.env, got, c.want)
		}
	}
}

func TestDeclaredScopesAreLeftAlone(t *testing.T) {
	source := Source{File: write(t, "shop: {open: true}\nshopping: {list: a}\napp: {own: {key: 1}}"), Environ: []string{"LATCHKEY_SHOP_NAME=x"}}
	var c *Config
	if err := fx.New(fx.NopLogger, fx.Supply(source), Module("app"), DeclareScopes("Shop", "app.own"), fx.Populate(&c)).Err(); err != nil {
		t.Fatal(err)
	}
	if err, got := c.CheckUnknown(), c.Warnings(); err != nil || len(got) != 1 || !strings.HasPrefix(got[0], "shopping.list") {
		t.Errorf("got %v and %q", err, got)
	}
}

func TestAnUnquotedPasswordIsNotTakenForAKey(t *testing.T) {
	for _, file := range []string{
		"server:\n  password: {hunter2}", "server:\n  password: {hunter2: x}", "server:\n  pasword: {hunter2}",
		"server: {password: ab,hunter2}", "server: {password: ab,hunter2:x}", "smtp: {password: ab,hunter2.port}",
	} {
		_, settings, err := decode(Source{File: write(t, file)})
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(settings.Warnings(), "\n")
		}
		if said == "" || strings.Contains(said, "hunter2") {
			t.Errorf("%q gave %q", file, said)
		}
	}
}

func TestEachMistakeHasALine(t *testing.T) {
	for _, file := range []string{"server: {port: x, debug: x, hooks: {a: {users: x}}}", "server: {prot: 1, colour: 2}\nsevrer: {port: 1}"} {
		if _, _, err := decode(Source{File: write(t, file)}); err == nil || strings.Count(err.Error(), "\n") != 2 {
			t.Errorf("%s gave %v", file, err)
		}
	}
}

// A file that is saved again means the same, or is refused or warned of. Only a habit that YAML forbids may be refused.
func TestAFileSavedAgainIsNeverSilentlyMisread(t *testing.T) {
	const original = "# Settings\nserver:\n  host: café\n  port: 80\n  debug: false\n  timeout: 2h\n  password: \"p #1\"\n" +
		"  origins:\n    - a\n    - b\n  hooks:\n    crm:\n      max_users: 1000\n"
	want := sample{Host: "café", Port: 80, Timeout: 2 * time.Hour, Password: "p #1", Origins: []string{"a", "b"}, Hooks: map[string]hook{"crm": {Most: 1000}}}
	type habit struct {
		from, to string
		allowed  bool
	}
	habits := []habit{
		{"  ", "    ", true}, {"  ", " ", true}, {": ", ":   ", true}, {": ", " : ", true}, {"\n", "  \n", true}, {"\n", "\n\n", true},
		{"server", "SERVER", true}, {"port", "Port", true}, {"false", "No", true}, {"false", "'OFF'", true}, {"80", `"80"`, true}, {"80", "080", true},
		{"2h", "120m", true}, {`"`, "'", true}, {"# Settings", "---", true}, {"80", "80 # web", true},
		{"  ", "\t", false}, {"  ", "\u00A0\u00A0", false}, {": ", ":\u00A0", false}, {": ", ":", false}, {": ", " = ", false}, {": ", "：", false},
		{"  port", "port", false}, {"  port", "    port", false}, {"  hooks", "hooks", false}, {"    crm", "  crm", false}, {"      max", "    max", false},
		{"max_users", "max-users", false}, {"max_users", "maxUsers", false}, {"server", "\u200Bserver", false}, {"server", "\uFEFFserver", false},
		{"1000", "1,000", false}, {"1000", "1.000", false}, {"1000", "1e3", false}, {"2h", "2 hours", false}, {"false", "nein", false},
		{`"`, "", false}, {`"p #1"`, "“p #1”", false}, {"café", "café\u00A0", false}, {"- ", "-", false}, {"- ", "– ", false}, {"- ", "", false},
	}
	encodings := map[encoding.Encoding]bool{
		unicode.UTF8: true, unicode.UTF8BOM: true, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM): true, unicode.UTF16(unicode.BigEndian, unicode.UseBOM): true,
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM): false, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM): false, charmap.ISO8859_1: false, charmap.Macintosh: false,
	}
	random := rand.New(rand.NewPCG(1, 7)) //nolint:gosec // The test must repeat.
	for _, h := range habits {
		ending := []string{"\n", "\r\n", "\r"}[random.IntN(3)]
		text := strings.ReplaceAll(strings.ReplaceAll(original, h.from, h.to), "\n", ending)
		for saved, allowed := range encodings {
			data, err := encoding.ReplaceUnsupported(saved.NewEncoder()).String(text)
			if err != nil {
				t.Fatal(err)
			}
			got, c, err := decode(Source{File: write(t, data)})
			told := err != nil || len(c.Warnings()) > 0
			if told && h.allowed && allowed || !told && !reflect.DeepEqual(got, want) {
				t.Errorf("%q in %v gave %+v and %v", text, saved, got, err)
			}
		}
	}
}

func FuzzWarnings(f *testing.F) {
	for _, seed := range []string{"a: #b", "_file: 1", "latchkey: {file: x}", "server: {host: &a x #1\n}", ".: 1", "? \"a\\nb\"\n: 1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, c, err := decode(Source{File: write(t, text)}); err == nil && strings.ContainsAny(strings.Join(c.Warnings(), ""), "\r\n\x1b") {
			t.Errorf("%q", c.Warnings())
		}
	})
}

func TestAFileThatTheProgramReadsIsNotWarnedOf(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Cleanup(viper.Reset)
	if err := os.WriteFile("config.toml", []byte("[server]\nport = 2"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, want := range []bool{true, false} {
		viper.Reset()
		if viper.AddConfigPath("."); !want && viper.ReadInConfig() != nil {
			t.Fatal("viper cannot read the file")
		}
		if _, c, err := decode(FromProcess("")); err != nil || strings.Contains(fmt.Sprint(c.Warnings()), "config.toml") != want {
			t.Errorf("got %v and %q, want a warning: %t", err, c.Warnings(), want)
		}
	}
}
