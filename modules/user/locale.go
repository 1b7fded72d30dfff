package user

import (
	"context"
	"strings"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/modules/kit"
)

// cleanLocale takes any language, since applications may have more than the pages do.
func cleanLocale(text string) (string, error) {
	if text = strings.TrimSpace(text); text == "" {
		return "", nil
	}
	return catalogue.ParseTag(text)
}

// inCallersLanguage defaults the locale to the caller's language, for a profile that users create themselves.
func (m *UserManager) inCallersLanguage(ctx context.Context, p Profile) Profile {
	if tag := m.Params().Catalogue.Match(kit.CallerFrom(ctx).Languages); p.Locale == nil && tag != "" {
		p.Locale = &tag
	}
	return p
}
