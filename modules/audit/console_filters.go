package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/eventnames"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
)

// choices is a filter's list, as pairs of a value and its label.
type choices []string

// Fill is for the template.
func (c choices) Fill(list web.Field) web.Field { return list.Among(c...) }

// loadChoices offers the values that occur in the tenant's log. An application does not declare its events, so only the log knows them.
func (m *Audit) loadChoices(v *web.Visit) (actions, resourceTypes choices, err error) {
	err = m.Params().Database.Read(v.Context(), v.Tenant, func(tx *database.Tx) error {
		names, namesErr := distinctValues(tx, "action_type")
		types, typesErr := distinctValues(tx, "resource_type")
		actions = choicesOf(append(names, v.Get("action_type")), eventnames.Action)
		resourceTypes = choicesOf(append(types, v.Get("resource_type")), eventnames.Resource)
		return cmp.Or(namesErr, typesErr)
	})
	return actions, resourceTypes, err
}

func choicesOf(values []string, inWords func(string) string) choices {
	slices.SortFunc(values, func(a, b string) int { return cmp.Or(strings.Compare(inWords(a), inWords(b)), strings.Compare(a, b)) })
	values = slices.DeleteFunc(slices.Compact(values), func(value string) bool { return value == "" })
	list := choices{"", "Any"}
	for _, value := range values {
		label := inWords(value)
		if slices.ContainsFunc(values, func(other string) bool { return other != value && inWords(other) == label }) {
			label += " (" + value + ")"
		}
		list = append(list, value, label)
	}
	return list
}
