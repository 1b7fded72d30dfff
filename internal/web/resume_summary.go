package web

import (
	"cmp"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/pagekit"
)

// Someone else may have sent a form from an unattended browser, and left its owner to re-authenticate. So the owner
// reads a summary before it is sent. Its sender chose every field, so the first line comes only from the action.

type fact struct{ Label, Value string }

var (
	secretField = regexp.MustCompile(`(?i)pass|pwd|secret|token|credential|dsn|.key$|(^|_)(code|pin)$`)
	// machinery has the fields and parameters that no person fills in.
	machinery = regexp.MustCompile(`^(id|seen|return_to|tenant_id|ui_locales|chose_.*)$`)
)

// summaryOf says what a kept form will do.
func (v *Visit) summaryOf(form *keptForm, action pagekit.Action) []fact {
	title := v.Text(cmp.Or(action.Title, action.Ask.Title))
	if path, inConsole := strings.CutPrefix(action.Path, AdminPath); title == "" && inConsole {
		title = v.labelOf(strings.ReplaceAll(path, "/", ": "))
	}
	facts := []fact{{v.Text("pages.resume.action"), cmp.Or(title, action.Path)}}
	if action.Ask.Title != "" && !v.section.Admin { // Its own question follows.
		return facts
	}
	query, _ := url.ParseQuery(form.Query) // What is well formed is kept.
	if id := slices.Concat(form.Fields["id"], query["id"]); len(id) > 0 && v.section.Admin {
		facts = append(facts, v.subjectOf(action, id[0]))
	}
	facts = append(facts, v.fieldsOf(form.Fields, "")...)
	facts = append(facts, v.fieldsOf(query, "URL: ")...) // An action may ignore these.
	for _, name := range slices.Sorted(maps.Keys(form.Files)) {
		if len(form.Files[name]) > 0 {
			facts = append(facts, fact{v.labelOf(name), "✓"})
		}
	}
	return facts
}

func (v *Visit) fieldsOf(values url.Values, prefix string) (facts []fact) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		value := strings.Join(values[name], ", ")
		switch {
		case machinery.MatchString(name), name == "listed" && !values.Has("all"), value == "" && prefix != "":
			continue
		case value == "": // It may clear what is stored.
			value = "–"
		case value == "on":
			value = "✓"
		case secretField.MatchString(name):
			value = "••••••••"
		}
		facts = append(facts, fact{prefix + v.labelOf(name), value})
	}
	return facts
}

// subjectOf names the user whom an action in the console is about, or else gives the id.
func (v *Visit) subjectOf(action pagekit.Action, id string) fact {
	if action.From == UserPath {
		if who := v.Actor(id); who.URL != "" {
			return fact{"User", who.Name}
		}
	}
	return fact{"ID", id}
}
