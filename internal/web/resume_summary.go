package web

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/pagekit"
)

// Somebody else may have sent a form from an unattended browser, and left its owner to confirm. So the owner reads it before it is sent.

type fact struct{ Label, Value string }

var (
	secretField = regexp.MustCompile(`pass|secret|token|code|pin`)
	// machinery has the fields that no person fills in.
	machinery = regexp.MustCompile(`^(id|seen|confirmed|return_to|tenant_id|ui_locales|chose_.*)$`)
)

// summaryOf says what a kept form will do.
func (v *Visit) summaryOf(form *keptForm, action pagekit.Action) (facts []fact) {
	values := form.values()
	if !values.Has("all") { // A list's form names every row, for its box that selects them all.
		values.Del("listed")
	}
	if v.section.Admin {
		facts = append(facts, fact{"Action", v.labelOf(strings.ReplaceAll(strings.TrimPrefix(action.Path, AdminPath), "/", ": "))})
		if id := values.Get("id"); id != "" {
			facts = append(facts, fact{"Applies to", v.nameOf(action, id)})
		}
	} else if menu := v.section.page(action.From).Menu; menu != "" {
		facts = append(facts, fact{v.Text("pages.resume.page"), v.Text(menu)})
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		value := strings.Join(values[name], ", ")
		// Outside the console, a field that no message names would be in English.
		if _, named := messageOf(name); value == "" || machinery.MatchString(name) || !named && !v.section.Admin {
			continue
		}
		if secretField.MatchString(name) && value != "on" {
			value = "••••••••"
		}
		facts = append(facts, fact{v.labelOf(name), value})
	}
	for _, name := range slices.Sorted(maps.Keys(form.Files)) {
		if len(form.Files[name]) > 0 && v.section.Admin {
			facts = append(facts, fact{v.labelOf(name), "A new file"})
		}
	}
	return facts
}

// nameOf returns the email address of the user whom an action is about, or else the id.
func (v *Visit) nameOf(action pagekit.Action, id string) string {
	if action.From == UserPath && v.Principal.Can("user.read") {
		if u, err := v.section.Users.Get(v.Context(), v.Tenant, id); err == nil {
			return u.Email
		}
	}
	return id
}
