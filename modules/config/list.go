package config

import (
	"fmt"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/wiring"
)

// List returns every setting by key, for the console, once the application has been built. A console user may have no access to the server's files,
// so List masks more than Print does: it also masks values that look like secrets but are not tagged as such.
func (c *Config) List() (all []wiring.Setting) {
	// Some mail services take one token as both the username and the password.
	secrets := map[string]bool{}
	for _, s := range c.resolved {
		if s.secret && s.value.Kind() == reflect.String {
			secrets[s.value.String()] = true
		}
	}
	for _, s := range c.resolved {
		section, _, _ := strings.Cut(s.key, ".")
		setting := wiring.Setting{Section: section, Key: c.Key(s.key), Origin: s.origin}
		for _, item := range itemsOf(s.printable()) {
			if text := fmt.Sprint(item); text != "" && secrets[text] {
				setting.Values = append(setting.Values, mask)
			} else if text != "" {
				setting.Values = append(setting.Values, maskDoubtful(s, text))
			}
		}
		all = append(all, setting)
	}
	slices.SortFunc(all, func(a, b wiring.Setting) int { return strings.Compare(a.Key, b.Key) })
	return all
}

func itemsOf(value any) (items []any) {
	list := reflect.ValueOf(value)
	if list.Kind() != reflect.Slice {
		return []any{value}
	}
	for i := range list.Len() {
		items = append(items, list.Index(i).Interface())
	}
	return items
}

var (
	secretName = regexp.MustCompile(`[._](secret|pass(word|phrase|wd)?|pwd|token|(api|access|private|secret|signing)?key|dsn|credential)s?$`)
	// signInFirst matches a connection string such as user:password@tcp(host)/db, which has no scheme.
	signInFirst = regexp.MustCompile(`^[^\s:@]+:\S+@`)
	// A value such as {token} is a place that Latchkey fills in, and no secret.
	fillIn    = regexp.MustCompile(`^\{\w+\}$`)
	parameter = regexp.MustCompile(`[^&;?#]+`)
)

func maskDoubtful(s resolved, text string) string {
	kind := s.value.Kind()
	switch {
	case kind != reflect.String && kind != reflect.Slice:
		return text
	case secretName.MatchString(s.key):
		return mask
	case !strings.Contains(text, "://") && signInFirst.MatchString(text):
		return mask
	case !strings.Contains(text, "://"):
		return text
	}
	place, query := text, ""
	if i := strings.IndexAny(text, "?#"); i >= 0 {
		place, query = text[:i], text[i:]
	}
	if strings.Contains(text, "@") {
		u, err := url.Parse(place)
		if err != nil || u.User == nil || strings.Contains(u.Path+query, "@") { // A password that was not escaped may be anywhere.
			return mask
		}
		// With no password, the name before the @ may be a token.
		place = u.Scheme + "://" + mask + place[strings.LastIndex(place, "@"):]
	}
	return place + parameter.ReplaceAllStringFunc(query, func(pair string) string {
		name, value, named := strings.Cut(pair, "=")
		switch {
		case fillIn.MatchString(value) || fillIn.MatchString(pair):
			return pair
		case named && value != "":
			return name + "=" + mask
		}
		return mask
	})
}
