package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/viper"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/wiring"
)

// ModuleName names the module.
const ModuleName = "Config"

const minSecretLength = 32

// App holds the settings that belong to the application as a whole.
type App struct {
	Name    string `setting:"name"`
	DataDir string `setting:"data_dir"`
	Secret  string `setting:"secret,secret"`
	// PreviousSecret is the old secret. Set it for one start, to re-encrypt the database's keys with Secret.
	PreviousSecret string `setting:"previous_secret,secret"`
	// MessagesDir is the folder with the operator's own text for pages and emails.
	MessagesDir string `setting:"messages_dir"`
}

// Config holds every setting that was given. It is for use while the
// application is built, and is not safe for concurrent use.
type Config struct {
	app       App
	languages []string
	appScope  string
	section   string
	file      string
	viper     *viper.Viper
	layers    []*layer // strongest first
	scopes    []string
	maps      []string // the keys that take entries by name
	resolved  []resolved
	warnings  []string
	strays    []stray
	foreign   []string // the scopes of DeclareScopes
	setAside  wiring.SetAside

	// programValues is what the program had put into viper, and published what builds have put over it.
	programValues map[string]any
	published     published
}

// Module provides *Config, and reads the settings of [App] under scope.
func Module(scope string) fx.Option {
	type params struct {
		fx.In
		Source   Source
		SetAside wiring.SetAside `optional:"true"`
	}
	return fx.Module(scope, fx.Provide(func(p params) (*Config, error) { return load(scope, p.Source, p.SetAside...) }))
}

// DeclareScopes names the scopes that a program reads by itself, from viper or the environment.
// Their keys and variables are then never reported as unknown. A module made with kit.Define needs no such call.
func DeclareScopes(scopes ...string) fx.Option {
	return fx.Invoke(func(c *Config) {
		for _, scope := range scopes {
			c.foreign = append(c.foreign, strings.ToLower(scope))
		}
	})
}

func load(scope string, source Source, setAside ...string) (*Config, error) {
	c := &Config{app: App{Name: "Latchkey", DataDir: "./data"}, appScope: scope, section: source.Section, file: source.File, viper: source.Viper, setAside: setAside}
	if c.viper == nil || c.section != "" {
		c.viper = viper.New()
	}
	if c.published = source.published; c.published == nil {
		c.published = published{}
	}
	if err := c.read(source); err != nil {
		return nil, err
	}
	// Languages is not a field of App, because a slice would make App values impossible to compare.
	lists := new(struct {
		Languages []string `setting:"languages"`
	})
	if err := errors.Join(c.Decode(scope, &c.app), c.Decode(scope, lists)); err != nil {
		return nil, err
	}
	c.languages = lists.Languages
	if c.app.DataDir == "" {
		return nil, fmt.Errorf("%s takes the path of a folder", c.AppKey("data_dir"))
	}
	if n := utf8.RuneCountInString(c.app.Secret); n > 0 && n < minSecretLength {
		return nil, fmt.Errorf("%s takes at least %d characters, not %d; make one with: openssl rand -base64 32",
			c.AppKey("secret"), minSecretLength, n)
	}
	return c, nil
}

// App returns the application's own settings.
func (c *Config) App() App { return c.app }

// Languages returns the languages that pages and emails are limited to, or none if all are offered.
func (c *Config) Languages() []string { return slices.Clone(c.languages) }

// File returns the path of the settings file that was read, as it was given or found, or "" if there was none.
func (c *Config) File() string { return c.file }

// AppKey returns the full name of one of [App]'s settings, for use in messages.
func (c *Config) AppKey(key string) string { return c.Key(c.appScope + "." + key) }

// Key returns the name under which the operator writes a setting such as
// http_server.port. It differs only where the [Source] has a Section.
func (c *Config) Key(key string) string {
	if c.section == "" {
		return key
	}
	return c.section + "." + key
}
