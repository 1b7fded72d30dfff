package config

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/fileio"
)

const fileSuffix = "_file"

// resolved is a declared setting with its final value.
type resolved struct {
	key    string
	value  reflect.Value
	secret bool
	url    bool   // only its credentials are secret
	origin string // empty for a default
}

// Decode fills the struct that target points to from the keys under scope. It also claims the scope, so that any undeclared
// key in it becomes an error. The returned error has one line for each invalid value.
func (c *Config) Decode(scope string, target any) error {
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.Elem().Kind() != reflect.Struct {
		return fmt.Errorf("the settings of %s must be a pointer to a struct, not %T", scope, target)
	}
	scope = strings.ToLower(scope)
	c.scopes = append(c.scopes, scope)
	return c.decodeStruct(scope, pointer.Elem())
}

func (c *Config) decodeStruct(prefix string, target reflect.Value) error {
	c.allowBlank(prefix)
	var mistakes []error
	for field, into := range target.Fields() {
		name, option, _ := strings.Cut(field.Tag.Get("setting"), ",")
		key := prefix + "." + name
		var err error
		switch {
		case name == "":
		case into.Kind() == reflect.Struct:
			err = c.decodeStruct(key, into)
		case into.Kind() == reflect.Map:
			err = c.decodeMap(key, into)
		default:
			err = c.decodeField(resolved{key: key, value: into, secret: option == "secret" || option == "url", url: option == "url"}, field.Tag)
		}
		mistakes = append(mistakes, err)
	}
	return errors.Join(mistakes...)
}

// allowBlank accepts a section that is named and holds nothing.
func (c *Config) allowBlank(section string) {
	for _, l := range c.layers {
		if v := l.values[l.spell(section)]; !l.env && v != nil && v.shape == blank {
			v.known = true
		}
	}
}

func (c *Config) decodeField(s resolved, tag reflect.StructTag) error {
	given, err := c.lookup(s)
	if given != nil {
		s.origin = given.origin
	}
	c.resolved = append(c.resolved, s)
	if c.setAside.Covers(s.key) {
		return nil
	}
	if err != nil {
		return err
	}
	if given != nil {
		if takes, ok := assign(s.value, given, tag); !ok {
			return c.badValue(s, given, takes)
		}
	}
	c.doubtText(s, tag)
	c.viper.Set(s.key, s.value.Interface())
	c.notePublished(s.key)
	return nil
}

func (c *Config) badValue(s resolved, given *value, takes string) error {
	switch {
	case given.converted && (takes == "text" || s.value.Kind() == reflect.Slice):
		takes += "; put the value in quotes"
	case given.shape != scalar && s.value.Kind() == reflect.String:
		takes += "; quote a value that starts with [, {, ! or &"
	case given.shape == scalar && !s.secret:
		takes += fmt.Sprintf(", not %q", given.text)
	}
	return fmt.Errorf("%s takes %s (from %s)", c.Key(s.key), takes, given.origin)
}

// lookup returns the value from the highest-priority layer that has one.
func (c *Config) lookup(s resolved) (*value, error) {
	var direct, indirect *value
	for _, l := range c.layers {
		inline := l.take(s.key)
		var file *value
		if s.secret {
			file = l.take(s.key + fileSuffix)
		}
		if direct == nil && indirect == nil {
			direct, indirect = inline, file
		}
	}
	switch {
	case indirect == nil:
		return direct, nil
	case direct != nil && direct.text != "":
		return nil, fmt.Errorf("%s is given both by %s and as a file by %s; keep one", c.Key(s.key), direct.origin, indirect.origin)
	}
	text, err := readSecret(indirect.text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w (from %s)", c.Key(s.key), err, indirect.origin)
	}
	return &value{text: text, origin: indirect.origin}, nil
}

func readSecret(path string) (string, error) {
	data, err := os.ReadFile(path) //nolint:gosec // The operator names the file.
	if err != nil {
		return "", err
	}
	text, err := fileio.DecodeSecret(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	if text == "" {
		return "", fmt.Errorf("%s is empty", path)
	}
	return text, nil
}

func (c *Config) decodeMap(prefix string, target reflect.Value) error {
	entryType := target.Type().Elem()
	if target.Type().Key() != reflect.TypeFor[string]() || entryType.Kind() != reflect.Struct {
		return fmt.Errorf("%s must be a map from string to struct, not %s", prefix, target.Type())
	}
	c.allowBlank(prefix)
	c.maps = append(c.maps, prefix)
	decoded := reflect.MakeMap(target.Type())
	var mistakes []error
	for _, name := range c.entryNames(prefix, target) {
		entry := reflect.New(entryType).Elem()
		if preset := target.MapIndex(reflect.ValueOf(name)); preset.IsValid() {
			entry.Set(preset)
		}
		mistakes = append(mistakes, c.decodeStruct(prefix+"."+name, entry))
		if !c.setAside.Covers(prefix + "." + name) {
			decoded.SetMapIndex(reflect.ValueOf(name), entry)
		}
	}
	target.Set(decoded)
	return errors.Join(mistakes...)
}

// entryNames lists the entries of a map that any layer, or the default, names.
func (c *Config) entryNames(prefix string, defaults reflect.Value) []string {
	var names, fromEnv []string
	for _, key := range defaults.MapKeys() {
		names = append(names, key.String())
	}
	for _, l := range c.layers {
		for key := range l.values {
			rest, ok := strings.CutPrefix(key, l.spell(prefix+"."))
			switch {
			case !ok:
			case l.env:
				fromEnv = append(fromEnv, envEntryName(strings.ToLower(rest), defaults.Type().Elem()))
			default:
				name, _, _ := strings.Cut(rest, ".")
				names = append(names, name)
			}
		}
	}
	// A variable cannot hold a dash, so HEAD_NURSE means an existing head-nurse.
	for _, name := range fromEnv {
		if name != "" && !slices.ContainsFunc(names, func(n string) bool { return envSpelling(n) == envSpelling(name) }) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// envEntryName cuts the longest field name off "head_nurse_max_users". It
// returns "" where none fits.
func envEntryName(rest string, entry reflect.Type) string {
	shortest := ""
	for field := range entry.Fields() {
		setting, _, _ := strings.Cut(field.Tag.Get("setting"), ",")
		for _, suffix := range []string{setting, setting + fileSuffix} {
			name, ok := strings.CutSuffix(rest, "_"+suffix)
			if ok && setting != "" && (shortest == "" || len(name) < len(shortest)) {
				shortest = name
			}
		}
	}
	return shortest
}
