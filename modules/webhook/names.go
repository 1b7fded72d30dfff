package webhook

import (
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/eventnames"
	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/internal/spelling"
)

// meantEvent returns the name or pattern that an entry of events is probably a typo for, or "".
// A program declares its own events nowhere, so an entry that is far from all of Latchkey's must pass.
func meantEvent(entry string) (meant string) {
	ownEvents := eventnames.Own()
	if slices.ContainsFunc(ownEvents, func(name string) bool { return permission.Granted([]string{entry}, name) }) {
		return ""
	}
	typed := strings.ReplaceAll(strings.ToLower(entry), ":", ".")
	subject, action, hasAction := strings.Cut(typed, ".")
	if !hasAction {
		action = "*"
	}
	for _, name := range ownEvents {
		if action[len(action)-1] == '*' && squash(name) != squash(typed) {
			name = name[:strings.LastIndex(name, ".")] + ".*"
		}
		if squash(name) == squash(typed) {
			return name
		}
		ownSubject, ownAction, _ := strings.Cut(name, ".")
		if isSlip(squash(subject), squash(ownSubject)) && isSlip(squash(action), squash(ownAction)) &&
			(meant == "" || spelling.Distance(typed, name) < spelling.Distance(typed, meant)) {
			meant = name
		}
	}
	return meant
}

// squash makes logged_in, logged-in and logged.in alike.
var squash = strings.NewReplacer(".", "", "_", "", "-", "").Replace

// isSlip allows another tense, and a wrong letter in every five. It does not take
// blocked for locked, or rule for role, since those are words of their own.
func isSlip(typed, own string) bool {
	stem := func(word string) string { return strings.TrimSuffix(strings.TrimSuffix(word, "d"), "e") }
	letters := func(word string) []byte { return slices.Sorted(slices.Values([]byte(word))) }
	switch slips := spelling.Distance(typed, own); {
	case typed == "" || typed[0] != own[0]:
		return false
	case stem(typed) == stem(own), slips <= min(len(own)/5, 2):
		return true
	default: // A short word may still lose, gain or swap a letter.
		return slips == 1 && (len(typed) != len(own) || slices.Equal(letters(typed), letters(own)))
	}
}
