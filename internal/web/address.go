package web

import (
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/publicsuffix"

	"github.com/latchkey/latchkey/internal/ident"
)

// An email address travels from page to page in a cookie, since a URL would leave it in histories and in proxies' logs.
const (
	addressCookie Cookie = "address"
	// MailedCookie and EmailCodeCookie belong to the account module. They hold a browser's latest request for a link, and for a code.
	MailedCookie    Cookie = "mailed"
	EmailCodeCookie Cookie = "email_code"
	// AddressMemory is how long a browser keeps the email address of someone who then neither signs in nor signs out.
	AddressMemory = 30 * time.Minute
)

// CarryAddress offers an email address to the next pages that ask for one. Any other text only removes the earlier one.
func (v *Visit) CarryAddress(text string) {
	address := plainAddress(text)
	if address == "" || address == strings.TrimSpace(v.form.Get("password")) {
		v.Drop(addressCookie)
		return
	}
	v.Keep(addressCookie, base64.RawURLEncoding.EncodeToString([]byte(address)), AddressMemory)
}

// CarryRefused is [Visit.CarryAddress] for a field of a form that is shown again. Only a form from this site is ever shown again.
func (v *Visit) CarryRefused(field string) {
	if v.refusal != nil && v.form.Has(field) {
		v.CarryAddress(v.form.Get(field))
	}
}

// CarriedAddress returns the email address that an earlier page has offered, or "".
func (v *Visit) CarriedAddress() string {
	text, _ := base64.RawURLEncoding.DecodeString(v.Kept(addressCookie)) // What is decoded is checked.
	return plainAddress(string(text))
}

// CarriedAddress is [Visit.CarriedAddress].
func (w *View) CarriedAddress() string { return w.visit.CarriedAddress() }

// forgetAddresses leaves the next person at a shared computer nothing that names this one.
func (v *Visit) forgetAddresses() {
	for _, name := range []Cookie{addressCookie, MailedCookie, EmailCodeCookie} {
		v.Drop(name)
	}
}

// privateDomains are the usual endings of host names that the Internet does not have.
var privateDomains = []string{"corp", "example", "home", "internal", "lan", "local", "localhost", "test"}

// plainAddress returns "" unless text is an email address under a known top-level domain. People
// type passwords into the wrong field, and one such as p@ss.word looks like an email address.
func plainAddress(text string) string {
	address, err := ident.Email(text)
	if err != nil {
		return ""
	}
	_, domain, _ := strings.Cut(address, "@")
	host := strings.ToLower(ident.ASCIIHost(domain))
	// A suffix of several labels is on the list, even where it is a company's and not ICANN's.
	if suffix, icann := publicsuffix.PublicSuffix(host); suffix != host && (icann || strings.Contains(suffix, ".")) || slices.Contains(privateDomains, suffix) {
		return address
	}
	return ""
}
