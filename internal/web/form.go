package web

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/modules/auth"
)

// Form is one form of a page. After a refusal, its fields hold what was typed.
type Form struct {
	Action, Token string
	// Tenant is for a form that is sent by GET, whose action loses its query.
	Tenant string

	view   *View
	prefix string
	sent   url.Values // nil unless this form was the one sent
}

// Form returns the form of an action, with pairs as [Visit.URL] takes them.
func (w *View) Form(path string, pairs ...string) *Form {
	f := &Form{Action: w.URL(path, pairs...), view: w, prefix: strings.ReplaceAll(strings.Trim(path, "/"), "/", "-") + "-"}
	if w.User != nil {
		f.Token = w.visit.formToken()
	}
	if v := w.visit; v.action != nil && v.action.Path == path && v.refusal != nil {
		f.sent = v.form
	} else if v.refilled != nil && v.refilled.Path == path {
		f.sent = v.refilled.Fields
	}
	return f
}

// Only is for a page with several forms of one action. Unless this one was sent, its fields take no errors.
func (f *Form) Only(sent bool) *Form {
	own := *f
	if !sent {
		own.sent = nil
	}
	return &own
}

// Apart gives a form's fields their own ids, for a page with several forms of one action.
func (f *Form) Apart(name string) *Form {
	own := *f
	own.prefix += name + "-"
	return &own
}

// Refused reports whether the form is shown again because of an error.
func (f *Form) Refused() bool { return f.sent != nil }

// Filter returns the form that sets this page's own query.
func (w *View) Filter() *Form {
	return &Form{Action: w.visit.section.base() + w.visit.path, Tenant: w.visit.query.Get("tenant_id"), view: w, prefix: "filter-", sent: w.visit.query}
}

// Field is an input with its label, hint and error.
type Field struct {
	ID, Name, Label, Value, Problem string
	// With holds its options: type, autocomplete, inputmode, placeholder, hint, required, autofocus, verbatim, rows.
	With    map[string]string
	Checked bool
	Choices []string
	// Labels has the label of each choice whose value is not its own label.
	Labels map[string]string
}

// Hint returns the field with a line below it. Unlike an option, the text may hold any character.
func (f Field) Hint(text string) Field {
	f.With["hint"] = text
	return f
}

// Example is Hint for the placeholder.
func (f Field) Example(text string) Field {
	f.With["placeholder"] = text
	return f
}

// Among returns a list with these choices, in pairs of a value and its label.
func (f Field) Among(pairs ...string) Field {
	f.Labels = map[string]string{}
	for i := 0; i+1 < len(pairs); i += 2 {
		f.Choices, f.Labels[pairs[i]] = append(f.Choices, pairs[i]), pairs[i+1]
	}
	return f
}

// Field returns an input. options is written "type=password|required", and stored
// is what it holds until the form is sent. A password is never shown again.
func (f *Form) Field(name, label, options string, stored ...any) Field {
	field := Field{ID: f.prefix + name, Name: name, Label: label, Value: fmt.Sprint(stored...), With: map[string]string{}}
	for option := range strings.SplitSeq(options, "|") {
		key, value, _ := strings.Cut(option, "=")
		field.With[key] = cmp.Or(value, key)
	}
	if f.sent == nil {
		if f.view.visit.refusal != nil {
			delete(field.With, "autofocus")
		}
		return field
	}
	if field.Value = f.sent.Get(name); field.With["type"] == "password" {
		field.Value = ""
	}
	first := !slices.ContainsFunc(f.view.problems, func(p *problem) bool { return p.taken })
	for _, p := range f.view.problems {
		if slices.Contains(p.fields, name) {
			p.taken, field.Problem = true, strings.TrimSpace(field.Problem+" "+p.beside)
		}
	}
	// The cursor goes to the first field that needs another look.
	retype := field.With["type"] == "password" && f.view.visit.RefusedWith(auth.ErrInvalidCredentials)
	if delete(field.With, "autofocus"); first && (field.Problem != "" || retype) {
		field.With["autofocus"] = "autofocus"
	}
	return field
}

// Check returns a box that sends value when it is ticked.
func (f *Form) Check(name, value, label, hint string, stored bool) Field {
	field := Field{Name: name, Value: value, Label: label, Checked: stored, With: map[string]string{"hint": hint}}
	if f.sent != nil {
		field.Checked = slices.Contains(f.sent[name], value)
	}
	return field
}

// Select returns a list to choose from. An empty choice reads "Any".
func (f *Form) Select(name, label, stored string, choices ...string) Field {
	field := f.Field(name, label, "", stored)
	field.Choices = choices
	return field
}

// SelectAmong is Select for choices that a page has gathered.
func (f *Form) SelectAmong(name, label string, choices []string) Field {
	return f.Select(name, label, "", choices...)
}

// Choose returns a list in which nothing is chosen, and something must be.
func (f *Form) Choose(name, label string, choices []string) Field {
	field := f.Field(name, label, "required").Example(f.view.visit.Text("common.choose"))
	field.Choices = append([]string{""}, choices...)
	return field
}

// Button returns a form that is one button, of a class that may be empty.
func (f *Form) Button(label, class string, hidden ...string) Button {
	b := Button{Form: f, Label: label, Class: class, Hidden: map[string]string{}}
	for i := 0; i+1 < len(hidden); i += 2 {
		b.Hidden[hidden[i]] = hidden[i+1]
	}
	return b
}

// Button is such a form.
type Button struct {
	*Form
	Label, Class string
	Hidden       map[string]string
}
