package revocation

import (
	"encoding/base64"
	"encoding/json"
	"sync"

	"github.com/latchkey/latchkey/modules/keyring"
)

// cursors encrypts positions, which would tell one tenant how busy all the others are.
type cursors struct {
	key *keyring.Key

	// Most responses carry the same position as the previous one.
	mu     sync.Mutex
	last   position
	sealed string
}

const cursorContext = "cursor"

func (c *cursors) seal(p position) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if p != c.last {
		plain, _ := json.Marshal(p) // This type always encodes.
		c.last, c.sealed = p, base64.RawURLEncoding.EncodeToString(c.key.Encrypt(plain, cursorContext))
	}
	return c.sealed
}

// open returns the zero position for text that is not a valid cursor. Every journal responds to that with a reset.
func (c *cursors) open(text string) (p position) {
	data, err := base64.RawURLEncoding.DecodeString(text)
	if err == nil {
		data, err = c.key.Decrypt(data, cursorContext)
	}
	if err != nil || json.Unmarshal(data, &p) != nil {
		return position{}
	}
	return p
}
