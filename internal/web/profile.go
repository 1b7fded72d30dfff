package web

import (
	"encoding/json"
	"strings"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// profileFields has the label and the options of each profile field that a tenant can require.
var profileFields = map[string][2]string{
	"username":     {"common.username", "verbatim|autocomplete=nickname"},
	"display_name": {"common.person_name", "autocomplete=name"},
	"first_name":   {"pages.profile.first_name", "autocomplete=given-name"},
	"last_name":    {"pages.profile.last_name", "autocomplete=family-name"},
	"avatar_url":   {"pages.profile.avatar_url", "type=url|autocomplete=photo|verbatim"},
}

// IsProfileField reports whether a tenant can require a field of this name.
func IsProfileField(name string) bool {
	_, known := profileFields[name]
	return known || strings.HasPrefix(name, rules.MetadataPrefix) && name != rules.MetadataPrefix
}

// ProfileField returns the input for such a field. A member of the metadata is labelled by its key.
func (f *Form) ProfileField(name string) Field {
	if known, ok := profileFields[name]; ok {
		return f.Field(name, f.view.visit.Text(known[0]), "required|"+known[1])
	}
	return f.Field(name, f.view.visit.labelOf(name), "required")
}

// Profile returns what the form has of a tenant's required fields, and the display name.
func (v *Visit) Profile(required []string) (profile user.Profile) {
	fields := map[string]**string{
		"username": &profile.Username, "first_name": &profile.FirstName, "last_name": &profile.LastName, "avatar_url": &profile.AvatarURL,
	}
	metadata := map[string]string{}
	for _, name := range required {
		if key, ok := strings.CutPrefix(name, rules.MetadataPrefix); ok && strings.TrimSpace(v.Get(name)) != "" {
			metadata[key] = strings.TrimSpace(v.Get(name))
		} else if field := fields[name]; field != nil {
			*field = v.Given(name)
		}
	}
	if profile.DisplayName = v.Given("display_name"); len(metadata) > 0 {
		text, _ := json.Marshal(metadata) // Strings always encode.
		profile.Metadata = new(kit.Object(text))
	}
	return profile
}
