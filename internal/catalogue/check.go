package catalogue

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/nicksnyder/go-i18n/v2/i18n"
)

var action, field = regexp.MustCompile(`(?s)\{\{.*?\}\}`), regexp.MustCompile(`[{\s($|]\.(\pL\w*)`)

var formNames = []string{"zero", "one", "two", "few", "many", "other"}

func formsOf(m *i18n.Message) []string { return []string{m.Zero, m.One, m.Two, m.Few, m.Many, m.Other} }

func hasPlurals(m *i18n.Message) bool { return m.Zero+m.One+m.Two+m.Few+m.Many != "" }

// placeholdersOf adds to names those that a message uses. One that has plural forms uses Count.
func placeholdersOf(m *i18n.Message, names ...string) []string {
	for _, match := range field.FindAllStringSubmatch(strings.Join(action.FindAllString(strings.Join(formsOf(m), ""), -1), ""), -1) {
		names = append(names, match[1])
	}
	if hasPlurals(m) {
		names = append(names, "Count")
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// checkAgainst refuses a message that uses a placeholder which the callers of its original do not supply.
func checkAgainst(original, m *i18n.Message) error {
	if original == nil {
		return fmt.Errorf("this replaces nothing; check its spelling, or start the id of a new message with %q", ownPrefix)
	}
	offered := placeholdersOf(original, "AppName")
	if hasPlurals(m) && !slices.Contains(offered, "Count") {
		return errors.New("this message counts nothing, so it has no plural forms")
	}
	for _, name := range placeholdersOf(m) {
		if !slices.Contains(offered, name) {
			return fmt.Errorf("there is no placeholder %s; this message has %s", name, strings.Join(offered, ", "))
		}
	}
	return nil
}

var singleBraces = regexp.MustCompile(`(^|[^{])\{\s*\.\w+\s*\}`)

// check renders a message once, since a mistake would otherwise show users the message's id.
func check(m *i18n.Message) error {
	if strings.TrimSpace(m.Other) == "" {
		return errors.New("it has no text")
	}
	for _, form := range formsOf(m) {
		if !strings.Contains(form, "{") {
			continue
		}
		if singleBraces.MatchString(form) {
			return errors.New("write a placeholder with two braces on each side, as in {{.AppName}}")
		}
		sample := map[string]any{}
		for _, name := range placeholdersOf(m) {
			sample[name] = "a"
		}
		sample["Count"] = 2
		parsed, err := template.New("text").Parse(form)
		if err == nil {
			err = parsed.Execute(io.Discard, sample)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
