package config

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/viper"
)

const envPrefix = "LATCHKEY_"

// Source says where settings come from. The zero Source gives the defaults and
// reads nothing of the process.
type Source struct {
	// Flags maps full keys to values that win over every other.
	Flags map[string]string
	// Environ is the environment, as os.Environ returns it.
	Environ []string
	// File is the path of a YAML file.
	File string
	// Viper gives the values that it already holds as the weakest layer, and
	// receives the file and the final value of each declared setting.
	Viper *viper.Viper
}

// FromProcess returns the Source of a binary: the process's environment, the
// global viper instance, and file. With no file it takes the one that
// LATCHKEY_CONFIG names, else config.yaml in . or ./configs.
func FromProcess(file string) Source {
	global := viper.GetViper()
	global.SetEnvPrefix(strings.TrimSuffix(envPrefix, "_"))
	global.SetEnvKeyReplacer(envReplacer)
	global.AutomaticEnv()

	if file == "" {
		file = os.Getenv(envPrefix + "CONFIG")
	}
	for _, candidate := range []string{"config.yaml", "configs/config.yaml"} {
		if _, err := os.Stat(candidate); file == "" && err == nil {
			file = candidate
		}
	}
	return Source{Environ: os.Environ(), File: file, Viper: global}
}

type shape int

const (
	scalar   shape = iota
	list           // of scalars
	blank          // a key with nothing after it
	unusable       // well-formed YAML that no setting of ours takes
)

// value is one setting as it was written, before any type is applied.
type value struct {
	shape  shape
	text   string
	items  []string
	origin string
	known  bool // some module has asked for this key
}

// layer is one place that settings come from.
type layer struct {
	env    bool // keyed by variable name, not by dotted key
	values map[string]*value
}

func newLayer() *layer { return &layer{values: map[string]*value{}} }

var envReplacer = strings.NewReplacer(".", "_", "-", "_")

func envName(key string) string { return envPrefix + strings.ToUpper(envReplacer.Replace(key)) }

// spell writes a dotted key as this layer does.
func (l *layer) spell(key string) string {
	if l.env {
		return envName(key)
	}
	return key
}

// take returns the key's value, or nil, and notes that the key is known.
func (l *layer) take(key string) *value {
	v := l.values[l.spell(key)]
	if v == nil {
		return nil
	}
	v.known = true
	if v.shape == blank {
		return nil
	}
	return v
}

func (c *Config) read(source Source) error {
	flags := newLayer()
	for key, text := range source.Flags {
		flags.values[key] = &value{text: text, origin: "the command line"}
	}
	program := viperLayer(c.viper)
	file := newLayer()
	if source.File != "" {
		var err error
		if file, err = readFile(source.File, c.viper); err != nil {
			return err
		}
	}
	c.layers = []*layer{flags, envLayer(source.Environ), file, program}
	return nil
}

func envLayer(environ []string) *layer {
	l := newLayer()
	l.env = true
	for _, pair := range environ {
		name, text, _ := strings.Cut(pair, "=")
		// Compose files and shells pass an unset variable on as an empty one.
		if strings.HasPrefix(name, envPrefix) && text != "" {
			l.values[name] = &value{text: text, origin: name}
		}
	}
	return l
}

func viperLayer(v *viper.Viper) *layer {
	l := newLayer()
	for _, key := range v.AllKeys() {
		// The program may keep keys of its own in our scopes, so none is unknown.
		entry := &value{origin: "the program", known: true}
		switch held := v.Get(key).(type) {
		case nil:
			entry.shape = blank
		case []string, []any:
			entry.shape, entry.items = list, v.GetStringSlice(key)
		default:
			entry.text = fmt.Sprint(held)
		}
		l.values[key] = entry
	}
	return l
}
