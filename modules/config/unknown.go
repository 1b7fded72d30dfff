package config

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/internal/spelling"
)

// serviceLink matches the variables that Kubernetes makes for each Service. One
// named latchkey-database puts them into our scopes.
var serviceLink = regexp.MustCompile(`_SERVICE_(HOST|PORT\w*)=|_PORT_\d+_(TCP|UDP)\w*=|_PORT=(tcp|udp)://`)

// CheckUnknown reports each undeclared key in a claimed scope, and each declared key under a misspelt scope, one per line.
// Keys in other scopes, or in scopes that the first release lacked, only appear in [Config.Warnings], unless they are in a
// [Source]'s Section. It runs after every module has decoded its settings.
func (c *Config) CheckUnknown() error {
	var mistakes []error
	for l, key := range c.undeclared {
		if advice := c.adviceFor(l, key); advice != "" && !c.tolerates(l, key) {
			mistakes = append(mistakes, fmt.Errorf("unknown setting %s; %s", l.describe(key), advice))
		}
	}
	return errors.Join(mistakes...)
}

// unread warns of the keys that CheckUnknown lets pass, since a module that reads viper may want them.
func (c *Config) unread() (warnings []string) {
	for l, key := range c.undeclared {
		v, advice := l.values[key], c.adviceFor(l, key)
		if v.shared || key == fileVariable || strings.HasPrefix(key, envPrefix+"TEST_") || advice != "" && !c.tolerates(l, key) {
			continue
		}
		warning := l.describe(key) + " is ignored, because no Latchkey module reads it"
		if advice != "" {
			warnings = append(warnings, warning+"; "+advice)
		} else if guess := c.guess(l, key); guess != "" {
			warnings = append(warnings, warning+"; did you mean "+guess+"?")
		} else if v.shape != blank || strings.ContainsAny(key, ":=") {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// undeclared yields the keys that nobody has asked for.
func (c *Config) undeclared(yield func(*layer, string) bool) {
	for _, l := range c.layers {
		for _, key := range slices.Sorted(maps.Keys(l.values)) {
			v := l.values[key]
			foreign := slices.ContainsFunc(c.foreign, func(scope string) bool { return l.within(scope, key) })
			if v.known || foreign || l.env && serviceLink.MatchString(key+"="+v.text) {
				continue
			}
			if !yield(l, key) {
				return
			}
		}
	}
}

func (l *layer) within(scope, key string) bool {
	return key == l.spell(scope) || strings.HasPrefix(key, l.spell(scope+"."))
}

// withoutValue cuts a name that runs on into a value, which may be secret. That happens with no space after a colon.
func withoutValue(name string) string {
	if i := strings.IndexAny(name, ":= \t\n"); i >= 0 {
		return name[:i] + "..."
	}
	return name
}

// describe names a key and its place.
func (l *layer) describe(key string) string {
	name := withoutValue(key)
	if section := l.values[key].bareIn; section != "" {
		name = withoutValue(section) + ".{...}"
	}
	if quoted := strconv.Quote(name); quoted != `"`+name+`"` { // It shows what is invisible.
		name = quoted
	}
	if l.env {
		return name
	}
	return name + " (from " + l.values[key].origin + ")"
}

// tolerates reports whether an undeclared key is in a scope that the first release left to other programs. A key inside a named map
// entry is never tolerated, since it may be a misspelt restriction, such as a client's roles.
func (c *Config) tolerates(l *layer, key string) bool {
	inEntry := slices.ContainsFunc(c.maps, func(name string) bool { return key != l.spell(name) && l.within(name, key) })
	return !l.owned && !inEntry && isLater(c.scopeOf(l, key))
}

// scopeOf returns the claimed scope that a key is in, or "".
func (c *Config) scopeOf(l *layer, key string) (scope string) {
	for _, s := range c.scopes {
		if len(s) > len(scope) && l.within(s, key) {
			scope = s
		}
	}
	return scope
}

// adviceFor says how to fix an undeclared key, or returns "" if the key is not ours.
func (c *Config) adviceFor(l *layer, key string) string {
	scope := c.scopeOf(l, key)
	if !l.env && key == l.spell(scope) {
		if strings.Contains(l.values[key].text, ":\u00A0") {
			return "a colon below it is followed by a no-break space, as in text from a web page; use an ordinary space"
		}
		return "it is a section, so put its keys on the lines below, indented with ordinary spaces"
	}
	if slices.ContainsFunc(c.maps, func(name string) bool { return key == l.spell(name) }) {
		return "it takes entries by name, each with its keys indented below, and not a list or a value"
	}
	var siblings []string
	closest, least := "", 3
	for _, s := range c.resolved {
		own, name, _ := strings.Cut(s.key, ".")
		if own != scope && !l.owned && isLater(s.key) {
			continue
		}
		if section := l.values[own]; key == name && section != nil && section.shape == blank {
			return "indent it under " + own
		}
		distance := spelling.Distance(key, l.spell(s.key))
		if own == scope {
			siblings = append(siblings, name)
		} else if !misspeltScope(l, key, s.key, distance) {
			continue
		}
		if distance < least {
			closest, least = l.spell(s.key), distance
		}
	}
	for _, name := range c.maps {
		if own, rest, _ := strings.Cut(name, "."); own == scope {
			siblings = append(siblings, rest)
		}
	}
	if closest == "" && (scope != "" || l.owned) {
		closest = l.spellIfAny(c.guessSetting(words(strings.TrimPrefix(key, l.prefix))))
	}
	switch {
	case closest != "":
		return "did you mean " + closest + "?"
	case scope == "" && l.owned:
		return "no module of this program reads it"
	case scope == "":
		return ""
	case len(siblings) == 0:
		return c.Key(scope) + " has no such key"
	}
	return c.Key(scope) + " takes " + strings.Join(siblings, ", ")
}

// misspeltScope is strict about short names, so that another module's api.name
// is not taken for app.name.
func misspeltScope(l *layer, key, declared string, distance int) bool {
	scope, _, _ := strings.Cut(declared, ".")
	tail := strings.TrimPrefix(l.spell(declared), l.spell(scope))
	return strings.HasSuffix(key, tail) && distance <= len(scope)/4
}
