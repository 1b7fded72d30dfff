package config

import (
	"slices"
	"strings"
	"unicode"

	"github.com/latchkey/latchkey/internal/spelling"
)

// guess says what an undeclared key probably stands for, in its layer's spelling, or returns "".
func (c *Config) guess(l *layer, key string) string {
	name := words(strings.TrimPrefix(key, l.prefix))
	if len(name) > 1 && name[0] == "latchkey" {
		name = name[1:]
	}
	if l.env && slices.Contains([]string{"configfile", "configpath", "conf", "settings"}, squash(name...)) {
		return fileVariable
	}
	if setting := c.guessSetting(name); setting != "" {
		return l.spell(setting)
	}
	for n := len(name); n > 0; n-- {
		if section := c.guessSection(squash(name[:n]...)); section != "" {
			return "a setting under " + l.spell(c.guessMap(section, name[n:]))
		}
	}
	return ""
}

// guessSetting returns a declared key, or "".
func (c *Config) guessSetting(name []string) string {
	if last := len(name) - 1; last > 0 && name[last] == "file" {
		key := c.guessSetting(name[:last])
		if slices.ContainsFunc(c.resolved, func(s resolved) bool { return s.key == key && s.secret }) {
			return key + fileSuffix
		}
	}
	whole := squash(name...)
	for _, s := range c.resolved {
		if squash(s.key) == whole || knownAs(otherSettingNames[s.key], whole) {
			return s.key
		}
	}
	for n := 1; n < len(name); n++ {
		if section := c.guessSection(squash(name[:n]...)); section != "" {
			if key := c.guessWithin(section+".", squash(name[n:]...)); key != "" {
				return key
			}
		}
	}
	// The section may be missing or wrong, where the rest is distinctive enough.
	for n := range name {
		rest := squash(name[n:]...)
		var found []string
		for _, s := range c.resolved {
			if _, own, _ := strings.Cut(s.key, "."); (n == 0 || strings.Contains(own, "_")) && resembles(rest, squash(own)) {
				found = append(found, s.key)
			}
		}
		if len(found) == 1 {
			return found[0]
		}
	}
	return ""
}

func (c *Config) guessWithin(prefix, name string) string {
	closest := ""
	for _, s := range c.resolved {
		own, within := strings.CutPrefix(s.key, prefix)
		switch {
		case !within:
		case squash(own) == name, knownAs(otherKeyNames[s.key], name):
			return s.key
		case closest == "" && resembles(name, squash(own)):
			closest = s.key
		}
	}
	return closest
}

// guessSection returns a claimed scope or a declared map, or "".
func (c *Config) guessSection(name string) string {
	sections := slices.Concat(c.scopes, c.maps)
	i := slices.IndexFunc(sections, func(s string) bool { return squash(s) == name || knownAs(otherSectionNames[s], name) })
	if i < 0 {
		i = slices.IndexFunc(sections, func(s string) bool { return resembles(name, squash(s)) || name == squash(s)+"s" })
	}
	if i < 0 {
		return ""
	}
	return sections[i]
}

// guessMap narrows a section to the map in it that the name goes on to.
func (c *Config) guessMap(section string, rest []string) string {
	if len(rest) > 0 && slices.Contains(c.maps, section+"."+rest[0]) {
		return section + "." + rest[0]
	}
	return section
}

func (l *layer) spellIfAny(key string) string {
	if key == "" {
		return ""
	}
	return l.spell(key)
}

func words(key string) []string {
	return strings.FieldsFunc(strings.ToLower(key), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// squash makes public_url, public-url and publicUrl alike.
func squash(parts ...string) string { return strings.Join(words(strings.Join(parts, " ")), "") }

func knownAs(names, squashed string) bool {
	return slices.ContainsFunc(strings.Fields(names), func(name string) bool { return squash(name) == squashed })
}

// resembles allows a slip for every five letters, and two at most.
func resembles(typed, declared string) bool {
	slips := min(len(declared)/5, 2)
	return len(typed) <= len(declared)+slips && spelling.Distance(typed, declared) <= slips
}
