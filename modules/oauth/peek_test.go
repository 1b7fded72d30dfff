package oauth

import (
	"context"
	"encoding/json"
	"time"

	"github.com/latchkey/latchkey/modules/database"
)

// Redeem returns the identity that a code stands for.
func (m *OAuth) Redeem(ctx context.Context, code string) (who Proved, err error) {
	_, err = redeem(ctx, m, "", code, func(_ *database.Tx, p proven) error {
		who = p.Identity
		return nil
	})
	return who, err
}

// Proved is an identity, for the tests outside the package.
type Proved = identity

type storedState struct{ json.RawMessage }

func (storedState) kind() string { return "state" }

type storedCode struct{ json.RawMessage }

func (storedCode) kind() string { return "code" }

// StoreState stores a state with exactly this content.
func (m *OAuth) StoreState(ctx context.Context, token, content string) error {
	return issue(ctx, m, "default", token, storedState{json.RawMessage(content)}, time.Minute)
}

// StoreCode stores a code with exactly this content.
func (m *OAuth) StoreCode(ctx context.Context, token, content string) error {
	return issue(ctx, m, "default", token, storedCode{json.RawMessage(content)}, time.Minute)
}
