// Package catalogue holds the text that pages and emails show to end users, in each language. The API does not use it.
//
// A message has an id, and may contain placeholders such as {{.Email}}. Callers fill those from pairs
// of a name and a value. The one named Count also picks the plural form. Every message can use AppName.
//
// Every message exists in English. A language that lacks one falls back on the language that it is a variant of, as de-CH is of de, and then on English.
package catalogue

import (
	"fmt"
	"regexp"

	"golang.org/x/text/language"
)

// Catalogue holds every module's messages, with the operator's replacements applied.
type Catalogue struct {
	english *tongue
	// known starts with English. offered starts with the default language, for users whose language is unknown.
	known, offered []*tongue
	// files are all the modules'.
	files   []file
	matcher language.Matcher
	appName string
}

// Has reports whether there is a message with an id.
func (c *Catalogue) Has(id string) bool { return c.english.has(id) }

// English returns the English words, which the console uses.
func (c *Catalogue) English() *Words { return &Words{c.english, c.appName} }

// In returns the words of the first offered language in lists, or else of the default language. See [Catalogue.Match].
func (c *Catalogue) In(lists ...string) *Words {
	if t := c.match(lists); t != nil {
		return &Words{t, c.appName}
	}
	return &Words{c.offered[0], c.appName}
}

// Language is one that people can choose.
type Language struct {
	// Tag is in BCP 47, and Name in the language itself.
	Tag, Name string
}

// Languages lists the languages that are offered.
func (c *Catalogue) Languages() (all []Language) {
	for _, t := range c.offered {
		all = append(all, t.Language)
	}
	return all
}

var idInTemplate = regexp.MustCompile(`(?:\{\{-?|\()\s*(?:t|rich) "([^"]*)"`)

// NamedIn lists the messages that a template names.
func NamedIn(template string) (ids []string) {
	for _, match := range idInTemplate.FindAllStringSubmatch(template, -1) {
		ids = append(ids, match[1])
	}
	return ids
}

// CheckTemplate refuses a template that names a message which does not exist.
func (c *Catalogue) CheckTemplate(name, text string) error {
	for _, id := range NamedIn(text) {
		if !c.Has(id) {
			return fmt.Errorf("%s: there is no message %q", name, id)
		}
	}
	return nil
}
