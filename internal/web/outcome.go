package web

import (
	"encoding/base64"
	"encoding/json"
	"time"

	"github.com/latchkey/latchkey/modules/keyring"
)

// An action that has changed something responds with a redirect, so that a reload repeats
// nothing. These two carry its result to the page that the browser requests next.

// Conclude sends the browser to the action's page, which finds outcome with [Visit.Outcome].
func (v *Visit) Conclude(outcome string) Response {
	return v.Redirect(v.URL(v.action.From, "outcome", outcome))
}

// Outcome returns what [Visit.Conclude] was given, or "". Anyone can put it in a link, so use it only to choose a page's text.
func (v *Visit) Outcome() string {
	if v.action != nil {
		return ""
	}
	return v.query.Get("outcome")
}

// Carrier takes a value that must not be in a URL, such as a new secret, from an action to a page. The value
// travels in an encrypted cookie, so any replica can show it and none stores it. Its JSON must stay under 2 KB.
type Carrier[T any] struct {
	Cookie Cookie
	Key    *keyring.Key
	Life   time.Duration
}

// carried has its own expiry, since whoever holds a cookie can ignore the cookie's.
type carried[T any] struct {
	Value T
	Until time.Time
}

func (c Carrier[T]) context(v *Visit, holder string) string {
	return string(c.Cookie) + " " + v.Tenant + " " + holder
}

// Put stores a value in the browser for a holder. The holder is usually a session's id, so that the browser's next user cannot see the value.
func (c Carrier[T]) Put(v *Visit, holder string, value T) error {
	plain, err := json.Marshal(carried[T]{value, v.section.Auth.Now().Add(c.Life)})
	if err == nil {
		v.Keep(c.Cookie, base64.RawURLEncoding.EncodeToString(c.Key.Encrypt(plain, c.context(v, holder))), c.Life)
	}
	return err
}

// Get returns what the browser carries for a holder, or the zero value.
func (c Carrier[T]) Get(v *Visit, holder string) (none T) {
	sealed, err := base64.RawURLEncoding.DecodeString(v.Kept(c.Cookie))
	if err != nil {
		return none
	}
	var found carried[T]
	plain, err := c.Key.Decrypt(sealed, c.context(v, holder))
	if err != nil || json.Unmarshal(plain, &found) != nil || !v.section.Auth.Now().Before(found.Until) {
		return none
	}
	return found.Value
}

// Take is Get for a value that is shown only once.
func (c Carrier[T]) Take(v *Visit, holder string) T {
	v.Drop(c.Cookie)
	return c.Get(v, holder)
}
