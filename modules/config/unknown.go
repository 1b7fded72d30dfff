package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// serviceLink matches the variables that Kubernetes makes for each Service. One
// named latchkey-database puts them into our scopes.
var serviceLink = regexp.MustCompile(`_SERVICE_(HOST|PORT\w*)=|_PORT_\d+_(TCP|UDP)\w*=|_PORT=(tcp|udp)://`)

// CheckUnknown reports a key that nobody declared in a scope that somebody
// claimed, or a declared key under a misspelt scope. Other scopes are left to
// the modules that read viper, except in a [Source]'s Section. It runs after every module has decoded.
func (c *Config) CheckUnknown() error {
	for _, l := range c.layers {
		for _, key := range slices.Sorted(maps.Keys(l.values)) {
			v := l.values[key]
			if v.known || l.env && serviceLink.MatchString(key+"="+v.text) {
				continue
			}
			if advice := c.adviceFor(l, key); advice != "" {
				if !l.env {
					key += " (from " + v.origin + ")"
				}
				return fmt.Errorf("unknown setting %s; %s", key, advice)
			}
		}
	}
	return nil
}

// adviceFor says how to mend an undeclared key, or "" if it is not ours.
func (c *Config) adviceFor(l *layer, key string) string {
	scope := ""
	for _, s := range c.scopes {
		if len(s) > len(scope) && (key == l.spell(s) || strings.HasPrefix(key, l.spell(s+"."))) {
			scope = s
		}
	}
	if !l.env && key == l.spell(scope) {
		return "it is a section, so put its keys on the lines below, indented with ordinary spaces"
	}
	if slices.ContainsFunc(c.maps, func(name string) bool { return key == l.spell(name) }) {
		return "it takes entries by name, each with its keys indented below, and not a list or a value"
	}
	var siblings []string
	closest, least := "", 3
	for _, s := range c.resolved {
		own, name, _ := strings.Cut(s.key, ".")
		if section := l.values[own]; key == name && section != nil && section.shape == blank {
			return "indent it under " + own
		}
		distance := editDistance(key, l.spell(s.key))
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

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	var twoBack, previous []int
	for i := range len(a) + 1 {
		row := make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = previous[j-1]
			default:
				row[j] = 1 + min(previous[j-1], previous[j], row[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], twoBack[j-2]+1)
				}
			}
		}
		twoBack, previous = previous, row
	}
	return previous[len(b)]
}
