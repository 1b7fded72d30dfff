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
	"locale": "language.label", "logout_all_devices": "pages.password.sign_out_others",
}

// labelOf returns a field's label. A field that no message names, such as a member of the metadata, is labelled with the words of its key.
func (v *Visit) labelOf(name string) string {
	if known, ok := profileFields[name]; ok {
		return v.Text(known[0])
	}
	if id, ok := fieldLabels[name]; ok {
		return v.Text(id)
	}
	words := strings.NewReplacer("_", " ", "-", " ").Replace(strings.TrimPrefix(name, rules.MetadataPrefix))
	_, size := utf8.DecodeRuneInString(words)
	return initialOf(words) + words[size:]
}
