package promises

import (
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/spf13/viper"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/config"
)

// setting is what an operator can rely on.
type setting struct {
	Type     string   `json:"type"`
	Default  string   `json:"default,omitempty"`
	Min      string   `json:"min,omitempty"`
	Max      string   `json:"max,omitempty"`
	Choices  []string `json:"choices,omitempty"`
	FromFile bool     `json:"from_file,omitempty"`
}

// The keys below a named entry exist only once there is such an entry.
var sampleEntries = map[string]string{
	"rbac.catalogue.sample.code":           "sample.read",
	"rbac.roles.sample.name":               "Sample",
	"oauth.providers.sample.issuer":        "https://id.example.com",
	"oauth.providers.sample.client_id":     "client",
	"oauth.providers.sample.client_secret": "hunter2",
	"webhook.endpoints.sample.url":         "https://example.com/hook",
	"webhook.endpoints.sample.secret":      "whsec_c2l4dGVlbiBieXRlcyBvciBtb3Jl",
}

// declaredSettings takes names, types and defaults from the running code, and
// limits from the struct tags in the folder of each setting's module.
func declaredSettings(t *testing.T) map[string]setting {
	values := viper.New()
	build(t, config.Source{Viper: values, Flags: sampleEntries})
	tags, all := settingTags(t), map[string]setting{}
	for _, key := range values.AllKeys() {
		path := strings.Split(key, ".")
		tag, found := tags[path[0]+" "+path[len(path)-1]]
		if !found {
			t.Fatalf("the folder of the module %s has no struct tag for %s", path[0], key)
		}
		value := reflect.ValueOf(values.Get(key))
		s := setting{
			Type: value.Type().String(), Min: tag.Get("min"), Max: tag.Get("max"), Choices: strings.Fields(tag.Get("oneof")),
			FromFile: strings.Contains(tag.Get("setting"), ","),
		}
		if _, given := sampleEntries[key]; !given && !value.IsZero() && fmt.Sprint(value) != "[]" {
			s.Default = fmt.Sprint(reflect.Indirect(value))
		}
		all[key] = s
	}
	return all
}

var settingTag = regexp.MustCompile("(?m)^\t[^/\n]*`([^`]*setting:\"[^`]*)`")

// settingTags is keyed by a scope and a setting's last name, with a space between.
func settingTags(t *testing.T) map[string]reflect.StructTag {
	tags := map[string]reflect.StructTag{}
	for _, path := range glob(t, root+"/modules/*/*.go") {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		scope := filepath.Base(filepath.Dir(path))
		if scope == "config" {
			scope = "app"
		}
		for _, match := range settingTag.FindAllStringSubmatch(string(readFile(t, path)), -1) {
			tag := reflect.StructTag(match[1])
			name, _, _ := strings.Cut(tag.Get("setting"), ",")
			tags[scope+" "+name] = tag
		}
	}
	return tags
}

func TestSettings(t *testing.T) {
	t.Parallel()
	today := declaredSettings(t)
	eachRelease(t, func(t *testing.T, r release) {
		var released map[string]setting
		r.readJSON(t, "settings.json", &released)
		r.report(t, settingBreaks(released, today))
	})
}

func settingBreaks(released, today map[string]setting) (breaks []string) {
	for _, key := range slices.Sorted(maps.Keys(released)) {
		before := released[key]
		now, kept := today[key]
		note := func(broken bool, format string, args ...any) {
			if broken {
				breaks = append(breaks, "the setting "+key+" "+fmt.Sprintf(format, args...))
			}
		}
		if note(!kept, "is gone"); !kept {
			continue
		}
		note(now.Type != before.Type, "changed its type from %s to %s", before.Type, now.Type)
		note(now.Default != before.Default, "changed its default from %q to %q", before.Default, now.Default)
		note(before.FromFile && !now.FromFile, "can no longer come from a file")
		note(now.Min != "" && (before.Min == "" || amount(now.Min) > amount(before.Min)), "must now be at least %s", now.Min)
		note(now.Max != "" && (before.Max == "" || amount(now.Max) < amount(before.Max)), "must now be at most %s", now.Max)
		note(narrowed(before.Choices, now.Choices), "now takes only %v", now.Choices)
	}
	return breaks
}

// amount reads a limit, which is a number or a duration.
func amount(limit string) float64 {
	if days, ok := strings.CutSuffix(limit, "d"); ok {
		return amount(days) * float64(24*time.Hour)
	}
	if d, err := time.ParseDuration(limit); err == nil {
		return float64(d)
	}
	n, _ := strconv.ParseFloat(limit, 64)
	return n
}

// narrowed reports whether a list of choices has lost one. An empty list allows anything.
func narrowed[T comparable](before, now []T) bool {
	return len(now) > 0 && (len(before) == 0 || slices.ContainsFunc(before, func(choice T) bool { return !slices.Contains(now, choice) }))
}

func TestSettingBreaks(t *testing.T) {
	released := setting{Type: "time.Duration", Default: "1m0s", Min: "1s", Max: "2d", Choices: []string{"a", "b"}, FromFile: true}
	for want, change := range map[string]func(*setting){
		"": func(s *setting) { s.Min, s.Max, s.Choices = "100ms", "49h", []string{"b", "a", "c"} },
		"changed its type from time.Duration to int": func(s *setting) { s.Type = "int" },
		`changed its default from "1m0s" to ""`:      func(s *setting) { s.Default = "" },
		"can no longer come from a file":             func(s *setting) { s.FromFile = false },
		"must now be at least 1m":                    func(s *setting) { s.Min = "1m" },
		"must now be at most 47h":                    func(s *setting) { s.Max = "47h" },
		"now takes only [a c]":                       func(s *setting) { s.Choices = []string{"a", "c"} },
	} {
		now := released
		change(&now)
		got := strings.Join(settingBreaks(map[string]setting{"x": released}, map[string]setting{"x": now, "added": {}}), "\n")
		Equal(t, "breaks", strings.TrimPrefix(got, "the setting x "), want)
	}
	Equal(t, "breaks", settingBreaks(map[string]setting{"x": {}, "y": {}}, map[string]setting{"y": {Min: "0", Max: "9", Choices: []string{"1"}}}), []string{
		"the setting x is gone", "the setting y must now be at least 0", "the setting y must now be at most 9", "the setting y now takes only [1]",
	})
}

// firstScopes are the scopes that the first release claims. It ignores every other.
var firstScopes = strings.Fields(`app logger database keyring events http_server tenant rbac user auth auth_apis rate_limit redis jobs mailer
	audit user_apis rbac_apis tenant_apis account mfa oauth access_key webhook passkey transfer pages console api_docs metrics`)

// A failure here is mended in modules/config/later.go.
func TestWhatTheFirstReleaseIgnoresIsOnlyWarnedOf(t *testing.T) {
	t.Parallel()
	var released map[string]setting
	release("13f3c10").readJSON(t, "settings.json", &released)
	var inNewScopes, nearNewKeys []string
	for _, path := range glob(t, root+"/modules/*/module.go") {
		if scope := filepath.Base(filepath.Dir(path)); !slices.Contains(firstScopes, scope) {
			inNewScopes = append(inNewScopes, scope+".own", scope+".own_url")
		}
	}
	source, file := config.Source{Flags: sampleEntries}, ""
	for key := range declaredSettings(t) {
		if _, old := released[key]; !old {
			scope, name, _ := strings.Cut(key, ".")
			nearNewKeys = append(nearNewKeys, scope+"2."+name)
			if !strings.Contains(name, ".") && !strings.Contains("\n"+file, "\n"+name+":") &&
				!slices.Contains([]string{"enabled", "ca_file", "color", "logo", "registration", "secret", "timeout", "url", "verify_url"}, name) { // The release has these in other scopes.
				file += name + ": x\n"
			}
		}
	}
	for _, scope := range append(firstScopes, "oidc_provider") {
		file += scope + ":\n" // A key that is not indented seems to belong to an empty section.
	}
	keys := slices.Concat(inNewScopes, nearNewKeys)
	for _, key := range keys {
		file += key + ": x\n"
		source.Environ = append(source.Environ, "LATCHKEY_"+strings.ToUpper(strings.ReplaceAll(key, ".", "_"))+"=x")
	}
	source.File = WriteFile(t, "c.yaml", file)
	var settings *config.Config
	build(t, source, &settings)
	warnings := strings.Join(settings.Warnings(), "\n")
	for i, key := range keys {
		Contains(t, warnings, key+" (from", strings.TrimSuffix(source.Environ[i], "=x")+" is ignored")
	}
}
