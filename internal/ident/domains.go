package ident

import (
	"fmt"
	"slices"
	"strings"
)

// MaxDomains is the most that one tenant, connection or token may list.
const MaxDomains = 100

// MailDomain returns the domain of an email address in the form that [Domains] returns, or "" if text is not an email address.
func MailDomain(text string) string {
	address, err := Email(text)
	if err != nil {
		return ""
	}
	return DomainOf(Deliverable(address))
}

// Domains returns a list of email domains in ASCII, sorted, and with each once.
func Domains(list []string) ([]string, error) {
	if len(list) > MaxDomains {
		return nil, fmt.Errorf("must have at most %d entries", MaxDomains)
	}
	clean := make([]string, len(list))
	for i, text := range list {
		if clean[i] = MailDomain("a@" + strings.TrimPrefix(Clean(text), "@")); clean[i] == "" {
			return nil, fmt.Errorf("must list whole domains such as example.com, and %.70q is not one", text)
		}
	}
	slices.Sort(clean)
	return slices.Compact(clean), nil
}
