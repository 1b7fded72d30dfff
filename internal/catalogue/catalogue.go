// Package catalogue holds the words that pages and mail show to end users. The API does not use it.
//
// A message has an id, and may hold placeholders such as {{.Email}}. Callers fill those from pairs of a
// name and a value. The one named Count also picks the plural form. Every message has AppName.
package catalogue

import (
	"fmt"
	"html/template"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nicksnyder/go-i18n/v2/i18n"
)

// Catalogue is every module's messages, with the operator's in their place.
type Catalogue struct {
	localizer *i18n.Localizer
	messages  map[string]*i18n.Message
	appName   string
}

// Has reports whether there is a message with an id.
func (c *Catalogue) Has(id string) bool { return c.messages[id] != nil }

// Text returns a message. What is no message's id comes back as it is.
func (c *Catalogue) Text(id string, pairs ...any) string {
	values := map[string]any{"AppName": c.appName}
	for i := 0; i+1 < len(pairs); i += 2 {
		values[fmt.Sprint(pairs[i])] = pairs[i+1]
	}
	// A message that lacks a plural form comes with an error, in its form "other".
	if text, _ := c.localizer.Localize(&i18n.LocalizeConfig{MessageID: id, TemplateData: values, PluralCount: values["Count"]}); text != "" {
		return text
	}
	return id
}

// Rich is Text for a page, where a value may be markup. The message itself stays text, and so does any other value.
func (c *Catalogue) Rich(id string, pairs ...any) template.HTML {
	marked, fills := append([]any{}, pairs...), []string{}
	for i := 1; i < len(pairs); i += 2 {
		if pairs[i-1] == "Count" {
			continue
		}
		markup, isMarkup := pairs[i].(template.HTML)
		if !isMarkup {
			markup = template.HTML(template.HTMLEscaper(pairs[i])) //nolint:gosec // It has just been escaped.
		}
		mark := "\uE000" + strconv.Itoa(i) + "\uE001"
		marked[i], fills = mark, append(fills, mark, string(markup))
	}
	return template.HTML(strings.NewReplacer(fills...).Replace(template.HTMLEscapeString(c.Text(id, marked...)))) //nolint:gosec // Each part is escaped.
}

// Time words a time, in UTC.
func (c *Catalogue) Time(t time.Time) string {
	t = t.UTC()
	return c.Text("time.utc", "Day", t.Day(), "Month", c.Text("time.month."+strconv.Itoa(int(t.Month()))), "Year", t.Year(), "Clock", t.Format("15:04"))
}

var idInTemplate = regexp.MustCompile(`(?:\{\{-?|\()\s*(?:t|rich) "([^"]*)"`)

// CheckTemplate refuses a template that names a message which does not exist.
func (c *Catalogue) CheckTemplate(name, text string) error {
	for _, match := range idInTemplate.FindAllStringSubmatch(text, -1) {
		if !c.Has(match[1]) {
			return fmt.Errorf("%s: there is no message %q", name, match[1])
		}
	}
	return nil
}
