package config

import (
	"io"
	"net/url"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

const mask = "********"

// Print writes every declared setting with its final value as YAML. A secret
// that is set shows as asterisks.
func (c *Config) Print(w io.Writer) error {
	tree := map[string]any{}
	for _, s := range c.resolved {
		path := strings.Split(s.key, ".")
		section := tree
		for _, name := range path[:len(path)-1] {
			child, ok := section[name].(map[string]any)
			if !ok {
				child = map[string]any{}
				section[name] = child
			}
			section = child
		}
		section[path[len(path)-1]] = s.printable()
	}
	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	if err := encoder.Encode(tree); err != nil {
		return err
	}
	return encoder.Close()
}

func (s resolved) printable() any {
	if s.url && !s.value.IsZero() {
		return maskURL(s.value.String())
	}
	if s.secret && !s.value.IsZero() {
		return mask
	}
	d, ok := s.value.Interface().(time.Duration)
	if !ok {
		return s.value.Interface()
	}
	text := d.String()
	if d != 0 && d%time.Minute == 0 {
		text = strings.TrimSuffix(text, "0s")
	}
	if d != 0 && d%time.Hour == 0 {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

// maskURL keeps where a URL points, and hides its password and its query, which
// can hold another. A password that was not escaped may be anywhere, so then all is hidden.
func maskURL(text string) string {
	u, err := url.Parse(text)
	if err != nil || u.Scheme == "" || strings.Contains(u.Opaque+u.Path+u.RawQuery+u.Fragment, "@") {
		return mask
	}
	if _, has := u.User.Password(); has {
		u.User = url.UserPassword(u.User.Username(), mask)
	}
	if u.RawQuery != "" {
		u.RawQuery = mask
	}
	return strings.ReplaceAll(u.String(), "%2A", "*")
}
