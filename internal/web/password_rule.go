package web

import "strings"

// PasswordRule returns the hint of a field for a new password: the rule that is in force, and then any further sentences.
func (w *View) PasswordRule(more ...string) string {
	id := "password.rule"
	minLength, classes := w.visit.section.Users.PasswordRule()
	if classes {
		id = "password.rule_with_classes"
	}
	return strings.Join(append([]string{w.visit.Text(id, "Count", minLength)}, more...), " ")
}
