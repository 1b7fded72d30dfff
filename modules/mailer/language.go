package mailer

import (
	"errors"
	"maps"
	"slices"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/user"
)

// localeOf returns the locale of the user that an email is about, or "".
func (m *Mailer) localeOf(tx *database.Tx, userID string) (string, error) {
	if m.Params().Users == nil || userID == "" {
		return "", nil
	}
	u, err := m.Params().Users.Get(tx.Context(), tx.TenantID(), userID)
	if errors.Is(err, user.ErrNotFound) {
		return "", nil
	}
	return u.Locale, err
}

// wordsFor keeps an email in one language. A template with its own text, or with untranslated messages,
// would otherwise get a greeting and a footer in another language.
func (m *Mailer) wordsFor(t template, locales ...string) *catalogue.Words {
	words := m.Params().Catalogue.In(locales...)
	if !slices.ContainsFunc(t.messages, words.Translates) {
		return m.Params().Catalogue.English()
	}
	return words
}

// worded returns the email with its phrases in place.
func (content Mail) worded(words *catalogue.Words) Mail {
	values := map[string]string{}
	maps.Copy(values, content.Values)
	for name, phrase := range content.Phrases {
		values[name] = phrase(words)
	}
	if content.Values = values; content.Life != nil {
		content.ExpiresIn = content.Life(words)
	}
	return content
}
