package config

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// Warn records a setting that works, but is probably a mistake. Call it from a module's Setup, with
// a sentence that names the setting and says how to fix it.
func (c *Config) Warn(format string, args ...any) {
	c.warnings = append(c.warnings, fmt.Sprintf(format, args...))
}

// Warnings returns what is probably a mistake, once the application is built.
func (c *Config) Warnings() []string { return slices.Concat(c.unread(), c.doubtStrays(), c.warnings) }

// doubtSource warns of settings that never reach a layer.
func (c *Config) doubtSource(source Source) {
	for _, path := range source.passedOver {
		c.Warn("%s is not read, because %s comes first; keep one, or name one with --config", path, source.File)
	}
	for _, s := range source.strays {
		// The program may have read a file into viper by itself.
		if source.File == "" && !isSameFile(s.path, c.viper.ConfigFileUsed()) {
			c.strays = append(c.strays, s)
		}
	}
	for _, pair := range source.Environ {
		name, text, _ := strings.Cut(pair, "=")
		if upper := strings.ToUpper(name); text != "" && strings.HasPrefix(upper, envPrefix) && !strings.HasPrefix(name, envPrefix) {
			c.Warn("%s is ignored; write it in capitals, as %s", withoutValue(name), withoutValue(upper))
		}
	}
}

var (
	// A real comment starts with "# ", unlike a value that YAML has mistaken for one.
	lostText    = regexp.MustCompile(`^#+[^#\s]`)
	lostNumber  = regexp.MustCompile(`^#\d`)
	placeholder = regexp.MustCompile(`\$\{\w+(:?[-?][^}]*)?\}|^\$[A-Z]+_[A-Z_]+$`)
	spacedEntry = regexp.MustCompile(`[^,\s]\s+[^,\s]`)
	inQuotes    = regexp.MustCompile(`^(".*"|'.*'|[“”„‘’«].*[“”‘’»])$`)
)

// doubtText warns of free text that is probably not what its author meant. Other types refuse
// such a value. No warning quotes the text or its comment, since either may be a secret.
func (c *Config) doubtText(s resolved, tag reflect.StructTag) {
	if kind := s.value.Kind(); kind != reflect.String && kind != reflect.Slice || tag.Get("oneof") != "" {
		return
	}
	for _, l := range c.layers {
		if s.secret && l.take(s.key+fileSuffix) != nil {
			return
		}
		v := l.values[l.spell(s.key)]
		if v == nil {
			continue
		}
		if doubt := v.doubt(s, l.env); doubt != "" && v.origin != programOrigin {
			c.Warn("%s (from %s) %s", c.Key(s.key), v.origin, doubt)
		}
		if v.shape != blank {
			return
		}
	}
}

func (v *value) doubt(s resolved, env bool) string {
	mayHoldSpaces := s.secret && !s.url || strings.HasSuffix(s.key, "name") || strings.HasSuffix(s.key, "description")
	switch {
	case v.shape == blank && lostText.MatchString(v.comment):
		return "has no value, because # starts a comment; put the value in quotes"
	case v.shape != scalar:
		return ""
	case !env && placeholder.MatchString(v.text):
		return "names a variable, which is not expanded; set " + envPrefix + envSpelling(s.key) + " in the environment instead"
	case v.quoted:
		return ""
	case lostText.MatchString(v.comment) && (mayHoldSpaces || lostNumber.MatchString(v.comment)):
		return "ends before the #, which starts a comment; put the value in quotes"
	case v.strayAnchor:
		return "loses its first word, because & starts an anchor; put the value in quotes"
	case inQuotes.MatchString(v.text) && env:
		return "has quotation marks as part of its value; remove them"
	case inQuotes.MatchString(v.text):
		return `has quotation marks as part of its value; use straight ones, as in "text"`
	case s.value.Kind() == reflect.Slice && spacedEntry.MatchString(v.text):
		return "has an entry with a space in it; put commas between entries"
	case s.value.Kind() == reflect.String && !s.url && strings.TrimSpace(v.text) != v.text && !strings.Contains(strings.TrimSpace(v.text), "\n"):
		return "has a space or a line break at its start or end, as part of its value; remove it"
	}
	return ""
}
