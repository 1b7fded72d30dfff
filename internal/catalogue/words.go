package catalogue

import (
	"fmt"
	"html/template"
	"strconv"
	"strings"
	"time"

	"github.com/nicksnyder/go-i18n/v2/i18n"
)

// Words is the catalogue in one language.
type Words struct {
	tongue  *tongue
	appName string
}

// Phrase is a text whose language is not known yet.
type Phrase func(*Words) string

// Say returns the phrase of a message.
func Say(id string, pairs ...any) Phrase {
	return func(w *Words) string { return w.Text(id, pairs...) }
}

// Language returns the language that the words are in.
func (w *Words) Language() Language { return w.tongue.Language }

// Named returns the same words with another AppName.
func (w *Words) Named(appName string) *Words { return &Words{w.tongue, appName} }

// Has reports whether there is a message with an id, if only in English.
func (w *Words) Has(id string) bool { return w.tongue.holding(id) != nil }

// Translates reports whether a message would be shown in another language than English.
func (w *Words) Translates(id string) bool {
	t := w.tongue.holding(id)
	return t != nil && t.fallback != nil
}

// Text returns a message. If id is not a message's id, it is returned unchanged.
func (w *Words) Text(id string, pairs ...any) string {
	t := w.tongue.holding(id)
	if t == nil {
		return id
	}
	values := map[string]any{"AppName": w.appName}
	for i := 0; i+1 < len(pairs); i += 2 {
		values[fmt.Sprint(pairs[i])] = pairs[i+1]
	}
	// A message that lacks a plural form comes with an error, in its form "other".
	if text, _ := t.table().localizer.Localize(&i18n.LocalizeConfig{MessageID: id, TemplateData: values, PluralCount: values["Count"]}); text != "" {
		return text
	}
	return id
}

// Rich is Text for a page, where a value may be markup. The message itself stays text, and so does any other value.
func (w *Words) Rich(id string, pairs ...any) template.HTML {
	marked, fills := append([]any{"AppName", w.appName}, pairs...), []string{}
	for i := 1; i < len(marked); i += 2 {
		if marked[i-1] == "Count" {
			continue
		}
		markup, isMarkup := marked[i].(template.HTML)
		if !isMarkup {
			markup = template.HTML(template.HTMLEscaper(marked[i])) //nolint:gosec // It has just been escaped.
		}
		mark := "\uE000" + strconv.Itoa(i) + "\uE001"
		marked[i], fills = mark, append(fills, mark, string(markup))
	}
	return template.HTML(strings.NewReplacer(fills...).Replace(template.HTMLEscapeString(w.Text(id, marked...)))) //nolint:gosec // Each part is escaped.
}

// Time formats a time in UTC, in the language.
func (w *Words) Time(t time.Time) string {
	t = t.UTC()
	return w.Text("time.utc", "Day", t.Day(), "Month", w.Text("time.month."+strconv.Itoa(int(t.Month()))), "Year", t.Year(), "Clock", t.Format("15:04"))
}

// At returns the phrase of a time.
func At(t time.Time) Phrase { return func(w *Words) string { return w.Time(t) } }
