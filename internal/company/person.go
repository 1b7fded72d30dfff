package company

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

// Person is what a connection has verified about someone. It is stored as JSON under a one-time code, or while a second factor is pending.
type Person struct {
	// Connection is the connection's key, and Revision is its revision at the time.
	Connection, Revision string
	Type                 Type
	Subject, Email       string
	// Unverified is true if the provider says that it has not verified the email address.
	Unverified bool `json:",omitempty"`
	// Incomplete is true if the provider's endpoint that could have said so was down.
	Incomplete                                 bool `json:",omitempty"`
	Username, DisplayName, FirstName, LastName string
	Groups                                     []string
	// AuthTime is when they last authenticated there, and is zero where the provider does not say.
	AuthTime time.Time `json:",omitzero"`
	// AuthTimeWithheld is true if the provider was required to say and did not. Such a sign-in never counts as recent.
	AuthTimeWithheld bool `json:",omitempty"`
	// Received is for a trial to show.
	Received []ReceivedAttribute `json:"-"`
}

// ReceivedAttribute is an attribute or a claim, as it came.
type ReceivedAttribute struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

// Values returns the values of the first named attribute that has any. Names match case-insensitively.
func (p *Person) Values(names ...string) (values []string) {
	for _, name := range names {
		for _, a := range p.Received {
			if strings.EqualFold(a.Name, name) {
				values = append(values, a.Values...)
			}
		}
		if len(values) > 0 {
			break
		}
	}
	return values
}

// Candidates has the names to try for each fact, in order.
type Candidates struct{ Subject, Email, Username, DisplayName, FirstName, LastName, Groups []string }

// Or returns the names to try for each fact: the chosen name, or else the usual ones, which are separated by spaces.
func (n AttributeNames) Or(usual AttributeNames) (tried Candidates) {
	pick := func(chosen, usual string) []string {
		if chosen != "" {
			return []string{chosen}
		}
		return strings.Fields(usual)
	}
	tried.Subject, tried.Email, tried.Username = pick(n.Subject, usual.Subject), pick(n.Email, usual.Email), pick(n.Username, usual.Username)
	tried.DisplayName, tried.FirstName, tried.LastName = pick(n.DisplayName, usual.DisplayName), pick(n.FirstName, usual.FirstName), pick(n.LastName, usual.LastName)
	tried.Groups = pick(n.Groups, usual.Groups)
	return tried
}

// Read fills in a person's profile and groups from what was received. Of several email addresses it takes the first that the connection covers.
func (p *Person) Read(c *Connection, usual AttributeNames) {
	names := c.Names().Or(usual)
	first := func(names []string) string { return strings.TrimSpace(cmp.Or(p.Values(names...)...)) }
	p.Connection, p.Revision, p.Type = c.Key, c.Revision, c.Type
	p.Username, p.DisplayName, p.FirstName, p.LastName = first(names.Username), first(names.DisplayName), first(names.FirstName), first(names.LastName)
	p.Email, p.Groups = first(names.Email), p.Values(names.Groups...)
	for _, address := range p.Values(names.Email...) {
		if c.Covers(address) {
			p.Email = strings.TrimSpace(address)
			break
		}
	}
}

// ErrDenied is the failure of a sign-in that the person, or their provider, has declined.
var ErrDenied = errors.New("the sign-in was canceled or denied at the identity provider")

// ErrNoUserinfo is the reason for [Down] when a sign-in needs the userinfo endpoint and it fails.
var ErrNoUserinfo = errors.New("its userinfo endpoint gave no usable answer")

// Down returns the error for a connection that is unavailable. reason ends a sentence that anyone may see.
func Down(c *Connection, reason error) error {
	return kit.ErrUnavailable.WithMessage(fmt.Sprintf("The connection %s is unavailable: %v", c.Name, reason)).
		Saying("sso.error.unreachable", "Name", c.Name).WithCause(reason)
}
