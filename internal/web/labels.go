package web

import (
	"strings"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/rules"
)

// fieldLabels has the message that stands for a field of the API, beside those in profileFields.
var fieldLabels = map[string]string{
	"email": "common.email", "new_email": "common.email", "identifier": "pages.login.identifier", "name": "common.name",
	"password": "common.password", "new_password": "common.new_password", "current_password": "pages.password.current",
}

func messageOf(field string) (id string, named bool) {
	if known, ok := profileFields[field]; ok {
		return known[0], true
	}
	id, named = fieldLabels[field]
	return id, named
}

// labelOf returns what a person calls a field. One that no message names, such as a member of the metadata, goes by the words of its key.
func (v *Visit) labelOf(name string) string {
	if id, named := messageOf(name); named {
		return v.Text(id)
	}
	words := strings.NewReplacer("_", " ", "-", " ").Replace(strings.TrimPrefix(name, rules.MetadataPrefix))
	_, size := utf8.DecodeRuneInString(words)
	return initialOf(words) + words[size:]
}
