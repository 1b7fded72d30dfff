package config

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/viper"
)

const (
	envPrefix     = "LATCHKEY_"
	fileVariable  = envPrefix + "CONFIG"
	programOrigin = "the program"
)

// Source says where settings come from. The zero Source yields the defaults, and reads neither the environment nor a file.
type Source struct {
	// Flags maps full keys to values that win over every other.
	Flags map[string]string
	// Environ is the environment, as os.Environ returns it.
	Environ []string
	// File is the path of a YAML file.
	File string
	// Viper supplies the values that it already holds, with the lowest priority. It receives the
	// file's content and the final value of each declared setting.
	Viper *viper.Viper
	// Section is for a Viper that belongs to another program. Settings are then read only from under this key, as in latchkey.app.name, through that
	// instance's own file and environment prefix. An unknown key there is an error, and nothing is written to the instance.
	Section string

	passedOver []string
	strays     []stray
	published  published
}

// FromProcess returns the Source of a binary: the process's environment, the global viper instance, and file. If file is empty,
// it uses the one that LATCHKEY_CONFIG names. Failing that, it looks for config.yaml and then config.yml, each in . and
// ./configs. The Source can be used for several builds, one after another.
func FromProcess(file string) Source {
	global := viper.GetViper()
	global.SetEnvPrefix(strings.TrimSuffix(envPrefix, "_"))
	global.SetEnvKeyReplacer(envReplacer)
	global.AutomaticEnv()

	source := Source{Environ: os.Environ(), File: cmp.Or(file, os.Getenv(fileVariable)), Viper: global, published: published{}}
	if source.File == "" {
		source.File, source.passedOver = findFile()
	}
	if source.File == "" {
		source.strays = findStrays()
	}
	return source
}

// findFile also returns the files that it passed over, which their author probably expects to be read.
func findFile() (found string, passedOver []string) {
	existing := func(paths ...string) []string {
		return slices.DeleteFunc(paths, func(path string) bool {
			info, err := os.Stat(path)
			return err != nil || info.IsDir() && !strings.HasSuffix(path, ".yaml")
		})
	}
	// Both .yaml files come first, so that a stray config.yml never replaces the settings of a running installation.
	usual, short := existing("config.yaml", "configs/config.yaml"), existing("config.yml", "configs/config.yml")
	switch {
	case len(usual) > 0:
		return usual[0], short
	case len(short) > 0:
		return short[0], short[1:]
	}
	return "", nil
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
	// converted is true if a parser has turned the text into a number, a date or a boolean, which may have lost something: 0123456 comes back as 42798.
	converted bool
	// quoted is true where the file has the text in quotes, and comment is what follows on its line.
	quoted  bool
	comment string
	// shared is true for a part of the file that an alias uses elsewhere, and strayAnchor for an anchor that none uses.
	shared, strayAnchor bool
	// bareIn names the braces in which this key stands with no colon. It may be a piece of an unquoted password.
	bareIn string
}

// layer is one place that settings come from.
type layer struct {
	env    bool   // keyed by variable name, not by dotted key
	prefix string // of every key
	owned  bool   // no other program keeps keys here
	values map[string]*value
	// ask, if not nil, finds a key that values lacks.
	ask func(key string) *value
}

func newLayer() *layer { return &layer{values: map[string]*value{}} }

var envReplacer = strings.NewReplacer(".", "_", "-", "_")

func envSpelling(key string) string { return strings.ToUpper(envReplacer.Replace(key)) }

// spell writes a dotted key as this layer does.
func (l *layer) spell(key string) string {
	if l.env {
		key = envSpelling(key)
	}
	return l.prefix + key
}

// take returns the key's value, or nil, and notes that the key is known.
func (l *layer) take(key string) *value {
	v := l.values[l.spell(key)]
	if v == nil && l.ask != nil {
		v = l.ask(l.spell(key))
	}
	if v == nil {
		return nil
	}
	v.known = true
	switch v.shape {
	case blank:
		return nil
	case unusable: // What seem to be keys below it may be an unquoted password in braces.
		for below, piece := range l.values {
			piece.known = piece.known || strings.HasPrefix(below, l.spell(key)+".")
		}
	}
	return v
}

func (c *Config) read(source Source) (err error) {
	flags := newLayer()
	for key, text := range source.Flags {
		flags.values[key] = &value{text: text, origin: "the command line"}
	}
	c.programValues = c.published.programValues(c.viper)
	program := []*layer{viperLayer(c.programValues)}
	if source.Section != "" && source.Viper != nil {
		if program, err = sectionLayers(source.Viper, strings.ToLower(source.Section)); err != nil {
			return err
		}
	}
	file := newLayer()
	if source.File != "" {
		if file, err = readFile(source.File, c.viper); err != nil {
			return err
		}
		c.notePublished(c.viper.AllKeys()...)
	}
	c.layers = append([]*layer{flags, envLayer(envPrefix, source.Environ), file}, program...)
	c.doubtSource(source)
	return nil
}

func envLayer(prefix string, environ []string) *layer {
	l := newLayer()
	l.env, l.prefix = true, prefix
	for _, pair := range environ {
		name, text, _ := strings.Cut(pair, "=")
		// Compose files and shells pass an unset variable on as an empty one.
		if strings.HasPrefix(name, prefix) && text != "" {
			l.values[name] = &value{text: text, origin: name}
		}
	}
	return l
}

func viperLayer(values map[string]any) *layer {
	l := newLayer()
	for key, held := range values {
		entry := heldValue(held)
		// The program may keep keys of its own in our scopes, so none is unknown.
		entry.origin, entry.known, entry.converted = programOrigin, true, false
		l.values[key] = entry
	}
	return l
}

// heldValue takes what viper's Get has returned.
func heldValue(held any) *value {
	switch held := held.(type) {
	case nil:
		return &value{shape: blank}
	case []string:
		return &value{shape: list, items: held}
	case []any:
		v := &value{shape: list}
		for _, item := range held {
			entry := heldValue(item)
			v.converted = v.converted || entry.converted
			if v.items = append(v.items, entry.text); entry.shape == list || entry.shape == unusable {
				v.shape = unusable
			}
		}
		return v
	case map[string]any:
		return &value{shape: unusable}
	case string:
		return &value{text: held}
	case float64: // Every number of a JSON file.
		return &value{text: strconv.FormatFloat(held, 'f', -1, 64), converted: true}
	default:
		return &value{text: fmt.Sprint(held), converted: true}
	}
}
